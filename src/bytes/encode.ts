// Bytes to text (RFC 4648). Digits come from arithmetic, not from a table indexed by a secret.

import { HmacError } from './errors.ts';
import { type Bytes, checkBytes, sizeOf } from './input.ts';

/** Hex is written in lower case, base64 with padding, and base64url without. */
export type Encoding = 'hex' | 'base64' | 'base64url';

/** An alphabet of RFC 4648, as the bits in a digit; base64url is told apart by its sign. */
export type Alphabet = typeof HEX | typeof BASE32 | typeof BASE64 | typeof BASE64URL;
export const HEX = 4;
export const BASE32 = 5;
export const BASE64 = 6;
export const BASE64URL = -6;

export function checkEncoding(encoding: unknown): Alphabet {
  if (encoding === 'hex') return HEX;
  if (encoding === 'base64') return BASE64;
  if (encoding === 'base64url') return BASE64URL;
  throw new HmacError('INVALID_ENCODING', "encoding must be 'hex', 'base64' or 'base64url'.");
}

/** `amount` if `value > limit`, and 0 if not, without a branch. */
export const above = (value: number, limit: number, amount: number): number => ((limit - value) >> 31) & amount;

/** The character code of a digit: that of the first digit, plus a jump wherever a run ends. */
function digit(value: number, alphabet: Alphabet): number {
  if (alphabet === HEX) return value + 48 + above(value, 9, 39);
  if (alphabet === BASE32) return value + 65 - above(value, 25, 41);
  const url = alphabet === BASE64URL;
  const alphanumeric = value + 65 + above(value, 25, 6) - above(value, 51, 75);
  return alphanumeric - above(value, 61, url ? 13 : 15) + above(value, 62, url ? 49 : 3);
}

/** Whole digits in every alphabet, and few enough to pass as arguments. */
const PIECE = 1920;

/** Encodes `bytes` from `start` to `end`. Only base64 is padded. */
export function encodeRange(bytes: Uint8Array, start: number, end: number, alphabet: Alphabet): string {
  const width = Math.abs(alphabet);
  let text = '';
  for (let at = start; at < end; ) {
    const stop = Math.min(at + PIECE, end);
    const codes = new Array<number>(Math.ceil((8 * (stop - at)) / width));
    for (let i = 0, held = 0, bits = 0; i < codes.length; i++) {
      if (bits < width) {
        held = ((held << 8) | (at < stop ? bytes[at++] : 0)) & 0xffff;
        bits += 8;
      }
      bits -= width;
      codes[i] = digit((held >> bits) & ((1 << width) - 1), alphabet);
    }
    text += String.fromCharCode.apply(null, codes);
  }
  return alphabet === BASE64 ? text + '=='.slice(0, -text.length & 3) : text;
}

/** Writes bytes as text, in constant time. */
export function encode(bytes: Bytes, encoding: Encoding): string {
  const checked = checkBytes(bytes, 'bytes');
  return encodeRange(checked, 0, sizeOf(checked), checkEncoding(encoding));
}
