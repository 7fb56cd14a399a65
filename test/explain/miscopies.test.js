// Faulty copies of the right tag. `kinds.thorough.test.js` finds them in a whole search.

import { createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { findMiscopies } from '../../src/explain/search/miscopies.ts';
import { md5, sha256 } from '../../src/index.ts';

const tagOf = (encoding, name = 'sha256') => createHmac(name, 'key').update('m').digest(encoding);
const [HEX, BASE64] = [tagOf('hex'), tagOf('base64')];

const only = (text) => () => [{ bytes: Buffer.from(text), changes: [] }];
const search = (...tags) => findMiscopies(only('key'), only('m'), [md5, sha256], tags);
const accountOf = (...tags) =>
  search(...tags).matches.map(({ changes, bits }) => [changes.at(-1).description, bits])[0];

/** The right tag, with `text` in place of so many of its digits. */
const spliced = (at, count, text = '') => HEX.slice(0, at) + text + HEX.slice(at + count);

test.each([
  [HEX.slice(0, 6), 'cut the tag to its first 6 digits', 24],
  [`${HEX.slice(0, 7).toUpperCase()}***`, 'cut the tag to its first 7 digits', 28],
  [BASE64.slice(0, 4), 'cut the tag to its first 4 digits', 24],
  [HEX.slice(-9), 'keep only the last 9 digits of the tag', 36],
  [`${HEX}zz`, 'add extra characters to the end of the tag', 256],
  [`${BASE64.slice(0, -1)}z`, 'add extra characters to the end of the tag', 256],
  [`z${HEX}`, 'add extra characters to the start of the tag', 256],
  [spliced(20, 0, 'z'), 'add an extra character after digit 20 of the tag', 256],
  [spliced(20, 0, 'zz'), 'add extra characters after digit 20 of the tag', 256],
  [spliced(20, 1), 'leave out digit 21 of the tag', 252],
  [spliced(6, 52, '…'), 'leave out 52 digits from digit 7 of the tag', 48],
  [spliced(20, 1, 'O'), 'miscopy the tag at digit 21', 252],
  [spliced(20, 3, 'z.'), 'miscopy the tag at digit 21', 244],
  [spliced(20, 3, '.z'), 'miscopy the tag at digit 21', 244],
  [spliced(32, 32, 'z'), 'miscopy the tag at digit 33', 128],
  [BASE64.toLowerCase(), "change the case of the tag's letters", 126],
  [tagOf('base64', 'md5').toUpperCase(), "change the case of the tag's letters", 66],
])('%s comes about if you %s', (tag, description, bits) => {
  expect(accountOf(tag)).toEqual([description, bits]);
});

test.each([
  ['the right tag', HEX],
  ['the right tag in base64', tagOf('base64', 'md5')],
  ['five digits', HEX.slice(0, 5)],
  ['less than half, beside other text', spliced(31, 33, 'z')],
  ['another tag', tagOf('hex', 'sha1')],
])('%s is no faulty copy', (_, tag) => {
  expect(search(tag).matches).toEqual([]);
});

test('of several accounts, the first with the most right digits is given', () => {
  const [short, start, end] = [HEX.slice(0, 8), HEX.slice(0, 9), HEX.slice(-9)];
  for (const tags of [
    [short, start, end],
    [start, end, short],
  ])
    expect(accountOf(...tags)).toEqual(['cut the tag to its first 9 digits', 36]);
});

test('an account names its hash, and counts a comparison for each hash and encoding', () => {
  expect(search(tagOf('hex', 'md5').slice(0, 8))).toEqual({
    matches: [
      { hash: md5, message: only('m')()[0], bits: 32, changes: [{ target: 'tag', description: expect.any(String) }] },
    ],
    comparisons: 6,
  });
});
