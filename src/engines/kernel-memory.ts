import { MESSAGE, TAG } from './generated/layout.ts';

/** A kernel's scratch memory. Its views are made once, since making one costs as much as a hash. */
export class KernelMemory {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  /** From `MESSAGE` on, for `encodeInto`, which takes no offset. */
  readonly message: Uint8Array;

  constructor(buffer: ArrayBuffer) {
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.message = new Uint8Array(buffer, MESSAGE);
  }

  putState(state: Int32Array, at: number): void {
    const { words } = this;
    for (let i = 0; i < state.length; i++) words[(at >> 2) + i] = state[i];
  }

  /** Moves a state out, leaving zeros. */
  takeState(state: Int32Array, at: number): void {
    const { words } = this;
    for (let i = 0; i < state.length; i++) state[i] = words[(at >> 2) + i];
    this.clear(at, 4 * state.length);
  }

  /** Moves the first `length` bytes of a digest out, leaving zeros. */
  takeDigest(digestSize: number, out: Uint8Array, offset: number, length: number, at = TAG): void {
    const { bytes } = this;
    for (let i = 0; i < length; i++) out[offset + i] = bytes[at + i];
    this.clear(at, digestSize);
  }

  /** Zeroes whole words. */
  clear(at: number, size: number): void {
    const { words } = this;
    for (let i = at >> 2, end = (at + size + 3) >> 2; i < end; i++) words[i] = 0;
  }
}
