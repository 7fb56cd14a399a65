// Hands a digest to the caller: as new bytes, or as text by way of a scratch array.

import { wipe } from './chunks.ts';
import { checkEncoding, type Encoding, encodeRange } from './encode.ts';
import type { NewBytes } from './input.ts';

export const MAX_DIGEST_SIZE = 1024;

/** Holds a digest from when it is made until it is encoded or compared. No caller's code runs between. */
export const scratchDigest: NewBytes = new Uint8Array(MAX_DIGEST_SIZE);

/** Checks the encoding, and returns the array to write the digest to. */
export function openResult(length: number, encoding: Encoding | undefined): NewBytes {
  if (encoding === undefined) return new Uint8Array(length);
  checkEncoding(encoding);
  return scratchDigest;
}

export function closeResult(digest: NewBytes, length: number, encoding: Encoding | undefined): NewBytes | string {
  if (encoding === undefined) return digest;
  const text = encodeRange(digest, 0, length, checkEncoding(encoding));
  wipe(digest, length);
  return text;
}
