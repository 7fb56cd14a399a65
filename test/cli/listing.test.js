import { describe, expect, test } from 'vitest';
import { listingOf } from '../../src/cli/files/listing.ts';
import { pretend, standIn } from '../support/file-system.js';
import { scratch } from '../support/scratch.js';

const FILES = { a: '', 'b/inner': '', c: { link: 'a' } };

/** Each name, with a question mark unless it is surely a plain file. */
const listed = (folder, coming) =>
  Array.from(listingOf(folder, coming).entries, ({ bytes, isPlain }) => (isPlain ? bytes : `${bytes}?`));

const onDisk = (stats) => standIn('statfsSync', () => ({ blocks: 1, type: 0xef53, ...stats }));

test('a file that is coming is listed once, in its place', () => {
  onDisk();
  const folder = scratch(FILES);
  expect([listed(folder), listed(folder, 'a'), listed(folder, 'bb')]).toEqual([
    ['a', 'b?', 'c?'],
    ['a', 'b?', 'c?'],
    ['a', 'b?', 'bb', 'c?'],
  ]);
});

test.each([
  ['has no blocks, as /proc', { blocks: 0 }],
  ['is FUSE', { type: 0x65735546 }],
])('no file is taken for plain where the file system %s', (_, stats) => {
  onDisk(stats);
  expect(listed(scratch(FILES))).toEqual(['a?', 'b?', 'c?']);
});

describe('on Deno', () => {
  function listedByDeno(names) {
    const folder = scratch(FILES);
    onDisk();
    pretend(process.versions, 'deno', '2');
    standIn('readdirSync', (real, path, ...rest) => (path === folder ? names : real(path, ...rest)));
    return listed(folder);
  }

  test('names are sorted, and one may hold U+FFFD', () => {
    expect(listedByDeno(['\xef\xbf\xbd', 'z', 'y', 'z'])).toEqual(['y?', 'z?', '\xef\xbf\xbd?']);
  });

  test('two names that it reads alike are refused', () => {
    expect(() => listedByDeno(['a\xef\xbf\xbd', 'z', 'a\xef\xbf\xbd'])).toThrow(/not UTF-8/);
  });
});

test.each([
  ['linux', 'a', 'a/'],
  ['linux', 'a/', 'a/'],
  ['linux', 'a\\', 'a\\/'],
  ['linux', 'C:', 'C:/'],
  ['win32', 'a/', 'a/'],
  ['win32', 'a\\', 'a\\'],
  ['win32', 'a/b', 'a/b/'],
  ['win32', 'C:', 'C:'],
  ['win32', 'C:a', 'C:a/'],
  ['win32', 'ab:', 'ab:/'],
])('on %s, the names in %s follow %s', (platform, folder, prefix) => {
  onDisk({ blocks: 0 });
  standIn('readdirSync', () => []);
  pretend(process, 'platform', platform);
  expect(listingOf(folder).prefix).toBe(prefix);
});
