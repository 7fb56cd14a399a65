// A derivation that drops one of its inputs gives a key that looks right and is not. So calls that were written for
// another library are refused.

import { HmacError, invalid, kindOf } from '../bytes/errors.ts';
import { hasHashOption, isData, refuseOptions, refuseOtherHash } from '../bytes/stray.ts';
import type { Hash } from '../hashes/hash.ts';

type Options = Readonly<Record<string, unknown>>;

/** Whether another library would put this value into its derivation. `sigBytes` is the size of a crypto-js WordArray. */
export const isInput = (value: unknown): boolean =>
  isData(value) ||
  typeof value === 'number' ||
  typeof value === 'bigint' ||
  (Array.isArray(value) && value.length > 0) ||
  Object(value).sigBytes > 0;

/** For the argument after our last. `form` is how the call is written. A number is let pass, since `map` gives one. */
export function refuseMore(next: unknown, form: string): void {
  if (next === undefined || typeof next === 'number') return;
  if (isInput(next) || (kindOf(next) === 'an object' && Object.keys(next as object).length > 0))
    throw new HmacError('INVALID_INPUT', `The last argument would be ignored. Call it as ${form}.`);
}

/** The hashes of crypto-js and noble have no names, so each is known by its digest of nothing. */
function refuseOtherHasher(options: object, hash: Hash): void {
  function isOther(value: unknown): boolean {
    if (typeof Object(value).create !== 'function') return false;
    const state = Object(value).create();
    const digest: unknown = state?.finalize?.() ?? state?.digest?.();
    return String(digest) !== (ArrayBuffer.isView(digest) ? String(hash.digest('')) : hash.digest('', 'hex'));
  }
  refuseOptions(options, ['hasher', 'hash'], isOther, 'the hash is the first argument, and this is another');
}

/** Others pass the salt in this place, and bytes have a `length` as options do. `next` is the argument after it. */
export function requireOptions<T extends object>(options: T, next: unknown, hash: Hash, form: string): T {
  if (kindOf(options) !== 'an object' || Symbol.iterator in options || 'byteLength' in options || 'sigBytes' in options)
    throw invalid('options', 'an object of named values', options, ` Call it as ${form}.`);
  refuseMore(next, form);
  if (hasHashOption(options as Options)) {
    refuseOtherHash(options, hash.name);
    refuseOtherHasher(options, hash);
  }
  return options;
}

/** What libraries and standards call the purpose of a key, and its salt. */
export const PURPOSES = [
  ...['info', 'Info', 'infoBytes', 'infoHex', 'hexinfo', 'sharedInfo', 'otherInfo', 'fixedInfo', 'contextInfo'],
  ...['label', 'Label', 'context', 'Context', 'ctx', 'purpose', 'personalization', 'fixedInput'],
];
export const SALTS = ['salt', 'Salt', 'saltBytes', 'saltHex', 'hexsalt', 'nonce', 'seed'];

const OTHER_NAMES = {
  salt: SALTS,
  info: PURPOSES,
  iterations: ['c', 'rounds', 'iter', 'iterationCount'],
  length: ['dkLen', 'keylen', 'keyLength', 'hashLength'],
};

/** Beside our own option, another name for it is just part of a wider record. So is a field that holds the key. */
export function refuseOtherNames(options: object, ours: readonly (keyof typeof OTHER_NAMES)[], key: unknown): void {
  const given = options as Options;
  for (const name of ours) {
    if (given[name] !== undefined) continue;
    refuseOptions(options, OTHER_NAMES[name], (value) => value !== key && isInput(value), `it is called ${name}`);
  }
  if (given.length === undefined)
    refuseOptions(options, ['keySize'], isInput, 'it is called length, and counts bytes, so multiply it by 4');
}
