// How one file is read, in this process, so that it can be changed between any two reads.

import { appendFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Changed, chunksOf, readSmall, readUpTo } from '../../src/cli/files/read.ts';
import { standIn } from '../support/file-system.js';
import { bytes } from '../support/reference.js';
import { scratch } from '../support/scratch.js';

const [PAGE, SMALL, CHUNK] = [4096, 256 * 2 ** 10, 2 * 2 ** 20];

const fileOf = (content) => join(scratch({ f: content }), 'f');
const isSame = (read, content) => read && Buffer.from(read).equals(content);

describe('a small file', () => {
  /** Runs `change` once the first read has returned. */
  function afterFirstRead(change) {
    const { mock } = standIn('readSync', (real, ...args) => {
      const size = real(...args);
      if (mock.calls.length === 1) change();
      return size;
    });
  }

  test.each([0, 1, PAGE - 1, PAGE, SMALL - 1])('of %i bytes is read whole, whatever size was expected', (size) => {
    const name = fileOf(bytes(size));
    for (const expected of [size, undefined, 0, 7])
      expect(isSame(readSmall({ name, size: expected }, false), bytes(size))).toBe(true);
  });

  test('is read once if it ends within a page, and a large one is not opened', () => {
    const [name, { mock }] = [fileOf('content'), standIn('readSync')];
    const readsFor = (size) => {
      readSmall({ name, size }, false);
      return mock.calls.splice(0).length;
    };
    expect([7, undefined, SMALL].map(readsFor)).toEqual([1, 1, 0]);
  });

  test.each([SMALL, SMALL + 1])('is not one of %i bytes', (size) => {
    expect(readSmall({ name: fileOf(bytes(size)) }, false)).toBeUndefined();
  });

  test.each([
    ['grows', (name) => appendFileSync(name, 'x')],
    ['is cut', (name) => truncateSync(name, PAGE - 1)],
    ['is rewritten', (name) => writeFileSync(name, 'y', { flag: 'r+' })],
  ])('is left to the careful reader if it %s', (_, change) => {
    const name = fileOf('x'.repeat(PAGE));
    // The second buffer now holds the old content, so only a true second reading can tell.
    expect(readSmall({ name }, false)).toHaveLength(PAGE);
    afterFirstRead(() => change(name));
    expect(readSmall({ name }, false)).toBeUndefined();
  });
});

describe('the chunks of a file', () => {
  /** Whether it counts as changed, if the system describes it so before and after, and 100 bytes are read. */
  async function hasChanged(before, after, isStrict) {
    const name = fileOf(bytes(100));
    let now = before;
    standIn('fstatSync', (real, fd) => Object.assign(real(fd), { size: 100, mtimeMs: 1, ctimeMs: 1 }, now));
    try {
      for await (const _ of chunksOf(name, isStrict)) now = after;
      return false;
    } catch (error) {
      expect(error).toBeInstanceOf(Changed);
      return true;
    }
  }

  const CASES = [
    ['is left alone', {}, {}, false, false],
    ['is cut within one tick of the clock', {}, { size: 99 }, true, true],
    ['is rewritten', {}, { mtimeMs: 2 }, true, true],
    ['is rewritten, and given its old time', {}, { ctimeMs: 2 }, false, true],
    ['grows after its end was read', {}, { size: 101 }, false, true],
    ['is cut, read to that end, and grows again', { size: 101 }, { size: 102 }, true, true],
    ['has no size, as in /proc', { size: 0 }, { size: 0, mtimeMs: 2 }, false, true],
  ];

  test.each(CASES)('end as they should if it %s', async (_, before, after, expected) => {
    expect(await hasChanged(before, after, false)).toBe(expected);
  });

  test.each(CASES)('end as a seal needs if it %s', async (_, before, after, __, expected) => {
    expect(await hasChanged(before, after, true)).toBe(expected);
  });

  test.each([
    [CHUNK - 1, 2],
    [2 * CHUNK, 1],
    [2 * CHUNK + 1, 2],
  ])('make up its %i bytes, and the next is read meanwhile only after a full one', async (size, waits) => {
    const content = Buffer.alloc(size, 'seven b');
    const [name, { mock }] = [fileOf(content), standIn('readSync')];
    const chunks = [];
    for await (const chunk of chunksOf(name)) chunks.push(Buffer.from(chunk));
    expect(Buffer.concat(chunks).equals(content)).toBe(true);
    expect(mock.calls.filter(([, buffer]) => buffer.length === CHUNK)).toHaveLength(waits);
  });
});

test('an input may be as long as its limit, and no longer', async () => {
  const name = fileOf('12345');
  expect([`${await readUpTo(name, 6)}`, `${await readUpTo(name, 5)}`, await readUpTo(name, 4)]).toEqual([
    '12345',
    '12345',
    undefined,
  ]);
});

test('every file is closed, even if its reader stops early', async () => {
  const name = fileOf(Buffer.alloc(3 * CHUNK));
  const [opened, closed] = [standIn('openSync'), standIn('closeSync')];
  readSmall({ name }, false);
  await readUpTo(name, 1);
  expect(opened).toHaveBeenCalledTimes(2);
  expect(closed.mock.calls.flat()).toEqual(opened.mock.results.map(({ value }) => value));
});
