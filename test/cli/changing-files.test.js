// Files that another program changes while the command is at work.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hmackit, KEY, ok, tagOf, trouble } from '../support/cli.js';
import { meddled } from '../support/meddling.js';
import { scratch } from '../support/scratch.js';

const CONTENT = Buffer.alloc(9 * 2 ** 20, 'content');
const CUT = "fs.truncateSync('f', 6e6)";

describe('a file that is being read', () => {
  test.each([
    ['sign', 'cut', ['f'], CUT],
    ['sign', 'rewritten', ['f'], "fs.writeFileSync('f', 'x', { flag: 'r+' }); fs.utimesSync('f', 1, 1)"],
    ['verify', 'cut', ['f', '--tag', tagOf(CONTENT.subarray(0, 6e6))], CUT],
  ])('gets an error from %s if it is %s', (verb, _, args, code) => {
    expect(meddled(scratch({ f: CONTENT }), [verb, ...KEY, ...args], { name: 'f', when: 'read', code })).toEqual(
      trouble('f: changed while it was being read'),
    );
  });

  test('does not pass check if it is cut', () => {
    const cwd = scratch({ f: CONTENT, list: `${tagOf(CONTENT.subarray(0, 6e6))}  f\n` });
    const { status, stderr } = meddled(cwd, ['check', ...KEY, 'list'], { name: 'f', when: 'read', code: CUT });
    expect([status, stderr]).toEqual([2, expect.stringContaining('f: changed while')]);
  });

  test('is read to its end if it only grows', () => {
    const code = "fs.appendFileSync('f', 'more')";
    expect(meddled(scratch({ f: CONTENT }), ['sign', ...KEY, 'f'], { name: 'f', when: 'read', code })).toEqual(
      ok(`${tagOf(Buffer.concat([CONTENT, Buffer.from('more')]))}  f\n`),
    );
  });
});

test.runIf(process.platform === 'linux')('files in /proc and /sys are read whole, whatever size they claim', () => {
  const names = ['/proc/filesystems', '/proc/crypto', '/sys/devices/system/cpu/online'].filter((name) =>
    existsSync(name),
  );
  const lineOf = (name) => `${tagOf(readFileSync(name))}  ${name}\n`;
  expect(hmackit('/', ['sign', ...KEY, ...names])).toEqual(ok(names.map(lineOf).join('')));
  expect(hmackit('/', ['sign', ...KEY, '-r', '/proc/sys/kernel/random']).stdout).toContain(
    lineOf('/proc/sys/kernel/random/boot_id'),
  );
});

describe('a manifest in the folder does not list', () => {
  const SIGN = ['sign', ...KEY, '-r', 'd', '--out', 'd/sub/list'];
  const LINES = `${tagOf('a')}  d/a\n${tagOf('b')}  d/sub/b\n`;

  test.each([[{}], [{ 'd/sub/list': LINES }]])('what another run puts in its place meanwhile', (old) => {
    const cwd = scratch({ 'd/a': 'a', 'd/sub/b': 'b', rival: LINES, ...old });
    // A run opens its draft after it has looked at the old manifest, and before it walks.
    const code = "fs.renameSync('rival', 'd/sub/list')";
    expect(meddled(cwd, SIGN, { name: /\.hmackit-/, when: 'open', code })).toEqual(ok(''));
    expect(readFileSync(join(cwd, 'd/sub/list'), 'utf8')).toBe(LINES);
  });

  test("another run's unfinished output, and says so", () => {
    const cwd = scratch({ 'd/a': 'a', 'd/sub/b': 'b', 'd/sub/.hmackit-abc123-def456.tmp': '' });
    expect(hmackit(cwd, SIGN)).toEqual({
      ...ok(''),
      stderr: expect.stringMatching(/tmp: skipped.*unfinished output\n$/),
    });
    expect(readFileSync(join(cwd, 'd/sub/list'), 'utf8')).toBe(LINES);
  });
});

test('a manifest lists a file whose name only holds that of unfinished output', () => {
  const names = ['d/.hmackit-abc123-def456.tmp.old', 'd/my.hmackit-abc123-def456.tmp'];
  const cwd = scratch(Object.fromEntries(names.map((name) => [name, 'a'])));
  expect(hmackit(cwd, ['sign', ...KEY, '-r', 'd'])).toEqual(
    ok(names.map((name) => `${tagOf('a')}  ${name}\n`).join('')),
  );
});

test('a manifest does not list what a run left when it was stopped as it copied its output', () => {
  const cwd = scratch({ 'd/a': 'a' });
  meddled(cwd, ['sign', ...KEY, 'd/a', '--out', 'd/list'], {
    name: /\.hmackit-/,
    when: 'read',
    code: 'process.exit(9)',
  });
  expect(hmackit(cwd, ['sign', ...KEY, '-r', 'd'])).toEqual({
    ...ok(`${tagOf('a')}  d/a\n`),
    stderr: expect.stringMatching(/tmp: skipped.*unfinished output\n$/),
  });
});
