// What is tried in place of a delivery's URL. `delivery.thorough.test.js` has the searches that find them.

import { expect, test } from 'vitest';
import { urlStages } from '../../src/explain/delivery/url-suspects.ts';
import { Subject } from '../../src/explain/suspect.ts';

const editsFor = (plan, headers = {}) => urlStages(plan, headers).flatMap(Object.entries);

function edited(words, url, headers) {
  const edits = editsFor({ signsUrl: true }, headers).filter(([description]) => description.includes(words));
  expect(edits).toHaveLength(1);
  const result = edits[0][1](new Subject(Buffer.from(url)));
  return result === undefined ? url : `${Buffer.from(result)}`;
}

test.each([
  ['use https', 'http://a.test/x', 'https://a.test/x'],
  ['use https', 'ws://a.test/x', 'wss://a.test/x'],
  ['use https', 'news://a.test/x', 'news://a.test/x'],
  ['use http in', 'https://a.test/x', 'http://a.test/x'],
  ['use wss', 'https://a.test/x', 'wss://a.test/x'],
  ['user name', 'https://ann:pw@a.test/x@y', 'https://a.test/x@y'],
  ['add www.', 'https://a.test/x', 'https://www.a.test/x'],
  ['add www.', 'https://www.a.test/x', 'https://www.a.test/x'],
  ['remove www.', 'https://www.a.test/x', 'https://a.test/x'],
  ['remove www.', 'https://awww.test/x', 'https://awww.test/x'],
  ['host in lower case', 'https://A.Test/X', 'https://a.test/X'],
  ["remove the URL's port", 'https://a.test:3000/x:1', 'https://a.test/x:1'],
  ["remove the URL's port", 'https://[::1]:3000/x', 'https://[::1]/x'],
  ...[443, 80, 8443, 8080].map((port) => [`port ${port} in`, 'https://a.test:3000/x', `https://a.test:${port}/x`]),
  ['first part', 'https://a.test/stage/x/y', 'https://a.test/x/y'],
  ['first part', '/x', '/x'],
  ['put /api', '/x?q', '/api/x?q'],
  ['doubled slashes', 'https://a.test//x///y?u=//', 'https://a.test/x/y?u=//'],
  ['add a final slash', '/x?q', '/x/?q'],
  ['remove the final slash', '/x/y/?q', '/x/y?q'],
  ["remove the URL's query", '/x?b=2#f', '/x#f'],
  ['sort', '/x?b=2&c=3&a=1#f', '/x?a=1&b=2&c=3#f'],
  ['sort', '/x', '/x'],
  ['&amp;', '/x?a=1&amp;b=2&amp;c=3', '/x?a=1&b=2&c=3'],
  ["decode the URL's percent", '/x%2Fy?a=%40', '/x/y?a=@'],
  ['percent-encode', '/x:y?a=b:c&d=%20?é\t', '/x:y?a=b%3Ac&d=%20%3F%C3%A9%09'],
  ['as +', '/x%20?a=b%20c%20d', '/x%20?a=b+c+d'],
  ['as %20', '/x+?a=b+c+d', '/x+?a=b%20c%20d'],
  ['escapes in upper case', '/%c3%af?a=%2fe', '/%C3%AF?a=%2Fe'],
  ['escapes in lower case', '/%C3%AF?A=%2FE', '/%c3%af?A=%2fE'],
  ['fragment', '/x?q#f#g', '/x?q'],
  ['whitespace', '/x \n', '/x'],
])('"%s" makes %j into %j', (words, url, expected) => {
  expect(edited(words, url)).toBe(expected);
});

test.each([
  ['x-forwarded-host', 'b.test:8443, c.test', 'https://b.test:8443/x'],
  ['x-forwarded-host', '<b.test>', 'https://a.test:3000/x'],
  ['x-original-host', '[::1]', 'https://[::1]/x'],
  ['x-forwarded-prefix', '/v1/hooks/', 'https://a.test:3000/v1/hooks/x'],
  ['x-forwarded-prefix', 'v1/hooks', 'https://a.test:3000/x'],
])('the header %s: %s gives %s', (name, value, expected) => {
  const url = 'https://a.test:3000/x';
  expect([edited(name, url, { [name]: value }), edited(name, url)]).toEqual([expected, url]);
});

test('what is no URL, or is longer than any server takes, is left alone', () => {
  const ofLength = (length) => '/x?'.padEnd(length, 'q');
  const urls = ['a.test?q', 'see https://a.test?q', ofLength(16_385)];
  expect(urls.map((url) => edited("remove the URL's query", url))).toEqual(urls);
  expect(edited("remove the URL's query", ofLength(16_384))).toBe('/x');
});

test('only the parts that the scheme signs are suspects', () => {
  const suspects = (plan, words) => editsFor(plan).some(([description]) => description.includes(words));
  expect(editsFor({})).toEqual([]);
  expect(['path', 'port'].map((part) => suspects({ signsPathAlone: true }, part))).toEqual([true, false]);
});
