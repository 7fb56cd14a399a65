// The ways to read a tag's text as bytes. They cost no hashing, so all their combinations are tried.

import { BASE64, BASE64URL, HEX } from '../bytes/encode.ts';
import type { Chunk } from '../bytes/input.ts';
import { readLatin1 } from '../bytes/text.ts';
import { MIN_TAG_LENGTH } from '../hmac/rules.ts';
import { type Change, readBase64, readDigits } from './suspect.ts';

/** A tag as bytes, and what it took to get them. */
export interface TagReading {
  readonly bytes: Uint8Array;
  readonly changes: readonly Change[];
}

/** Longer text is not a tag, even with a prefix and escapes. */
const MAX_LENGTH = 8192;

/** Each stage gives the texts that may be inside this one. */
export const TAG_WRAPPINGS: Readonly<Record<string, (text: string) => string[]>> = {
  'remove the whitespace or quotes around the tag': (text) => [text.trim().replace(/^(["'])(.*)\1$/s, '$2')],
  'URL-decode the tag': (text) => [decodeURIComponent(text)],
  'restore each + in the tag that became a space': (text) => [text.replace(/ /g, '+')],
  'join the lines of the tag': (text) => [text.replace(/\r?\n/g, '')],
  "remove the tag's prefix, such as sha256=": (text) =>
    text.split(/^sha\d+-|^0x|[=:,; ]+"?(?:0x)?(?=[^="])|"/i).slice(1, 17),
};

export const TAG_ENCODINGS: Readonly<Record<string, (text: string) => Uint8Array | undefined>> = {
  'write the tag in base64': (text) => readDigits(text, BASE64),
  'write the tag in base64url': (text) => readDigits(text, BASE64URL),
  'write the tag in hex, then that text in base64': (text) =>
    readDigits(readLatin1(readBase64(text) ?? new Uint8Array(0)).trimEnd(), HEX),
  "write the tag's hex with separators between the bytes": (text) => readDigits(text.replace(/[-: ]/g, ''), HEX),
};

function attempt<Result>(read: () => Result[]): Result[] {
  try {
    return read();
  } catch {
    return [];
  }
}

/** Simplest first. Bytes, or plain hex, need no change. */
export function readTag(tag: Chunk): TagReading[] {
  const add = (changes: readonly Change[], description: string): Change[] => [
    ...changes,
    { target: 'tag', description },
  ];
  let texts =
    tag.length > MAX_LENGTH ? [] : [{ text: typeof tag === 'string' ? tag : readLatin1(tag), changes: [] as Change[] }];
  for (const [description, unwrap] of Object.entries(TAG_WRAPPINGS)) {
    const inner = texts.flatMap(({ text, changes }) =>
      attempt(() => unwrap(text)).flatMap((found) =>
        found === text ? [] : [{ text: found, changes: add(changes, description) }],
      ),
    );
    texts = [...texts, ...inner];
  }
  const reading = (bytes: Uint8Array | undefined, changes: Change[]): TagReading[] =>
    bytes ? [{ bytes, changes }] : [];
  const readings = texts.flatMap(({ text, changes }) => [
    ...reading(readDigits(text, HEX), changes),
    ...Object.entries(TAG_ENCODINGS).flatMap(([description, read]) => reading(read(text), add(changes, description))),
  ]);
  if (typeof tag !== 'string') readings.push({ bytes: tag, changes: [] });
  const usable = readings
    .filter(({ bytes }) => bytes.length >= MIN_TAG_LENGTH)
    .sort((a, b) => a.changes.length - b.changes.length);
  return usable.filter(({ bytes }, i) => usable.findIndex((other) => other.bytes.join() === bytes.join()) === i);
}
