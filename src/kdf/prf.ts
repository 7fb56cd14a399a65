import { write } from '../bytes/chunks.ts';
import { type Chunk, type NewBytes, sizeOf } from '../bytes/input.ts';
import { utf8Size } from '../bytes/utf8.ts';
import type { Key } from '../engines/key.ts';
import { keyOf } from '../engines/rfc2104.ts';
import type { Selector } from '../engines/select.ts';

export const byteLengthOf = (chunk: Chunk): number => (typeof chunk === 'string' ? utf8Size(chunk) : sizeOf(chunk));

/** A copy of `chunk` with room before and after it. */
export function framed(before: number, chunk: Chunk, after: number): NewBytes {
  const bytes = new Uint8Array(before + byteLengthOf(chunk) + after);
  write(chunk, bytes, before);
  return bytes;
}

/** The chunks' bytes, one after another. */
export function concat(...chunks: Chunk[]): NewBytes {
  const bytes = new Uint8Array(chunks.reduce((sum, chunk) => sum + byteLengthOf(chunk), 0));
  let at = 0;
  for (const chunk of chunks) at += write(chunk, bytes, at);
  return bytes;
}

/** Writes a number as 32 bits, big-endian. */
export function putUint32(bytes: Uint8Array, at: number, value: number): Uint8Array {
  for (let i = 0; i < 4; i++) bytes[at + i] = value >>> (24 - 8 * i);
  return bytes;
}

export const uint32 = (value: number): Uint8Array => putUint32(new Uint8Array(4), 0, value);

/** HMAC as the pseudorandom function of a derivation, whose tags are secrets. Its maker must wipe `key`. */
export class Prf {
  readonly selector: Selector;
  readonly key: Key;

  constructor(selector: Selector, secret: Chunk) {
    this.selector = selector;
    this.key = keyOf(selector, secret);
    this.key.derives = true;
  }

  /** Lends `use` a `Prf`, and then wipes it. */
  static lend(selector: Selector, secret: Chunk, use: (prf: Prf) => void): void {
    const prf = new Prf(selector, secret);
    try {
      use(prf);
    } finally {
      prf.key.wipe();
    }
  }

  prepare(): void {
    this.selector.prepare(this.key);
  }

  /** Writes a whole tag at the start of `out`. */
  sign(message: Chunk, out: Uint8Array): void {
    const tag = this.selector.sign(this.key, message);
    tag.moveTo(out, 0, tag.size);
  }

  /**
   * Fills `out` with the tags of messages 1, 2 and so on, or wipes it if that fails. Each tag is first written at the
   * start of `latest`.
   */
  fill(out: Uint8Array, latest: Uint8Array, messageAt: (i: number) => Chunk): void {
    const { digestSize } = this.selector;
    try {
      if (out.length > 2 * digestSize) this.prepare();
      for (let i = 1, at = 0; at < out.length; i++) {
        this.sign(messageAt(i), latest);
        for (let j = 0; j < digestSize && at < out.length; j++) out[at++] = latest[j];
      }
    } catch (error) {
      out.fill(0);
      throw error;
    }
  }
}
