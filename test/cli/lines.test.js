// A manifest's lines are the same however its bytes arrive.

import { expect, test } from 'vitest';
import { linesOf, MAX_LINE } from '../../src/cli/manifest/lines.ts';
import { range } from '../support/reference.js';

async function read(...chunks) {
  const all = [];
  for await (const lines of linesOf(chunks.map((chunk) => Buffer.from(chunk))))
    all.push(...lines.map(({ number, text }) => `${number} ${text}`));
  return all;
}

const TEXT = '\ufeffone\r\n# note\n\n\ufeff\ufeffzo\ufeffë\rlast\r';
const SAVED = {
  'UTF-8': Buffer.from(TEXT),
  'UTF-16LE': Buffer.from(TEXT, 'utf16le'),
  'UTF-16BE': Buffer.from(TEXT, 'utf16le').swap16(),
};

test.each(Object.entries(SAVED))('%s may be cut anywhere', async (_, saved) => {
  const cuts = range(0, saved.length).map((at) => [saved.subarray(0, at), saved.subarray(at)]);
  for (const chunks of [...cuts, Array.from(saved, (byte) => [byte])])
    expect(await read(...chunks)).toEqual(['1 one', '4 zo\ufeffë', '5 last']);
});

test('one byte is a line, and a byte-order mark inside a line is part of it', async () => {
  expect([await read('a'), await read('a\ufeffb')]).toEqual([['1 a'], ['1 a\ufeffb']]);
});

test('UTF-16 that ends in the middle of a character is refused', async () => {
  await expect(read(SAVED['UTF-16LE'].subarray(0, -1))).rejects.toThrow('ends in the middle of a character');
});

test('a line may have 64 KiB before its end, and a longer one is named', async () => {
  const longest = 'x'.repeat(MAX_LINE);
  expect(await read(`${longest}\r`, '\n')).toEqual([`1 ${longest}`]);
  await expect(read(`a\nb\n${longest}x\n`)).rejects.toThrow('line 3 is over 64 KiB, so this is not a manifest');
});
