// The check that a delivery is recent, which limits replay.

import { HmacError, invalid } from '../bytes/errors.ts';
import type { Chunk } from '../bytes/input.ts';
import { readUtf8 } from '../bytes/text.ts';
import { WebhookError } from './error.ts';
import type { SchemeDescription } from './scheme.ts';

type Rule = NonNullable<SchemeDescription['timestamp']>;

const millisecondsIn = ({ unit }: Rule): number => (unit === 'seconds' ? 1000 : 1);

/** The clock's time, in the scheme's unit. */
export function currentTime(rule: Rule, now: () => number): number {
  const milliseconds = now();
  if (typeof milliseconds !== 'number') throw invalid('The result of now', 'a number of milliseconds', milliseconds);
  if (Number.isFinite(milliseconds) && milliseconds >= 0) return Math.floor(milliseconds / millisecondsIn(rule));
  throw new HmacError('OUT_OF_RANGE', `now must return Unix milliseconds, but returned ${milliseconds}.`);
}

function timeInBody(body: Chunk, field: string): number {
  let time: unknown;
  try {
    time = JSON.parse(typeof body === 'string' ? body : readUtf8(body))[field];
  } catch {
    // A body that is not a JSON object has no time, which is refused below.
  }
  if (typeof time === 'number') return time;
  throw new WebhookError('TIMESTAMP_OUT_OF_TOLERANCE', `The body has no number at ${field}, so its age is unknown.`);
}

/** Returns the signed time of an authentic delivery, if it is within `tolerance` seconds of now. */
export function checkTime(
  rule: Rule,
  tolerance: number,
  now: () => number,
  claimed: string | undefined,
  body: Chunk,
): Date {
  const time = rule.bodyField ? timeInBody(body, rule.bodyField) : Number(claimed);
  const age = ((currentTime(rule, now) - time) * millisecondsIn(rule)) / 1000;
  if (Math.abs(age) <= tolerance) return new Date(time * millisecondsIn(rule));
  const when = `${Math.abs(age)} s in the ${age > 0 ? 'past' : 'future'}`;
  throw new WebhookError('TIMESTAMP_OUT_OF_TOLERANCE', `The signed time is ${when}, and the limit is ${tolerance} s.`);
}
