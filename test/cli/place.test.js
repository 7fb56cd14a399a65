import { closeSync, linkSync, openSync, realpathSync, renameSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Place } from '../../src/cli/files/place.ts';
import { standIn } from '../support/file-system.js';
import { scratch } from '../support/scratch.js';

/** Gives the paths in a new folder. */
function folder() {
  const top = realpathSync(scratch({ 'in/out': 'x', 'in/other': '', 'in/link': { link: 'out' }, 'apart/out': '' }));
  return (name) => join(top, name);
}

function descriptorOf(path) {
  const fd = openSync(path);
  onTestFinished(() => closeSync(fd));
  return fd;
}

test('a place is known by its folder and its name, before there is a file', () => {
  const at = folder();
  const place = new Place(at('in/new'));
  expect(['in', 'apart'].map((name) => place.mayBeIn(at(name)))).toEqual([true, false]);
  expect(['in', '.', 'apart'].map((name) => place.isUnder(at(name)))).toEqual([true, true, false]);
  expect(['in/new', 'apart/new', 'in/out'].map((name) => place.isFile(at(name)))).toEqual([true, false, false]);
});

test('a file with one name is known under another spelling, and not through a link', () => {
  const at = folder();
  const place = new Place(at('in/out'));
  expect([place.mayBeIn(at('apart')), place.isFile(at('in/link'))]).toEqual([false, false]);
  renameSync(at('in/out'), at('in/OUT'));
  expect(['in/OUT', 'in/other'].map((name) => place.isFile(at(name)))).toEqual([true, false]);
});

test('a hard link may be in any folder, and is another file', () => {
  const at = folder();
  linkSync(at('in/out'), at('apart/twin'));
  const place = new Place(at('in/out'));
  expect([place.mayBeIn(at('apart')), place.isFile(at('apart/twin'))]).toEqual([true, false]);
});

test('what is no regular file is looked for nowhere', () => {
  const at = folder();
  expect(new Place(at('in')).mayBeIn(at('.'))).toBe(false);
});

describe('a descriptor', () => {
  test.runIf(process.platform === 'linux')('has the path that it was opened by, while that leads to it', () => {
    const at = folder();
    const fd = descriptorOf(at('in/out'));
    expect(new Place(fd).path).toBe(at('in/out'));
    unlinkSync(at('in/out'));
    expect(new Place(fd).path).toBeUndefined();
  });

  test('is known by its file alone, in any folder, where the system gives no path', () => {
    const at = folder();
    standIn('readlinkSync', (real) => real(at('missing')));
    const place = new Place(descriptorOf(at('in/out')));
    expect([place.isIn(at('in')), place.isUnder(at('.')), place.mayBeIn(at('apart'))]).toEqual([false, false, true]);
    expect(['in/out', 'apart/out'].map((name) => place.isFile(at(name)))).toEqual([true, false]);
  });
});
