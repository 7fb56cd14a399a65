import { HmacError } from '../bytes/errors.ts';
import type { NewBytes } from '../bytes/input.ts';
import { algorithmOf, type Hash } from '../hashes/hash.ts';

/** A new key of `hash.digestSize` bytes, from the platform's secure random generator. */
export function generateKey(hash: Hash): NewBytes {
  const key = new Uint8Array(algorithmOf(hash).digestSize);
  if (globalThis.crypto?.getRandomValues) return globalThis.crypto.getRandomValues(key);
  throw new HmacError('NO_RANDOMNESS', 'This runtime has no crypto.getRandomValues. Install a polyfill for it.');
}
