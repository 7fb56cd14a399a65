import { type Bytes, checkBytes, sizeOf } from './input.ts';

/** Whether `b` equals the `length` bytes of `a` at `start`. It reads them all, whatever it finds. */
export function equalRange(a: Uint8Array, start: number, b: Uint8Array, length: number): boolean {
  let difference = 0;
  for (let i = 0; i < length; i++) difference |= a[start + i] ^ b[i];
  return difference === 0;
}

/** Compares bytes in constant time. Unequal lengths give `false`; the length is not hidden. */
export function equal(a: Bytes, b: Bytes): boolean {
  const left = checkBytes(a, 'a');
  const right = checkBytes(b, 'b');
  return sizeOf(left) === sizeOf(right) && equalRange(left, 0, right, sizeOf(left));
}
