import { expect, test } from 'vitest';
import { hmackit, KEY, tagOf } from '../support/cli.js';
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
