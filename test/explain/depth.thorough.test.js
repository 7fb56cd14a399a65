// How far the search reaches. Each of these uses up its whole budget.

import { createHash, createHmac } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { explain } from '../../src/explain/index.ts';
import { search } from '../../src/explain/mismatch.ts';
import { sha256 } from '../../src/index.ts';
import { bytes } from '../support/reference.js';
import { found, KEY, tagOf, utf16 } from './found.js';

describe('the search', () => {
  const event = { items: Array.from({ length: 240 }, (_, i) => ({ url: `https://example.com/é/${i}`, id: i })) };
  const large = JSON.stringify(event);

  test('finds three changes at once in 10 KiB', () => {
    const tag = createHmac('sha512', Buffer.from('c0ffee', 'hex'))
      .update(JSON.stringify(event, null, 4))
      .digest('base64');
    expect(found('c0ffee', large, tag).map((change) => change.split(':')[0])).toEqual([
      'key',
      'message',
      'hash',
      'tag',
    ]);
    expect(
      found(KEY, large, tagOf(KEY, utf16(JSON.stringify(event, null, '\t').replaceAll('\n', '\r\n')))),
    ).toHaveLength(3);
  });

  test('reaches the last three common changes in 10 KiB, and a rare one beside another', () => {
    const last = utf16(`\ufeff-n ${Buffer.from(large).toString('base64url')}\n`).swap16();
    expect(found('c0ffee', large, tagOf('c0ffee', last))).toHaveLength(3);
    const derived = createHash('sha384').update('c0ffee').digest('base64');
    expect(found('c0ffee', large, tagOf(derived, `${large}\0`))).toHaveLength(2);
  });

  test('does not let rare suspects crowd out two common ones in a long message', () => {
    const long = JSON.stringify(Array(10).fill(event));
    expect(found('c0ffee', long, tagOf('c0ffee', utf16(`${long}\n`)))).toHaveLength(2);
  });

  test('tries every combination for a short message, fewer for a long one, and refuses over 1 MiB', () => {
    const tag = tagOf('another key', 'another message');
    expect(large.length).toBeGreaterThan(10_240);
    expect(search({ key: 'c0ffee', message: large, tag, hash: sha256 })).toEqual({ findings: [], depth: 2 });
    expect(search({ key: 'c0ffee', message: '{"a":1}', tag, hash: sha256 })).toEqual({ findings: [], depth: 3 });
    expect(search({ key: KEY, message: 'x'.repeat(2 ** 20), tag }).depth).toBeLessThan(3);
    expect(found(KEY, bytes(2 ** 20), tagOf(KEY, Buffer.concat([bytes(2 ** 20), Buffer.from('\n')])))).toHaveLength(1);
    for (const message of [bytes(2 ** 20 + 1), 'é'.repeat(2 ** 19 + 1)])
      expect(() => explain({ key: KEY, message, tag })).toThrowCode('OUT_OF_RANGE', /^message/);
  });

  test('does not normalise a run of marks that would take minutes', () => {
    const message = `a${'\u0301'.repeat(20)}${'\u0316'.repeat(20)}`;
    expect(found(KEY, message, tagOf(KEY, message.normalize('NFD')))).toEqual([]);
  });
});
