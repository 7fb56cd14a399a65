import type { Encoding } from '../bytes/encode.ts';
import { type Bytes, type Chunk, checkInput, checkOutput, type Input, type NewBytes, sizeOf } from '../bytes/input.ts';
import { matchesScratch } from '../bytes/received.ts';
import { closeResult, openResult, scratchDigest } from '../bytes/result.ts';
import type { Algorithm } from '../engines/algorithm.ts';
import { Key } from '../engines/key.ts';
import { algorithmOf, type Hash } from '../hashes/hash.ts';
import { checkVerifier } from './rules.ts';

function signOnce(algorithm: Algorithm, key: Chunk, message: Chunk, out: Uint8Array, offset: number): void {
  algorithm.scratchKey ??= new Key(algorithm.blockSize);
  const { scratchKey, digestSize } = algorithm;
  const size = sizeOf(message);
  try {
    algorithm.route().pick(size, false).digest(scratchKey.set(algorithm, key), message, size, out, offset, digestSize);
  } finally {
    scratchKey.wipe();
  }
}

/** The tag of one message. To check a received tag use `verify`, never `===`. */
export function hmac(hash: Hash, key: Input, message: Input): NewBytes;
export function hmac(hash: Hash, key: Input, message: Input, encoding: Encoding): string;
export function hmac(hash: Hash, key: Input, message: Input, encoding?: Encoding): NewBytes | string;
export function hmac(hash: Hash, key: Input, message: Input, encoding?: Encoding): NewBytes | string {
  const algorithm = algorithmOf(hash);
  const out = openResult(algorithm.digestSize, encoding);
  signOnce(algorithm, checkInput(key, 'key'), checkInput(message, 'message'), out, 0);
  return closeResult(out, algorithm.digestSize, encoding);
}

/** Writes the tag of one message to `out`, and returns the number of bytes. */
export function hmacInto(hash: Hash, key: Input, message: Input, out: Bytes, offset = 0): number {
  const algorithm = algorithmOf(hash);
  const { digestSize } = algorithm;
  signOnce(
    algorithm,
    checkInput(key, 'key'),
    checkInput(message, 'message'),
    checkOutput(out, offset, digestSize),
    offset,
  );
  return digestSize;
}

/**
 * Checks a received tag in constant time. A missing or malformed tag gives `false`; an empty key
 * throws `EMPTY_KEY`. `encoding` applies to a string tag.
 */
export function verify(hash: Hash, key: Input, message: Input, tag: unknown, encoding: Encoding = 'hex'): boolean {
  const algorithm = algorithmOf(hash);
  const secret = checkInput(key, 'key');
  const chunk = checkInput(message, 'message');
  const alphabet = checkVerifier(algorithm.digestSize, sizeOf(secret) === 0, encoding);
  signOnce(algorithm, secret, chunk, scratchDigest, 0);
  return matchesScratch(algorithm.digestSize, tag, alphabet);
}
