// Arguments that other libraries take and we do not. Dropping one in silence would give another tag or key than the
// caller meant, so each is refused, but only where its value would change the result.

import { HmacError } from './errors.ts';
import { bytesOf, sizeOf } from './input.ts';
import { isSecretKeyObject } from './secret.ts';

type Options = Readonly<Record<string, unknown>>;

const stray = (message: string): HmacError => new HmacError('INVALID_INPUT', message);

/** Whether this is a KeyObject, or a string or bytes that is not empty. */
export const isData = (value: unknown): boolean =>
  isSecretKeyObject(value) ||
  (!!value && sizeOf(typeof value === 'string' ? value : (typeof value === 'object' && bytesOf(value)) || '') > 0);

/** Whether Node would read the same bytes from `input` in this encoding as we do. */
function isSameIn(encoding: string, input: unknown): boolean {
  if (/^(utf-?8|buffer)$/i.test(encoding)) return true;
  if (/^(ascii|latin1|binary)$/i.test(encoding)) return typeof input !== 'string' || !/[^\0-\x7f]/.test(input);
  return /^(hex|base64(url)?|utf-?16le|ucs-?2)$/i.test(encoding) && (typeof input !== 'string' || input === '');
}

/** For what follows `input`: Node's functions take an encoding there, and others take more data. */
export function refuseEncoding(input: unknown, next: unknown, taker: string): void {
  if (next === undefined || !isData(next) || (typeof next === 'string' && isSameIn(next, input))) return;
  throw stray(`${taker} takes no encoding and no second input. A string is its UTF-8: pass any other to decode first.`);
}

/** For a method that takes nothing, where others take a key or the start of the message. */
export function refuseData(value: unknown, taker: string, advice: string): void {
  if (value !== undefined && isData(value)) throw stray(`${taker} takes no argument. ${advice}.`);
}

/** Refuses the first of `names` whose value in `options` would matter. */
export function refuseOptions(
  options: unknown,
  names: readonly string[],
  matters: (value: unknown) => boolean,
  advice: string,
): void {
  if (typeof options !== 'object' || options === null) return;
  for (const name of names) {
    const value = (options as Options)[name];
    if (value !== undefined && matters(value)) throw stray(`There is no option ${name}: ${advice}.`);
  }
}

const plain = (name: string): string =>
  name
    .toLowerCase()
    .replace(/sha2[-_]/, 'sha')
    .replace(/^hmac|[^a-z\d]/g, '');

const HASH_OPTIONS = ['hash', 'digest', 'algorithm', 'hashAlgorithm', 'hasher'];

/** Whether any of `HASH_OPTIONS` is given. Looking for them in a loop would add a seventh to a short derivation. */
export const hasHashOption = ({ hash, digest, algorithm, hashAlgorithm, hasher }: Options): boolean =>
  (hash ?? digest ?? algorithm ?? hashAlgorithm ?? hasher) !== undefined;

/** WebCrypto and others name the hash among their options. A record's `hash` that names none is left alone. */
export function refuseOtherHash(options: unknown, ours: string): void {
  function namesOther(value: unknown): boolean {
    const name = (value as { name?: unknown } | undefined)?.name ?? value;
    if (typeof name !== 'string' || !/^(sha|md|ripemd|sm|blake2[bs]|keccak)\d{1,6}$/.test(plain(name))) return false;
    return plain(name) !== plain(ours);
  }
  refuseOptions(options, HASH_OPTIONS, namesOther, 'the hash is the first argument, and this names another');
}
