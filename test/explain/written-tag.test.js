// A tag counts inside a form that a program prints, and not wherever it happens to stand in other text.

import { expect, test } from 'vitest';
import { isPrefixedTag, joinHexBytes, readingsOf, sizeOfTag } from '../../src/explain/tag/written-tag.ts';
import { nodeHmac, unhex } from '../support/reference.js';

const TAG = nodeHmac('sha256', 'key', 'message');
const PAIRS = TAG.match(/../g);
const accepts = (form) => isPrefixedTag(unhex(TAG), form.replace('TAG', TAG));

test.each([
  'SHA2-256(stdin)= TAG',
  'HMAC(SHA256) (a) = TAG',
  '{"file":"a","hash":"sha256","tag":"TAG"}',
  'Authorization: HMAC TAG',
  'sha-256=:TAG:',
  'sha256-TAG',
  'X-Signature: sha256=TAG',
  '0xTAG',
  '"TAG"',
  PAIRS.join(':'),
  `[${PAIRS.map((pair) => `0x${pair}`).join(', ')}]`,
])('%s is a tag, but not with other text before or after it', (form) => {
  expect([form, `? ${form}`, `${form} ?)`].map(accepts)).toEqual([true, false, false]);
});

test.each(['TAG  a.txt', 'TAG *a.txt', 'TAG\ta.txt', 'TAG -', 'TAG a.txt', 'TAG abc.txt', 'TAG abz'])(
  '%j is a line about a file, but not after other text or before another line',
  (form) => {
    expect([form, `? ${form}`, `${form}\n?`].map(accepts)).toEqual([true, false, false]);
  },
);

test.each(['TAG 00', 'TAG 0011', 'TAG 00 11'])('%j is a longer tag, and is not cut down to the right one', (form) => {
  expect(accepts(form)).toBe(false);
});

test('hex digits count as hex, though they are base64 too', () => {
  expect(['abcd', 'abc', 'abcz', '?'].map(sizeOfTag)).toEqual([2, undefined, 3, undefined]);
  expect(sizeOfTag('ab0')).toBeUndefined();
});

test.each([
  ['00:1b', '001b'],
  ['00-1B-2c', '001B2c'],
  ...['z00:1b', '00:1bz', '00:1b-2c', '0:1b', '00:1', '00:1b:2'].map((text) => [text, text]),
])('joining the bytes of %s gives %s', (text, joined) => {
  expect(joinHexBytes(text)).toBe(joined);
});

test.each([
  ['xxd', `00000000: ${TAG.slice(0, 32).replace(/..../g, '$& ')} ..a.\n00000010: ${TAG.slice(32)}  b...`],
  ['od', `0000000 ${PAIRS.slice(0, 16).join(' ')}\n0000020 ${PAIRS.slice(16).join(' ')}\n0000040`],
  ['hexdump -C', `00000000  ${PAIRS.slice(0, 8).join(' ')}  ${PAIRS.slice(8).join(' ')}  |ab cd|\n00000020`],
  ['xxd -i', `{ ${PAIRS.map((pair) => `0x${pair}`).join(', ')} }`],
  ["Python's bytes", `b' TAG  -\\n'`],
])('a tag is read as %s shows it', (_, form) => {
  expect(accepts(form)).toBe(true);
});

test.each(['TAG  000000 b', 'TAG  0x00,b'])('the name in %j is not taken for a dump', (form) => {
  expect(readingsOf(form.replace('TAG', TAG))).toContainEqual({ tag: TAG, name: form.slice(3) });
});
