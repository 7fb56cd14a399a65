// Compares a received tag, which is untrusted and may be anything, with the right one.

import { wipe } from './chunks.ts';
import { countDigits, decodedSize, decodeInto } from './decode.ts';
import type { Alphabet } from './encode.ts';
import { equalRange } from './equal.ts';
import { bytesOf, sizeOf } from './input.ts';
import { MAX_DIGEST_SIZE, scratchDigest } from './result.ts';

const decoded = new Uint8Array(MAX_DIGEST_SIZE);

/** Whether `tag` is the `length` bytes of `expected` at `start`. It never throws. */
export function matches(
  expected: Uint8Array,
  start: number,
  length: number,
  tag: unknown,
  alphabet: Alphabet,
): boolean {
  if (typeof tag !== 'string') {
    const bytes = bytesOf(tag);
    return bytes !== undefined && sizeOf(bytes) === length && equalRange(expected, start, bytes, length);
  }
  const digits = countDigits(tag, alphabet);
  if (decodedSize(digits, alphabet) !== length) return false;
  const same = decodeInto(tag, digits, alphabet, decoded) && equalRange(expected, start, decoded, length);
  wipe(decoded, length);
  return same;
}

/** Compares `tag` with the one in `scratchDigest`, and wipes that. */
export function matchesScratch(length: number, tag: unknown, alphabet: Alphabet): boolean {
  const same = matches(scratchDigest, 0, length, tag, alphabet);
  wipe(scratchDigest, length);
  return same;
}
