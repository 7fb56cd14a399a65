import { write } from '../bytes/chunks.ts';
import { invalid, kindOf } from '../bytes/errors.ts';
import { type Chunk, type NewBytes, sizeOf } from '../bytes/input.ts';
import { utf8Size } from '../bytes/utf8.ts';
import type { Algorithm } from '../engines/algorithm.ts';
import { Key } from '../engines/key.ts';

export function requireOptions<T extends object>(options: T, needed: string): T {
  if (kindOf(options) !== 'an object') throw invalid('options', `an object with ${needed}`, options);
  return options;
}

/** A copy of `chunk` with room before and after it. */
export function framed(before: number, chunk: Chunk, after: number): NewBytes {
  const size = typeof chunk === 'string' ? utf8Size(chunk) : sizeOf(chunk);
  const bytes = new Uint8Array(before + size + after);
  write(chunk, sizeOf(chunk), bytes, before);
  return bytes;
}

/** HMAC as the pseudorandom function of a derivation, whose tags are secrets. Its maker must wipe `key`. */
export class Prf {
  readonly algorithm: Algorithm;
  readonly key: Key;

  constructor(algorithm: Algorithm, secret: Chunk) {
    this.algorithm = algorithm;
    this.key = new Key(algorithm.blockSize).set(algorithm, secret);
    this.key.derives = true;
  }

  prepare(): void {
    this.algorithm.route().pick(0, true).prepare(this.key);
  }

  /** Writes a whole tag at the start of `out`. */
  sign(message: Chunk, out: Uint8Array): void {
    const { algorithm, key } = this;
    const size = sizeOf(message);
    algorithm.route().pick(size, key.prepared).digest(key, message, size, out, 0, algorithm.digestSize);
  }
}
