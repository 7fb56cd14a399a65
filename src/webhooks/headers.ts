// Reads and writes what a delivery's headers claim. Until a signature matches, none of it is trusted.

import { invalid, kindOf } from '../bytes/errors.ts';
import { WebhookError } from './error.ts';
import type { Plan } from './scheme.ts';

/** A `Headers`, or a plain object with names in any letter case. */
export type HeaderSource =
  | { get(name: string): string | null | undefined }
  | { readonly [name: string]: string | readonly string[] | undefined };

export interface Claims {
  readonly signatures: readonly string[];
  /** As it was written, since that is what is signed. */
  readonly timestamp: string | undefined;
  readonly id: string | undefined;
}

const MAX_HEADER_LENGTH = 8192;

/** No leading zero: where the time follows the body directly, it could be the body's last digit. */
const TIMESTAMP = /^(0|[1-9]\d{0,14})$/;

const malformed = (name: string, fault: string): WebhookError =>
  new WebhookError('MALFORMED_HEADER', `The ${name} header ${fault}.`);

/** The values of a header, whose name is in lower case. */
export function valuesOf(headers: HeaderSource, name: string): unknown[] {
  if (kindOf(headers) !== 'an object') throw invalid('headers', 'a Headers or a plain object', headers);
  const values: unknown[] = [];
  const add = (value: unknown): void => {
    if (Array.isArray(value)) for (const item of value) values.push(item);
    else if (value !== undefined && value !== null && value !== '') values.push(value);
  };
  if (typeof headers.get === 'function') add(headers.get(name));
  else {
    for (const key of Object.keys(headers)) {
      if (key.length === name.length && key.toLowerCase() === name) add((headers as Record<string, unknown>)[key]);
    }
  }
  return values;
}

/** The first of these headers that is there. If it is repeated, `separator` joins its values. */
function readHeader(headers: HeaderSource, names: readonly string[], separator?: string): string {
  for (const name of names) {
    const values = valuesOf(headers, name);
    if (values.length === 0) continue;
    if (values.some((value) => typeof value !== 'string')) throw malformed(name, 'is not text');
    if (values.length > 1 && separator === undefined) throw malformed(name, 'is repeated');
    const text = values.length === 1 ? (values[0] as string) : values.join(separator);
    if (text.length > MAX_HEADER_LENGTH) throw malformed(name, 'is over 8 KiB');
    return text.trim();
  }
  throw new WebhookError('MISSING_HEADER', `The ${names.join(' or ')} header is missing.`);
}

function itemsOf(header: string, separator: string): string[] {
  // Servers join a repeated header with a comma and a space, whatever its own separator.
  const text = header.includes(', ') ? header.split(', ').join(separator) : header;
  const items: string[] = [];
  // Not `split`, which would take a tenth of the time of verifying.
  for (let start = 0, end = 0; end >= 0; start = end + separator.length) {
    end = text.indexOf(separator, start);
    items.push(text.slice(start, end < 0 ? text.length : end).trim());
  }
  return items;
}

function withPrefix(items: readonly string[], prefix: string): string[] {
  const found: string[] = [];
  for (const item of items) if (item.slice(0, prefix.length) === prefix) found.push(item.slice(prefix.length));
  return found;
}

function readTimestamp(plan: Plan, headers: HeaderSource, items: readonly string[]): string | undefined {
  const { timestampHeader, signatureHeader } = plan;
  const prefix = plan.timestamp?.prefix;
  const found = timestampHeader ? [readHeader(headers, timestampHeader)] : prefix && withPrefix(items, prefix);
  if (!found) return undefined;
  if (found.length === 1 && TIMESTAMP.test(found[0])) return found[0];
  throw malformed((timestampHeader ?? signatureHeader)[0], 'must hold one timestamp, as a whole number');
}

export const isValidId = (plan: Plan, id: string): boolean =>
  id !== '' && (!plan.id?.refuse || id.search(plan.id.refuse) < 0);

export function readClaims(plan: Plan, headers: HeaderSource): Claims {
  const { prefix = '', separator } = plan.signature;
  const text = readHeader(headers, plan.signatureHeader, separator);
  const items = separator === undefined ? [text] : itemsOf(text, separator);
  const signatures = withPrefix(items, prefix);
  if (signatures.length === 0)
    throw malformed(plan.signatureHeader[0], `has no signature that starts with "${prefix}"`);
  const timestamp = readTimestamp(plan, headers, items);
  const id = plan.idHeader && readHeader(headers, plan.idHeader);
  if (plan.idHeader && !isValidId(plan, id as string)) throw malformed(plan.idHeader[0], 'is not a valid id');
  return { signatures, timestamp, id };
}

export function writeClaims(plan: Plan, { signatures, timestamp, id }: Claims): Record<string, string> {
  const { prefix = '', separator } = plan.signature;
  const items = signatures.map((signature) => prefix + signature);
  if (plan.timestamp?.prefix) items.unshift(plan.timestamp.prefix + timestamp);
  return {
    ...(plan.idHeader && { [plan.idHeader[0]]: id as string }),
    ...(plan.timestampHeader && { [plan.timestampHeader[0]]: timestamp as string }),
    [plan.signatureHeader[0]]: items.join(separator),
  };
}
