// Tries combinations of suspects, fewest first, until some reproduce the tag or the budget is spent.

import { equalRange } from '../bytes/equal.ts';
import { checkOptions, HmacError } from '../bytes/errors.ts';
import { checkInput, type Input, sizeOf } from '../bytes/input.ts';
import { utf8 } from '../bytes/utf8.ts';
import { algorithmOf, enginesOf, type Hash } from '../hashes/hash.ts';
import { namedHashes } from '../hashes/names.ts';
import { sha256 } from '../hashes/sha256.ts';
import { hmac } from '../hmac/one-shot.ts';
import { KEY_STAGES } from './key-suspects.ts';
import { MESSAGE_STAGES } from './message-suspects.ts';
import { type Change, join } from './suspect.ts';
import { readTag, TAG_ENCODINGS, TAG_WRAPPINGS, type TagReading } from './tag-suspects.ts';
import { MAX_CHANGES, Variants } from './variants.ts';

export interface Mismatch {
  readonly key: Input;
  /** At most 1 MiB. */
  readonly message: Input;
  /** The tag that the other side sent, as it came. */
  readonly tag: Input;
  /** The hash that you use. Without it, the hash is found, and not listed as a change. */
  readonly hash?: Hash | undefined;
}

/** One way to reproduce the tag. With no changes, it matches as given. */
export interface Finding {
  hash: string;
  changes: Change[];
  summary: string;
}

export const MAX_INPUT = 2 ** 20;

/** The work allowed, in bytes hashed. It covers every combination for a message of 10 KiB. */
export const BUDGET = 768 * 2 ** 20;

type Call = (hash: Hash, key: Uint8Array, message: Uint8Array) => Uint8Array;

const CALLS: Readonly<Record<string, Call>> = {
  'swap the key and the message': (hash, key, message) => hmac(hash, message, key),
  'take a plain hash of the key followed by the message, which is not HMAC and is not safe': (hash, key, message) =>
    hash.digest(join(key, message)),
  'take a plain hash of the message followed by the key, which is not HMAC': (hash, key, message) =>
    hash.digest(join(message, key)),
};

/** Every suspect, by what it changes. */
export const suspects = (): Record<Change['target'], string[]> => ({
  key: KEY_STAGES.flatMap(Object.keys),
  message: MESSAGE_STAGES.flatMap(Object.keys),
  call: Object.keys(CALLS),
  hash: namedHashes().map((hash) => `use ${hash.name}`),
  tag: [...Object.keys(TAG_WRAPPINGS), ...Object.keys(TAG_ENCODINGS), 'cut the tag short, to no less than 10 bytes'],
});

/** A way to make the tag from a key and a message. `cost` counts towards the three changes. */
interface Method {
  readonly hash: Hash;
  readonly call: Call;
  readonly tag: TagReading;
  readonly cost: number;
  readonly changes: readonly Change[];
}

function methodsFor(tag: TagReading, given: Hash | undefined): Method[] {
  const size = tag.bytes.length;
  const others = namedHashes().filter((hash) => hash !== given && enginesOf(hash).length > 0);
  const hashes = (given ? [given, ...others] : others).filter((hash) => hash.digestSize >= size);
  const expected = given ?? hashes.find((hash) => hash.digestSize === size) ?? hashes[0];
  return hashes.flatMap((hash) =>
    [['', hmac] as const, ...Object.entries(CALLS)].map(([description, call]) => {
      const changes: Change[] = [];
      if (description) changes.push({ target: 'call', description });
      if (hash.digestSize > size)
        changes.push({ target: 'tag', description: `cut the tag to its first ${size} bytes` });
      const cost = changes.length + Number(hash !== expected);
      if (given && hash !== given) changes.unshift({ target: 'hash', description: `use ${hash.name} as the hash` });
      return { hash, call, tag, cost, changes: [...changes, ...tag.changes] };
    }),
  );
}

function findingOf({ name }: Hash, changes: Change[]): Finding {
  const steps = changes.map((change) => change.description).join('; ');
  const summary = steps ? `To get this tag with ${name}: ${steps}.` : `The tag matches as given, with ${name}.`;
  return { hash: name, changes: changes.map((change) => ({ ...change })), summary };
}

/** Our own copy. */
function bytesWithinLimit(value: unknown, name: string): Uint8Array {
  const chunk = checkInput(value, name);
  const bytes = sizeOf(chunk) > MAX_INPUT ? undefined : typeof chunk === 'string' ? utf8(chunk) : new Uint8Array(chunk);
  if (bytes && bytes.length <= MAX_INPUT) return bytes;
  throw new HmacError(
    'OUT_OF_RANGE',
    `${name} is over 1 MiB, which is too long to search. Reproduce the mismatch with a shorter one.`,
  );
}

/** The findings, and up to how many changes at once every combination was tried: -1 if the tag is unreadable. */
export function search(mismatch: Mismatch): { findings: Finding[]; depth: number } {
  const { key, message, tag, hash } = checkOptions(mismatch, 'The argument');
  if (hash !== undefined) algorithmOf(hash);
  // Plain JavaScript hashes a quarter as fast, and must not take four times as long.
  let left = enginesOf(sha256).join() === 'js' ? BUDGET / 4 : BUDGET;
  const spend = (bytes: number): boolean => {
    left -= bytes;
    return left > 0;
  };
  const keys = new Variants('key', KEY_STAGES, bytesWithinLimit(key, 'key'), spend);
  const messages = new Variants('message', MESSAGE_STAGES, bytesWithinLimit(message, 'message'), spend);
  const readings = readTag(typeof tag === 'string' ? tag : bytesWithinLimit(tag, 'tag'));
  const methods = readings.flatMap((reading) => methodsFor(reading, hash));
  if (methods.length === 0) return { findings: [], depth: -1 };

  const findings: Finding[] = [];
  const tryAll = (keyChanges: number, messageChanges: number, chosen: Method[]): void => {
    for (const m of messages.with(messageChanges)) {
      for (const k of keys.with(keyChanges)) {
        for (const { hash, call, tag, changes } of chosen) {
          if (!spend(k.bytes.length + m.bytes.length + 4 * hash.blockSize)) return;
          if (!equalRange(call(hash, k.bytes, m.bytes), 0, tag.bytes, tag.bytes.length)) continue;
          findings.push(findingOf(hash, [...k.changes, ...m.changes, ...changes]));
        }
      }
    }
  };

  let depth = -1;
  while (depth < MAX_CHANGES && findings.length === 0 && left > 0) {
    const total = depth + 1;
    // Changes to the message come last, since they cost the most to make.
    for (let onMessage = 0; onMessage <= total; onMessage++) {
      for (let onKey = 0; onMessage + onKey <= total; onKey++) {
        tryAll(
          onKey,
          onMessage,
          methods.filter(({ cost }) => cost === total - onMessage - onKey),
        );
      }
    }
    if (left > 0) depth = total;
  }
  return { findings: findings.sort((a, b) => a.changes.length - b.changes.length), depth };
}
