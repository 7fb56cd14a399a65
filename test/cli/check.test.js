import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { hmackit, KEY, ok, shell, tagOf, trouble } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const [A, B] = [`${tagOf('1')}  a`, `${tagOf('2')}  bé c`];
const check = (list, ...args) => hmackit(scratch({ a: '1', 'bé c': '2', list }), ['check', ...KEY, 'list', ...args]);

test.each([
  ['clean', `${A}\n${B}\n`],
  ['without a final newline', `${A}\n${B}`],
  ['with a mark, CRLF, comments and blank lines', `\ufeff# note\r\n\r\n${A}\r\n  \r\n  # note\r\n${B}\r\n\r\n`],
  ['in UTF-16LE', Buffer.from(`\ufeff${A}\r\n${B}\r\n`, 'utf16le')],
  ['in UTF-16BE', Buffer.from(`\ufeff${A}\n${B}\n`, 'utf16le').swap16()],
  ['in upper case and binary mode', `${tagOf('1').toUpperCase()} *a\n${B}\n`],
  ['with spaces after the names', `${A}  \n${B}\t\n`],
  ['in base64', `${Buffer.from(tagOf('1'), 'hex').toString('base64')}  a\n${B}\n`],
  ['from either OpenSSL', `HMAC-SHA256(a)= ${tagOf('1')}\nHMAC-SHA2-256(bé c)= ${tagOf('2')}\n`],
  ['from libkcapi', `HMAC(SHA256) (a) = ${tagOf('1')}\n${B}\n`],
  ['from openssl dgst -c', `HMAC-SHA256(a)= ${tagOf('1').replace(/..(?!$)/g, '$&:')}\n${B}\n`],
  ['with right tags under labels that leave out HMAC', `SHA2-256(a)= ${tagOf('1')}\nSHA256 (bé c) = ${tagOf('2')}\n`],
  ['in Latin-1', Buffer.from(`${A}\n${B}\n`, 'latin1')],
  ['in another normal form', `${A}\n${B.normalize('NFD')}\n`],
  ['in BSD and JSON form', `HMAC-SHA256 (a) = ${tagOf('1')}\n${JSON.stringify({ file: 'bé c', tag: tagOf('2') })}\n`],
])('a manifest %s passes', (_, list) => {
  expect(check(list)).toEqual({ status: 0, stdout: 'a: OK\nbé c: OK\n', stderr: '' });
});

test('a mismatch exits 1, and --quiet shows only that', () => {
  expect(check(`${tagOf('changed')}  a\n${B}`, '--quiet')).toEqual({
    status: 1,
    stdout: 'a: FAILED\n',
    stderr: 'hmackit: 1 of 2 tags did not match\n',
  });
});

test('a line cannot weaken the hash or the length', () => {
  const [short, md5] = [`${tagOf('1').slice(0, 20)}  a`, `HMAC-MD5 (a) = ${tagOf('1', 'md5')}`];
  expect([
    check(short).status,
    check(short, '--tag-length', '10').status,
    check(A, '--tag-length', '10').status,
  ]).toEqual([2, 0, 2]);
  expect([check(`${tagOf('1', 'md5')}  a`).status, check(md5, '-a', 'md5').status]).toEqual([2, 0]);
  expect(check(md5)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/line 1 is for another hash than sha256/),
  });
});

test.each([
  'junk',
  'this is junk',
  tagOf('1'),
  '{"file":"a"}',
  `\\${tagOf('1')}  a\\q`,
  'HMAC-SHA256 (a) =',
  `${tagOf('1')}!  a`,
])('the malformed line %o fails, and the rest are checked', (line) => {
  expect(check(`${A}\n${line}\n${B}`, '--ignore-missing')).toEqual({
    status: 2,
    stdout: 'a: OK\nbé c: OK\n',
    stderr: expect.stringMatching(/^hmackit: list: line 2 is not .*\n$/),
  });
});

test('a missing file fails unless it is ignored, but something must be verified', () => {
  const gone = `${tagOf('')}  gone`;
  expect(check(`${gone}\n${A}`)).toEqual({
    status: 2,
    stdout: 'gone: FAILED open or read\na: OK\n',
    stderr: 'hmackit: gone: no such file or directory\n',
  });
  expect(check(`${gone}\n${A}`, '--ignore-missing')).toEqual({ status: 0, stdout: 'a: OK\n', stderr: '' });
  expect(check(gone, '--ignore-missing')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no file was verified/),
  });
  expect(hmackit(scratch(), ['check', ...KEY, '--ignore-missing', 'gone'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no such file/),
  });
});

test('an empty manifest fails, and so at once does an endless line', () => {
  for (const list of ['', '\ufeff\n# only a note\n'])
    expect(check(list)).toEqual({ status: 2, stdout: '', stderr: 'hmackit: list: the manifest is empty\n' });
  expect(hmackit(scratch(), ['check', ...KEY, '/dev/zero'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/line 1 is over 64 KiB/),
  });
  expect([65536, 65537].map((size) => check(`${A}\n${'#'.repeat(size)}\n`).status)).toEqual([0, 2]);
});

test('standard input is read only once', () => {
  const line = `${tagOf('')}  -\n`;
  expect([
    check(line).status,
    check(line + line).status,
    hmackit(scratch(), ['check', ...KEY, '-'], { input: line }).status,
  ]).toEqual([0, 2, 2]);
});

test('names from Windows or in another normal form are found, unless the literal name exists', () => {
  const [nfc, nfd] = ['é', 'é'.normalize('NFD')];
  const folder = scratch({ 'release/a': '1', [`${nfd}/${nfc}`]: '2', 'x\\y': '3', 'x/y': 'other' });
  const input = [
    `${tagOf('changed')}  release\\a`,
    `\\${tagOf('1')}  .\\\\release\\\\/a`,
    `${tagOf('2')} *${nfc}\\${nfd}`,
    `${tagOf('3')}  x\\y`,
  ].join('\r\n');
  const { status, stdout } = hmackit(folder, ['check', ...KEY, '--ignore-missing', '-'], { input });
  expect([status, stdout.normalize()]).toEqual([1, 'release/a: FAILED\n./release//a: OK\né/é: OK\n\\x\\\\y: OK\n']);
});

test.each([
  ['(stdin)= TAG', '-'],
  ['SHA2-256(stdin)= TAG', '-'],
  ['TAG *stdin', '-'],
  ['HMAC-SHA2-256(a\nb\\c)= TAG', '\\a\\nb\\\\c'],
  ['\\TAG *a\\nb\\c', '\\a\\nb\\\\c'],
])("OpenSSL's %j is read", (line, shown) => {
  const folder = scratch({ 'a\nb\\c': 'data', list: `${line.replace('TAG', tagOf('data'))}\n` });
  expect(hmackit(folder, ['check', ...KEY, 'list'], { input: 'data' })).toEqual(ok(`${shown}: OK\n`));
});

describe('the likely cause is named once', () => {
  const plain = (text, hash = 'sha256') => createHash(hash).update(text).digest('hex');
  const both = (write) => `${write('1', 'a')}\n${write('2', 'bé c')}\n`;

  test.each([
    [
      'a wrong key',
      both((data, name) => `${tagOf(`${data}!`)}  ${name}`),
      1,
      /most likely the key or the hash is wrong/,
    ],
    [
      'plain checksums',
      both((data, name) => `${plain(data)}  ${name}`),
      1,
      /the manifest holds plain checksums with no key/,
    ],
    ['sha256sum --tag', both((data, name) => `SHA256 (${name}) = ${plain(data)}`), 2, /line 1 is a plain checksum/],
    ['md5sum --tag', both((data, name) => `MD5 (${name}) = ${plain(data, 'md5')}`), 2, /line 1 is a plain checksum/],
    ['longer tags', both((data, name) => `${tagOf(data, 'sha512')}  ${name}`), 2, /64 bytes long.*pass -a sha512/],
    ['another label', both((data, name) => `HMAC(SHA512) (${name}) = ${tagOf(data, 'sha512')}`), 2, /pass -a sha512/],
    ['comments', `; made on Monday\n// by the build (nightly)\n${A}\n`, 2, /if it is a comment, start it with #/],
    ['another code page', Buffer.from(`${A}\n${B.replace('é', '\x82')}\n`, 'latin1'), 2, /save it as UTF-8/],
    ['a tag alone', tagOf('1'), 2, /a tag alone/],
    ['a tag alone, indented', `  ${tagOf('1')}`, 2, /a tag alone/],
    ['a seal of a later version', 'hmackit seal 10 \n', 2, /is a seal and not a manifest/],
    ['a manifest that lists itself', `${A}\n${tagOf('')}  list\n`, 1, /lists itself.*--out/],
  ])('for %s', (_, list, status, cause) => {
    const result = check(list);
    expect([result.status, result.stderr.split('\n').filter((line) => cause.test(line)).length]).toEqual([status, 1]);
  });

  test('when the check is run from another folder', () => {
    const folder = scratch({ 'release/a': '1', 'release/list': `${A}\n${B}\n` });
    expect(hmackit(folder, ['check', ...KEY, 'release/list'])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/all are missing.*run the check from release\n$/),
    });
  });

  test('for a file that is no manifest, and the good lines among many bad ones are still checked', () => {
    const junk = 'not a manifest\n'.repeat(20_000);
    expect(check(junk).stderr).toMatch(/^.*line 1 is not.*\n.*none of its 20000 lines can be used.*\n$/);
    expect(check(junk + A)).toEqual({
      status: 2,
      stdout: 'a: OK\n',
      stderr: expect.stringMatching(/^.*\n.*lines 2, 3, 4, 5, 6 and 19994 more cannot be used either\n$/),
    });
  });
});

test('each verdict comes before the next line has arrived', () => {
  const writer = `echo '${A}'; read -r first < back; echo "$first" > seen`;
  const script = `mkfifo back; (${writer}) | hmackit check --key-env THE_KEY - > >(cat > back); cat seen`;
  expect(shell(scratch({ a: '1' }), script)).toEqual(ok('a: OK\n'));
});

test('from the wrong folder, a name that is not UTF-8 is not blamed', () => {
  const folder = scratch({ 'd/a': '1', 'd/list': `${A}\n\\${tagOf('2')}  \\xff\n` });
  const { stderr } = hmackit(folder, ['check', ...KEY, 'd/list']);
  expect(stderr).toMatch(/run the check from d\n$/);
  expect(stderr).not.toContain('UTF-8');
});

describe('a line that starts like OpenSSL, and never ends its name, fails the check', () => {
  const unfinished = 'HMAC-SHA256(lost';

  test.each([
    ['before a good line', `${unfinished}\n${A}\n`, 1],
    ['before a good line with a label', `${unfinished}\nHMAC-SHA256(a)= ${tagOf('1')}\n`, 1],
    ['at the end', `${A}\n${unfinished}\n`, 2],
  ])('%s', (_, list, number) => {
    const stderr = expect.stringMatching(`^hmackit: list: line ${number} is not .*\n$`);
    expect(check(list)).toEqual({ status: 2, stdout: 'a: OK\n', stderr });
  });

  test('and swallows no more lines than a path could hold', () => {
    const { status, stderr } = check(`${unfinished}\n${'x'.repeat(4096)}\njunk\n${A}\n`);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/line 1 is not .*\n.*: line 3 cannot be used either\n$/),
    ]);
  });
});

test('a name over two lines ends where its tag comes, and takes no later line with it', () => {
  const folder = scratch({ 'a\nb': '1', list: `HMAC-SHA256(a\nb)= ${tagOf('1')}\njunk\n` });
  expect(hmackit(folder, ['check', ...KEY, 'list'])).toEqual({
    status: 2,
    stdout: '\\a\\nb: OK\n',
    stderr: expect.stringMatching(/^hmackit: list: line 3 is not .*\n$/),
  });
});

test('the name - is standard input, even beside a file of that name', () => {
  const folder = scratch({ '-': 'file', list: `${tagOf('input')}  -\n` });
  expect(hmackit(folder, ['check', ...KEY, 'list'], { input: 'input' })).toEqual(ok('-: OK\n'));
});

test('standard input is used up under any of its names, and another pipe is not', () => {
  const folder = scratch({ list: `${tagOf('')}  -\n` });
  expect(shell(folder, 'echo secret | hmackit check --key-file /dev/stdin list').stderr).toMatch(/only once/);
  expect(shell(folder, 'hmackit check --key-file <(echo secret) list < /dev/null')).toEqual(ok('-: OK\n'));
});

test("a wrong tag for OpenSSL's standard input is a mismatch, and another hash is named", () => {
  expect(check(`SHA2-256(stdin)= ${tagOf('1')}\n`)).toMatchObject({ status: 1, stdout: '-: FAILED\n' });
  expect(check(`SHA2-512(stdin)= ${tagOf('', 'sha512')}\n`).stderr).toMatch(/pass -a sha512/);
});

test('the manifest must be given, and is not the key', () => {
  expect(hmackit(scratch(), ['check', ...KEY])).toEqual(trouble('the manifest is missing'));
  const { status, stderr } = hmackit(scratch(), ['check', ...KEY, 'secret']);
  expect([status, stderr]).toEqual([2, expect.not.stringContaining('secret')]);
});

test.each([`verify --tag ${tagOf('changed')} a`, 'check list'])(
  'a mismatch is no success where the reader of the output has gone: %s',
  (command) => {
    const writer = `read -r < gone; hmackit ${command} --key-env THE_KEY; echo $? > status`;
    const script = `mkfifo gone; (${writer}) | (exec <&-; echo > gone); cat status`;
    expect(shell(scratch({ a: '1', list: `${tagOf('changed')}  a\n` }), script).stdout).toBe('2\n');
  },
);

test('one mismatch may be a changed file, and a manifest that lists only itself is told so', () => {
  expect(check(`${tagOf('changed')}  a\n`).stderr).toMatch(/1 of 1 .*the file has changed, or the key/);
  expect(check(`${tagOf('')}  list\n`).stderr).toMatch(/lists itself/);
  expect(check(`${tagOf('')}  list\n${tagOf('changed')}  a\n`).stderr).toMatch(/most likely the key/);
  expect(check(`${tagOf('')}  list\n${tagOf('changed')}  a\n${B}\n`).stderr).toMatch(/lists itself/);
});
