import { INNER, MESSAGE, OUTER, TABLES_END, TAG } from './generated/layout.ts';

/** A kernel's scratch memory. Its views are made once, since making one costs as much as a hash. */
export class KernelMemory {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly view: DataView;
  /** From `MESSAGE` on, for `encodeInto`, which takes no offset. */
  readonly message: Uint8Array;

  /** True from `open` until the call has taken its result. */
  inUse = false;

  constructor(buffer: ArrayBuffer) {
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.view = new DataView(buffer);
    this.message = new Uint8Array(buffer, MESSAGE);
  }

  /** Begins a call. If a stack overflow or a timeout cut the last one short, its remains are wiped. */
  open(): this {
    if (this.inUse) this.bytes.fill(0, TABLES_END);
    this.inUse = true;
    return this;
  }

  /** Sets INNER and OUTER. Here and below, a loop's own cost counts, so each pass does several steps. */
  putStates(inner: Int32Array, outer: Int32Array): void {
    const { words } = this;
    for (let i = 0, { length } = inner; i < length; i += 2) {
      words[INNER / 4 + i] = inner[i];
      words[INNER / 4 + i + 1] = inner[i + 1];
      words[OUTER / 4 + i] = outer[i];
      words[OUTER / 4 + i + 1] = outer[i + 1];
    }
  }

  /** Moves a state out, leaving zeros. */
  takeState(state: Int32Array, at: number): void {
    const { words } = this;
    for (let i = 0; i < state.length; i++) {
      state[i] = words[at / 4 + i];
      words[at / 4 + i] = 0;
    }
  }

  /** Moves the first `length` bytes of the digest out, leaving zeros, and ends the call. */
  takeDigest(digestSize: number, out: Uint8Array, offset: number, length: number): void {
    const { view } = this;
    let i = 0;
    for (; i + 4 <= length; i += 4) {
      const word = view.getInt32(TAG + i, true);
      view.setInt32(TAG + i, 0);
      out[offset + i] = word;
      out[offset + i + 1] = word >> 8;
      out[offset + i + 2] = word >> 16;
      out[offset + i + 3] = word >> 24;
    }
    for (; i < digestSize; i++) {
      if (i < length) out[offset + i] = view.getUint8(TAG + i);
      view.setUint8(TAG + i, 0);
    }
    this.inUse = false;
  }
}
