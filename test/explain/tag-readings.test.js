// How a tag's text is read as bytes. `kinds.thorough.test.js` has the searches that use the readings.

import { expect, test } from 'vitest';
import { readTag, unwrap } from '../../src/explain/tag/suspects.ts';

// RFC 4648's alphabets, as Python's `base64` writes these bytes.
const BYTES = Buffer.from('fbffbe0123456789abcdef1032547698', 'hex');
const HEX = BYTES.toString('hex');
const BASE32 = '7P734AJDIVTYTK6N54IDEVDWTA';

const described = ({ changes }) => changes.map(({ description }) => description).join('; ');
const unwrapped = (tag, words) =>
  unwrap(tag)
    .filter((each) => each.changes.length === 1 && described(each).includes(words))
    .map(({ text }) => text);

test.each([
  ['whitespace or quotes', ' "ab" ', ['ab']],
  ['whitespace or quotes', "b'ab'", ['ab']],
  ['whitespace or quotes', 'x"ab"', []],
  ['whitespace or quotes', '"ab"x', []],
  ['punctuation', '`ab`.', ['ab']],
  ['punctuation', '...', []],
  ['became a space', 'a b c', ['a+b+c']],
  ['join the lines', 'a\nb\r\nc', ['abc']],
  ['prefix', 'sha256-ab', ['ab']],
  ['prefix', '0xab', ['ab']],
  ['prefix', 't=1, v1=ab', ['1', 'v1', 'ab']],
  ['prefix', 'asha256-a0xb', []],
])('"%s" finds in %j the texts %j', (words, tag, expected) => {
  expect(unwrapped(tag, words)).toEqual(expected);
});

test.each([
  [HEX, ''],
  [BYTES, ''],
  [BYTES.toString('base64'), 'write the tag in base64'],
  [BYTES.toString('base64url'), 'write the tag in base64url'],
  [Buffer.from(HEX).toString('hex'), 'write the tag in hex twice'],
  [`<${HEX.match(/../g).join(' ')}>`, "write the tag's hex with separators between the bytes"],
  ...[BASE32, `${BASE32}======`]
    .flatMap((text) => [text, text.toLowerCase()])
    .map((text) => [text, 'write the tag in base32']),
])('the simplest reading of %j is "%s"', (tag, expected) => {
  expect(described(readTag(tag).find((reading) => reading.matches(BYTES)))).toBe(expected);
});

test('readings come simplest first', () => {
  const counts = readTag(` "sha256=${BYTES.toString('base64')}" `).map(({ changes }) => changes.length);
  expect(new Set(counts).size).toBeGreaterThan(1);
  expect(counts).toEqual(counts.toSorted((a, b) => a - b));
});

test('letters of both cases are not base32', () => {
  const mixed = [`7p${BASE32.slice(2)}`, `${BASE32.slice(0, -1)}a`, `${BASE32.slice(0, -1).toLowerCase()}A`];
  expect(mixed.flatMap(readTag).map(described).join()).not.toContain('base32');
});

test('text of over 8,192 characters is no tag', () => {
  const tagOf = (length) => HEX.padEnd(length);
  expect(readTag(tagOf(8192)).some((reading) => reading.matches(BYTES))).toBe(true);
  expect([readTag(tagOf(8193)), readTag(Buffer.from(tagOf(8193)))]).toEqual([[], []]);
});
