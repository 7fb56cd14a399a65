// A tag as a person passes it to the command or the page, in an encoding that they need not name.

import { countDigits, decodedSize, decodeInto } from './decode.ts';
import { type Alphabet, checkEncoding, type Encoding } from './encode.ts';
import { matches } from './received.ts';

export const ENCODINGS: readonly Encoding[] = ['hex', 'base64', 'base64url'];

const alphabetsFor = (encoding: Encoding | undefined): Alphabet[] =>
  (encoding ? [encoding] : ENCODINGS).map(checkEncoding);

/** Whether `text` could be a tag of this many bytes. */
export const isWellFormed = (text: string, length: number, encoding?: Encoding): boolean =>
  alphabetsFor(encoding).some((alphabet) => {
    const digits = countDigits(text, alphabet);
    return decodedSize(digits, alphabet) === length && decodeInto(text, digits, alphabet, new Uint8Array(length));
  });

/** Whether `text` is the tag in `encoding`, or without one in any: their lengths or alphabets tell them apart. */
export const isTag = (tag: Uint8Array, text: string, encoding?: Encoding): boolean =>
  alphabetsFor(encoding).some((alphabet) => matches(tag, 0, tag.length, text, alphabet));

/** As `isTag`, with or without a prefix such as `sha256=` or `v1,`. The prefix never chooses the hash. */
export const isPrefixedTag = (tag: Uint8Array, text: string, encoding?: Encoding): boolean =>
  [text.trim(), text.trim().replace(/^[\w/-]{1,32}[=,:]/, '')].some((form) => isTag(tag, form, encoding));
