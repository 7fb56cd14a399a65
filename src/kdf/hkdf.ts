// HKDF: RFC 5869.

import { checkInteger, HmacError } from '../bytes/errors.ts';
import { type Chunk, checkInput, type Input, type NewBytes, sizeOf } from '../bytes/input.ts';
import { utf8Size } from '../bytes/utf8.ts';
import type { Algorithm } from '../engines/algorithm.ts';
import { algorithmOf, type Hash } from '../hashes/hash.ts';
import { framed, Prf, requireOptions } from './prf.ts';

export interface HkdfExpandOptions {
  /** What the key is for. Different values give independent keys. */
  readonly info?: Input | undefined;
  /** In bytes, at most 255 times the hash's `digestSize`. */
  readonly length: number;
}

export interface HkdfOptions extends HkdfExpandOptions {
  readonly salt?: Input | undefined;
}

/** §2.2. */
function extract(algorithm: Algorithm, key: unknown, salt: unknown): NewBytes {
  const material = checkInput(key, 'key');
  const prf = new Prf(algorithm, salt === undefined ? new Uint8Array(algorithm.digestSize) : checkInput(salt, 'salt'));
  const prk = new Uint8Array(algorithm.digestSize);
  try {
    prf.sign(material, prk);
    return prk;
  } finally {
    prf.key.wipe();
  }
}

/** §2.3: T(i) = HMAC(PRK, T(i - 1) | info | i), where T(0) is empty. */
function expand(algorithm: Algorithm, prk: Chunk, info: Chunk, length: number): NewBytes {
  const { digestSize } = algorithm;
  const out = new Uint8Array(length);
  const first = framed(0, info, 1);
  const later = length > digestSize ? framed(digestSize, info, 1) : new Uint8Array(digestSize);
  const prf = new Prf(algorithm, prk);
  try {
    if (length > 2 * digestSize) prf.prepare();
    for (let i = 1, at = 0; at < length; i++) {
      const message = i === 1 ? first : later;
      message[message.length - 1] = i;
      prf.sign(message, later);
      for (let j = 0; j < digestSize && at < length; j++) out[at++] = later[j];
    }
    return out;
  } finally {
    prf.key.wipe();
    later.fill(0);
  }
}

const checkLength = (algorithm: Algorithm, length: unknown): number =>
  checkInteger(length, 'length', 0, 255 * algorithm.digestSize);

/** Derives keys from a secret that is already strong. For a password, use `pbkdf2`. */
export function hkdf(hash: Hash, key: Input, options: HkdfOptions): NewBytes {
  const algorithm = algorithmOf(hash);
  const { salt, info = '', length } = requireOptions(options, 'length');
  checkLength(algorithm, length);
  const context = checkInput(info, 'info');
  const prk = extract(algorithm, key, salt);
  try {
    return expand(algorithm, prk, context, length);
  } finally {
    prk.fill(0);
  }
}

/** HKDF's first step: a pseudorandom key of `digestSize` bytes. */
export const hkdfExtract = (hash: Hash, key: Input, salt?: Input): NewBytes => extract(algorithmOf(hash), key, salt);

/** HKDF's second step. `prk` is at least `digestSize` bytes, as from `hkdfExtract`. */
export function hkdfExpand(hash: Hash, prk: Input, options: HkdfExpandOptions): NewBytes {
  const algorithm = algorithmOf(hash);
  const { info = '', length } = requireOptions(options, 'length');
  const key = checkInput(prk, 'prk');
  if ((typeof key === 'string' ? utf8Size(key) : sizeOf(key)) < algorithm.digestSize) {
    throw new HmacError(
      'OUT_OF_RANGE',
      `prk must be at least ${algorithm.digestSize} bytes. For a shorter secret, use hkdf.`,
    );
  }
  return expand(algorithm, key, checkInput(info, 'info'), checkLength(algorithm, length));
}
