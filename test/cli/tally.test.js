// The summary of a check, in this process.

import { createHash } from 'node:crypto';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Tally } from '../../src/cli/manifest/tally.ts';
import { tagOf } from '../support/cli.js';
import { standIn } from '../support/file-system.js';
import { range } from '../support/reference.js';
import { scratch } from '../support/scratch.js';

/** The lines that are written to standard error, once `count` has told the tally what happened. */
function summary(count, { manifest = 'list', algorithm = 'sha256', tagLength = 32 } = {}) {
  let written = '';
  standIn('writeSync', (real, fd, data, ...rest) => {
    if (fd !== 2) return real(fd, data, ...rest);
    written += data;
    return data.length;
  });
  const tally = new Tally(manifest, { algorithm, tagLength });
  count(tally);
  tally.finish(false);
  return written.split('\n').slice(0, -1);
}

test('five kinds of bad line are described, and the rest are numbered', () => {
  const lines = summary((tally) => {
    tally.matched();
    for (const number of range(1, 6)) tally.badLine({ number, fault: `has fault ${number}` });
  });
  expect(lines).toEqual([
    ...range(1, 5).map((number) => `hmackit: list: line ${number} has fault ${number}`),
    'hmackit: list: line 6 cannot be used either',
  ]);
});

test('a file that cannot be read is not taken for a missing one', () => {
  expect(summary((tally) => [tally.missing('a'), tally.missing('b'), tally.unreadable()])).toEqual([]);
  expect(summary((tally) => [tally.matched(), tally.unreadable()])).toEqual([]);
});

test.each([
  [4, true],
  [5, false],
])('after %i other mismatches, whether a manifest is seen to list itself is %s', (others, expected) => {
  const manifest = join(scratch({ list: '' }), 'list');
  const count = (tally) => {
    tally.matched();
    for (const name of [...Array(others).fill('other'), manifest]) tally.mismatched(name, tagOf(''));
  };
  expect(summary(count, { manifest })[0].includes('lists itself')).toBe(expected);
});

describe('the first mismatch', () => {
  const PLAIN = 'plain checksums with no key';
  const causeOf = (name, tag, settings) => summary((tally) => tally.mismatched(name, tag), settings)[0];

  test('is tried as a plain checksum with the hash in use', () => {
    const [name, tag] = [join(scratch({ a: '1' }), 'a'), createHash('sha1').update('1').digest('hex')];
    expect(causeOf(name, tag, { algorithm: 'sha1', tagLength: 20 })).toContain(PLAIN);
  });

  test('is not read again if it is large, a device, or gone', () => {
    const [folder, size] = [scratch({ large: '' }), 32 * 2 ** 20 + 1];
    truncateSync(join(folder, 'large'), size);
    for (const [name, content] of [
      [join(folder, 'large'), Buffer.alloc(size)],
      ['/dev/null', ''],
      [join(folder, 'gone'), ''],
    ])
      expect(causeOf(name, createHash('sha256').update(content).digest('hex'))).toContain('the file has changed');
  });

  test('is blamed on its tag if that has another length', () => {
    expect(causeOf('a', tagOf('', 'sha512'))).toMatch(/the first tag is 64 bytes long/);
  });
});
