import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hmackit, KEY, ok, shell, trouble } from '../support/cli.js';
import { CAN_BE_DENIED, hmackitAsUser, meddled } from '../support/meddling.js';
import { auditByThePage, withTag } from '../support/seal-reader.js';
import { differs, sealed } from '../support/seals.js';

const FILES = { 'docs/a.txt': 'a', 'lib/b.js': 'b', 'lib.txt': 'c', latest: { link: 'docs' } };

test('a copy anywhere passes, whatever its times and modes, and is judged by itself', () => {
  const script = `cp -r d copy; touch -d 2001-01-01 copy/lib copy/lib.txt; chmod 700 copy/lib/b.js; ln -s copy link
    hmackit audit --key-env THE_KEY "$PWD/link/" --seal s
    echo x > copy/docs/a.txt; touch copy/evil.sh; rm copy/lib/b.js
    cat s | hmackit audit --key-env THE_KEY copy --seal -`;
  expect(shell(sealed(FILES).cwd, script)).toEqual(
    differs(
      'OK: 6 the same',
      'docs/a.txt: CHANGED\nevil.sh: ADDED\nlib/b.js: MISSING',
      'FAILED: 1 changed, 1 added, 1 missing, 4 the same',
    ),
  );
});

test.each([
  ['ln -sfn lib latest', 'latest: CHANGED'],
  ['mv lib.txt ../x; ln -s ../x lib.txt', 'lib.txt: CHANGED'],
  ['mv lib ../x; ln -s ../x lib', 'lib: CHANGED', 'lib/b.js: MISSING'],
  ['rm latest; printf docs > latest', 'latest: CHANGED'],
  ['rm lib.txt; mkfifo lib.txt', 'lib.txt: CHANGED'],
  ['rm lib.txt; mkdir lib.txt; touch lib.txt/x', 'lib.txt: CHANGED', 'lib.txt/x: ADDED'],
  ['printf b > docs/a.txt; printf a > lib/b.js', 'docs/a.txt: CHANGED', 'lib/b.js: CHANGED'],
  ['mkdir lib/empty', 'lib/empty: ADDED'],
  ['touch .first zlast', '.first: ADDED', 'zlast: ADDED'],
  ['rm -r lib*', 'lib: MISSING', 'lib/b.js: MISSING', 'lib.txt: MISSING'],
])('it finds: %s', (change, ...lines) => {
  const { cwd, at, audit, read } = sealed(FILES);
  shell(`${cwd}/d`, change);
  expect(audit('--quiet')).toEqual(differs(...lines));
  expect(auditByThePage(at('d'), read('s'), 'secret')).toEqual(lines.map((line) => line.split(':')[0]).sort());
});

test('--quiet prints nothing if all is the same', () => {
  expect(sealed(FILES, { exclude: ['x'] }).audit('--quiet')).toEqual(ok(''));
});

test.runIf(process.platform === 'linux')('names are compared as bytes, and lookalikes are pointed out', () => {
  const { cwd, audit, reseal } = sealed({ README: '', 'caf\u00e9': '' }, { exclude: ['*.log'] });
  shell(cwd, "touch d/$'\\xff\\e'");
  reseal();
  shell(`${cwd}/d`, "mv README readme; mv caf* cafe\u0301; mv $'\\xff\\e' $'\\xfe\\e'");
  expect(audit('-q')).toEqual(
    differs(
      'README: MISSING\ncafe\u0301: ADDED',
      'caf\u00e9: MISSING (differs from cafe\u0301 only in Unicode form)',
      'readme: ADDED (differs from README only in letter case)',
      '\\\\xfe\\x1b: ADDED\n\\\\xff\\x1b: MISSING',
    ),
  );
  const { status, stdout } = audit('--format', 'json');
  expect([status, ...stdout.trim().split('\n').map(JSON.parse)]).toEqual([
    1,
    { exclude: '*.log' },
    { file: 'README', status: 'MISSING' },
    { file: 'cafe\u0301', status: 'ADDED' },
    { file: 'caf\u00e9', status: 'MISSING', like: 'cafe\u0301', differsIn: 'Unicode form' },
    { file: 'readme', status: 'ADDED', like: 'README', differsIn: 'letter case' },
    { file: '\udcfe\x1b', status: 'ADDED' },
    { file: '\udcff\x1b', status: 'MISSING' },
    { changed: 0, added: 3, missing: 3, unreadable: 0, same: 0 },
  ]);
});

test('it opens nothing that only the seal names, and no file that was added', () => {
  const { cwd, at, read } = sealed({ a: '' });
  const [version, hash, entry] = read('s').split('\n');
  writeFileSync(at('s'), withTag([version, hash, entry.replace(' a ', ' ../d/a ')], 'secret'));
  for (const name of ['d/../d/a', 'd/a']) {
    expect(
      meddled(cwd, ['audit', ...KEY, 'd', '--seal', 's', '-q'], { name, when: 'open', code: 'process.exit(9)' }),
    ).toEqual(differs('../d/a: MISSING', 'a: ADDED'));
  }
});

test.skipIf(!CAN_BE_DENIED).each([
  ['lib', 3],
  ['lib/b.js', 4],
])('an unreadable %s is a failure, and nothing is called missing for it', (name, same) => {
  const { cwd, at } = sealed(FILES);
  rmSync(at('d/lib.txt'));
  chmodSync(at(`d/${name}`), 0);
  const result = hmackitAsUser(cwd, ['audit', ...KEY, 'd', '--seal', 's']);
  chmodSync(at(`d/${name}`), 0o700);
  expect(result).toEqual({
    status: 2,
    stdout: `${name}: UNREADABLE\nlib.txt: MISSING\nFAILED: 1 missing, 1 unreadable, ${same} the same\n`,
    stderr: `hmackit: d/${name}: permission denied\n`,
  });
});

test('a missing folder or seal is a failure, and no difference', () => {
  const { cwd, audit } = sealed(FILES, { exclude: ['x'] });
  expect(hmackit(cwd, ['audit', ...KEY, 'gone', '--seal', 's'])).toEqual(trouble('gone: no such file'));
  expect(audit('--seal', 'gone')).toEqual(trouble('gone: no such file'));
});

test('audit points a manifest to check, and check points a seal to audit', () => {
  const { cwd, audit } = sealed({ a: '' });
  hmackit(cwd, ['sign', ...KEY, '-r', 'd', '--out', 'list']);
  expect(audit('--seal', 'list')).toEqual(trouble("list: is not a seal but a manifest.*'hmackit check'"));
  expect(hmackit(cwd, ['check', ...KEY, 's'])).toEqual(trouble("s: is a seal.*'hmackit audit'"));
});

test('a seal excuses only its own place, and only as a regular file', () => {
  const { cwd, seal, audit } = sealed(FILES);
  expect(seal('--out', 'd/own')).toEqual(ok(''));
  shell(cwd, 'cp d/own s; cp s d/lib.txt; ln -sf ../s d/own');
  expect(audit('--quiet')).toEqual(differs('lib.txt: CHANGED', 'own: CHANGED'));
  expect(audit('--quiet', '--seal', 'd/lib.txt')).toEqual(differs('lib.txt: CHANGED', 'own: CHANGED'));
});

test('a seal on standard input may be large, and may come from a file in the folder', () => {
  const script = `cp s d/moved; yes '    ' | head -1000000 >> d/moved
    hmackit audit --key-env THE_KEY d --seal - < d/moved`;
  expect(shell(sealed(FILES).cwd, script)).toEqual(ok('OK: 6 the same\n'));
});

test.each([
  [['audit', 'd'], '--seal is missing'],
  [['audit', '--seal', 's'], 'the folder is missing'],
  [['seal'], 'the folder is missing'],
  [['seal', 'd', '--exclude', 'x'.repeat(70_000)], 'too long for a line'],
])('a command that cannot be carried out says why: %#', ([verb, ...args], cause) => {
  expect(hmackit(sealed(FILES).cwd, [verb, ...KEY, ...args])).toEqual(trouble(cause));
});

test('outside Windows, a backslash in a target or a pattern is an ordinary character', () => {
  const { seal, read } = sealed({ link: { link: 'a\\b' }, 'x\\y': '', 'x/y': '' }, { exclude: ['x\\y'] });
  expect(seal('--exclude', 'x\\y')).toEqual(ok(read('s')));
});

test('the formats are its own, and the key is no folder', () => {
  const { cwd, audit } = sealed(FILES);
  expect(audit('--format', 'text', '-q')).toEqual(ok(''));
  expect(audit('--format', 'bsd')).toEqual(trouble('text.*json'));
  expect(audit('--seal', 'secret')).toEqual(trouble('never an argument'));
  expect(hmackit(cwd, ['seal', ...KEY, 'secret'])).toEqual(trouble('never an argument'));
});
