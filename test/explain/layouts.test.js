// What is tried in place of a delivery's signed text. `delivery.thorough.test.js` has the searches that find them.

import { expect, test } from 'vitest';
import { headerVariants } from '../../src/explain/delivery/header-suspects.ts';
import { layoutSuspects, otherLayouts } from '../../src/explain/delivery/layouts.ts';
import { range } from '../support/reference.js';

const TIME = '1700000000';
const textsFor = (headers, signs = '{body}') =>
  otherLayouts({ signs }, headers).map(({ before, after }) => `${before}B${after}`);

test('the body alone is tried unless the scheme signs just that', () => {
  expect([textsFor({ a: 'b' }), textsFor({}, '{id}.{body}')]).toEqual([[], ['B']]);
});

test('each layout that is tried is listed', () => {
  const tried = otherLayouts({ signs: '{id}' }, { x: TIME }).map(({ change }) => change.description);
  expect(layoutSuspects()).toEqual(tried.map((text) => text.replace('the header x', 'a header')));
});

test.each([
  [TIME, TIME],
  [`${TIME}123`, `${TIME}123`],
  [`v1=a, ts=${TIME};v2=b`, TIME],
  ['2023-11-14T22:13:20Z', '2023-11-14T22:13:20Z'],
  ['t=2023-11-14T22:13:20.123+01:00,v1=a', '2023-11-14T22:13:20.123+01:00'],
  ...[`${TIME}1`, `id${TIME}`, `at=${TIME}`, `${TIME}a`, '170000000'].map((value) => [value, undefined]),
])('the time in %j is %s', (value, time) => {
  expect(textsFor({ x: value })[0]).toBe(time && `${time}.B`);
});

test('four times are tried, and none from a header whose name could not be shown', () => {
  const headers = Object.fromEntries(range(1, 5).map((n) => [`x${n}`, `${TIME.slice(1)}${n}`]));
  expect(textsFor(headers).filter((text) => text.endsWith('.B'))).toEqual(
    range(1, 4).map((n) => `${TIME.slice(1)}${n}.B`),
  );
  expect(textsFor({ 'a b': TIME, ['x'.repeat(65)]: TIME })).toEqual([]);
});

test('each other value of a signed header is tried once', () => {
  const valuesFor = (value) =>
    headerVariants('{header:X}', { 'header:x': value }).map(({ signedHeaders }) => signedHeaders['header:x']);
  expect(valuesFor('a;b, C')).toEqual(['a;b', 'a', 'a;b, c', 'A;B, C', '', '{header:X}']);
  expect(valuesFor('7')).toEqual(['', '{header:X}']);
  expect(headerVariants('{body}', undefined)).toEqual([]);
});
