import type { NewBytes } from '../bytes/input.ts';

/** `Buffer` where Node's types are installed, and `Uint8Array` elsewhere. */
export type Digest = typeof globalThis extends { Buffer: { alloc(size: number): infer Made } } ? Made : NewBytes;

// Not `allocUnsafe`, whose result shares its `buffer` with unrelated data.
export const newBuffer = (size: number): Uint8Array => globalThis.Buffer?.alloc(size) ?? new Uint8Array(size);

/** The same memory, so that no second copy of a key is left. */
export const asBuffer = (bytes: NewBytes): Digest =>
  (globalThis.Buffer?.from(bytes.buffer, bytes.byteOffset, bytes.length) ?? bytes) as Digest;
