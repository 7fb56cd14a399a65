import { chmodSync, existsSync, linkSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hmackit, KEY, ok, shell, trouble } from '../support/cli.js';
import { CAN_BE_DENIED, hmackitAsUser, meddled } from '../support/meddling.js';
import { differs, sealed } from '../support/seals.js';

const FILES = { a: '1', 'sub/b': '2' };

describe('a seal in its own folder', () => {
  test('passes, and is the same when it is made again', () => {
    const { seal, audit, read } = sealed(FILES);
    expect(seal('--out', 'd/sub/own')).toEqual(ok(''));
    const first = read('d/sub/own');
    expect(first).toMatch(/\nfile sub\/b \w+\nseal sub\/own\ntag /);
    expect(audit('--seal', 'd/sub/own')).toEqual(ok('OK: 3 the same\n'));
    expect([seal('--out', 'd/sub/../sub/own'), read('d/sub/own')]).toEqual([ok(''), first]);
  });

  test.each([
    ['b', 'd/sub/b'],
    ['sub', 'd/sub/b'],
    ['sub', 'way/b'],
  ])('replaces only a seal where %s is excluded, and --out is %s', (pattern, out) => {
    const { seal, at, read } = sealed(FILES);
    symlinkSync(at('d/sub'), at('way'), 'junction');
    const run = (to) => seal('--exclude', pattern, '--out', to);
    expect(run(out)).toMatchObject({ status: 2, stderr: expect.stringContaining('in the folder and not a seal') });
    expect(read(out)).toBe('2');
    writeFileSync(at(out), read('s'));
    writeFileSync(at('outside'), 'x');
    expect([run(out), run('outside')]).toEqual([ok(''), ok('')]);
  });

  test('leaves out no other seal, no file of the same name, and no link to itself', () => {
    const { seal, audit, at, read } = sealed({ 'sub/own': 'x', link: { link: 'own' } });
    writeFileSync(at('d/own'), read('s'));
    linkSync(at('d/own'), at('d/older'));
    expect(seal('--out', 'd/own')).toEqual(ok(''));
    expect(read('d/own')).toMatch(/\nlink link own\nfile older \w+\nseal own\nfolder sub\nfile sub\/own \w+\n/);
    rmSync(at('d/older'));
    linkSync(at('d/own'), at('d/newer'));
    expect(audit('--seal', 'd/own', '-q')).toEqual(differs('newer: ADDED', 'older: MISSING'));
  });

  test('lets nothing else hide in its place when a copy of it is used', () => {
    const { seal, audit, at, read } = sealed(FILES);
    const older = read('s');
    seal('--out', 'd/own');
    writeFileSync(at('s'), read('d/own').replaceAll('\n', '\r\n'));
    expect(audit()).toEqual(ok('OK: 3 the same\n'));
    for (const content of [older, `${read('s')}evil\n`]) {
      writeFileSync(at('d/own'), content);
      expect(audit('-q')).toEqual(differs('own: CHANGED'));
    }
    rmSync(at('d/own'));
    expect(audit()).toEqual(ok('OK: 3 the same\n'));
    mkdirSync(at('d/own'));
    expect(audit('-q')).toEqual(differs('own: CHANGED'));
  });

  test('may be moved in, or written and read by the shell', () => {
    const script = `mv s d/m; hmackit audit --key-env THE_KEY d --seal d/m; rm d/m
      cd d; hmackit seal --key-env THE_KEY . > own; hmackit audit --key-env THE_KEY . --seal - < own`;
    expect(shell(sealed(FILES).cwd, script)).toEqual(ok('OK: 3 the same\n'.repeat(2)));
  });
});

describe('seal writes nothing', () => {
  test('for a folder that is empty, all excluded, missing, or a file', () => {
    const { cwd, at, seal, read } = sealed(FILES);
    const old = read('s');
    mkdirSync(at('empty'));
    const sealOf = (...args) => hmackit(cwd, ['seal', ...KEY, ...args]);
    expect(sealOf('empty')).toEqual(trouble('empty: is empty'));
    expect(sealOf('empty', '--out', 'empty/own')).toEqual(trouble('empty: is empty'));
    expect(seal('--exclude', '*', '--out', 's')).toEqual(trouble('nothing that is not excluded'));
    expect(sealOf('gone', '--out', 's')).toEqual(trouble('gone: no such file'));
    expect(sealOf('d/a', '--out', 's')).toEqual(trouble('d/a: not a directory'));
    expect([read('s'), readdirSync(at('empty'))]).toEqual([old, []]);
  });

  test('over the key file, or over a file in the folder that is not a seal', () => {
    const { cwd, seal, read } = sealed(FILES);
    expect(seal('--out', 'd/a')).toEqual(trouble('d/a: is a file in the folder and not a seal'));
    expect(hmackit(cwd, ['seal', '--key-file', 'd/a', 'd/sub', '--out', 'd/a'])).toEqual(trouble('is the key file'));
    expect(read('d/a')).toBe('1');
  });

  const refusal = (name, cause) => ({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(new RegExp(`^hmackit: ${name}: ${cause}.*\nhmackit: no seal was written.*\n$`)),
  });

  test.skipIf(!CAN_BE_DENIED).each(['d/sub', 'd/sub/b'])('if %s cannot be read', (name) => {
    const { cwd, at } = sealed(FILES);
    chmodSync(at(name), 0);
    const result = hmackitAsUser(cwd, ['seal', ...KEY, 'd']);
    chmodSync(at(name), 0o700);
    expect(result).toEqual(refusal(name, 'permission denied'));
  });

  test.each([
    ['is cut', 'read', "fs.truncateSync('d/big', 5)", 'changed while'],
    ['grows', 'read', "fs.appendFileSync('d/big', 'x')", 'changed while'],
    ['is rewritten', 'read', "fs.writeFileSync('d/big', 'x', { flag: 'r+' })", 'changed while'],
    ['is removed', 'open', "fs.rmSync('d/big')", 'no such file'],
    ['becomes a link', 'open', "fs.rmSync('d/big'); fs.symlinkSync('a', 'd/big')", '.*symbolic link'],
    ['becomes a pipe', 'open', "require('child_process').execSync('rm d/big; mkfifo d/big')", 'changed while'],
  ])('if a file %s meanwhile', (_, when, code, cause) => {
    const { cwd, at } = sealed({ a: '1', big: Buffer.alloc(2 ** 19) });
    // The first opening only finds that the file is not small.
    const result = meddled(cwd, ['seal', ...KEY, 'd', '--out', 'new'], { name: 'd/big', when, nth: 2, code });
    expect([result, existsSync(at('new'))]).toEqual([refusal('d/big', cause), false]);
  });

  test("beside another run's unfinished output, which an audit does not pass over", () => {
    const { at, seal, audit } = sealed(FILES);
    const draft = 'sub/.hmackit-abc123-def456.tmp';
    writeFileSync(at(`d/${draft}`), '');
    expect(seal()).toEqual(refusal(`d/${draft}`, "is another run's"));
    expect(audit('-q')).toEqual(differs(`${draft}: ADDED`));
  });
});

test('a link or a folder may be named like unfinished output', () => {
  const { seal, read } = sealed({ '.hmackit-abc123-def456.tmp': { link: 'x' }, '.hmackit-abc123-aaa456.tmp/a': '' });
  expect(seal()).toEqual(ok(read('s')));
});

test('what is excluded is part of the seal, and audit prints it', () => {
  const exclude = ['*.log', 'sub/c?', 'café\n', 'out/'];
  const { at, seal, audit, read } = sealed({ ...FILES, 'sub/x.log': '', 'sub/c1/deep': '', 'out/o': '' }, { exclude });
  expect(seal(...exclude.flatMap((pattern) => ['--exclude', pattern]))).toEqual(ok(read('s')));
  rmSync(at('d/sub/c1'), { recursive: true });
  for (const name of ['.log', 'sub/x.log', 'sub/café\n', 'c1', 'sub/out']) writeFileSync(at(`d/${name}`), 'new');
  expect(audit()).toEqual(
    differs(
      'excluding *.log\nexcluding sub/c?\nexcluding café\\n\nexcluding out/',
      'c1: ADDED\nsub/out: ADDED\nFAILED: 2 added, 3 the same',
    ),
  );
  expect(seal('--exclude', '**/a')).toEqual(trouble('does not take \\*\\*'));
});

test('spaces and tabs that a paste leaves at the ends of lines do not alter a seal', () => {
  const { at, audit, read } = sealed({ 'a ': '1', link: { link: 'a ' } });
  writeFileSync(at('pasted'), `${read('s').replaceAll('\n', ' \t \r\n')}  \n`);
  expect(audit('--seal', 'pasted')).toEqual(ok('OK: 2 the same\n'));
});
