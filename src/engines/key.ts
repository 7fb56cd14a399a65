import { wipe, write } from '../bytes/chunks.ts';
import { type Chunk, sizeOf } from '../bytes/input.ts';
import type { Algorithm } from './algorithm.ts';

export const IPAD = 0x36;
export const OPAD = 0x5c;

/** A key in the form that the engines take. */
export class Key {
  /** The key padded with zeros to one block: K0 in FIPS 198-1 §4. */
  readonly padded: Uint8Array;
  /** The bytes before the padding. */
  size = 0;
  /** A kernel's states after the inner and the outer pad, the same on `js` and `wasm`. */
  states: readonly [Int32Array, Int32Array] | undefined = undefined;
  /** Whether `states` belong to this key. */
  prepared = false;
  /** Whether its tags are themselves secrets, which must never pass through a string. */
  derives = false;

  constructor(blockSize: number) {
    this.padded = new Uint8Array(blockSize);
  }

  set(algorithm: Algorithm, key: Chunk): this {
    const { blockSize, digestSize } = algorithm;
    const size = sizeOf(key);
    this.wipe();
    // Until the size is known, a wipe must cover the whole block.
    this.size = blockSize;
    // A string's size in bytes shows only as it is written.
    const written = size > blockSize ? size : write(key, size, this.padded, 0);
    if (written <= blockSize) this.size = written;
    else {
      this.padded.fill(0);
      const length = Math.min(digestSize, blockSize);
      algorithm.route().pick(size, false).digest(undefined, key, size, this.padded, 0, length);
      this.size = length;
    }
    return this;
  }

  /** `other` is a key for the same hash. */
  copyFrom(other: Key): this {
    this.wipe();
    this.padded.set(other.padded);
    this.size = other.size;
    if (other.prepared && other.states) {
      const [inner, outer] = this.allocateStates(other.states[0].length);
      inner.set(other.states[0]);
      outer.set(other.states[1]);
      this.prepared = true;
    }
    return this;
  }

  allocateStates(words: number): readonly [Int32Array, Int32Array] {
    // Two arrays, since V8 makes one of up to 64 bytes many times faster than a larger one.
    this.states ??= [new Int32Array(words), new Int32Array(words)];
    return this.states;
  }

  wipe(): void {
    wipe(this.padded, this.size);
    if (this.prepared && this.states) for (const state of this.states) state.fill(0);
    this.size = 0;
    this.prepared = false;
  }
}
