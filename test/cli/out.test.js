import { chmodSync, chownSync, lstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isManifest } from '../../src/cli/manifest/recognise.ts';
import { CLI, hmackit, KEY, ok, shell, tagOf, trouble } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const SIGN = 'hmackit sign --key-env THE_KEY';
const LINE = `${tagOf('x')}  f\n`;
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

describe('sign --out', () => {
  const contents = (folder) =>
    Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

  test('leaves itself out, whether it is new, met in a folder or named', () => {
    const folder = scratch({ f: 'x' });
    for (const [files, name] of [
      ['-r .', './f'],
      ['-r .', './f'],
      ['*', 'f'],
    ]) {
      expect(shell(folder, `hmackit sign --key-env THE_KEY --out list ${files}`)).toEqual(ok(''));
      expect(contents(folder)).toEqual({ f: 'x', list: `${tagOf('x')}  ${name}\n` });
    }
  });

  test('writes a long manifest whole, through a link, and keeps the mode', () => {
    const folder = scratch({ f: 'x', list: 'old', link: { link: 'list' } });
    chmodSync(join(folder, 'list'), 0o660);
    expect(hmackit(folder, ['sign', ...KEY, '--out', 'link', ...Array(2500).fill('f')])).toEqual(ok(''));
    expect(contents(folder).list).toBe(`${tagOf('x')}  f\n`.repeat(2500));
    expect([statSync(join(folder, 'list')).mode & 0o777, lstatSync(join(folder, 'link')).isSymbolicLink()]).toEqual([
      0o660,
      true,
    ]);
  });

  test.each([
    ['a file cannot be read', 'hmackit sign --key-env THE_KEY --out old f gone', /old: not written/],
    ['it is the key', 'hmackit sign --key-file old --out ./old f', /is the key file/],
    ['it is the key, on standard input', 'hmackit sign --key-file - --out old f < old', /is the key file/],
    ['it is a file to sign', 'hmackit sign --key-env THE_KEY --out old old f', /not a manifest/],
    ['its folder is missing', 'hmackit sign --key-env THE_KEY --out no/list f', /no\/list: no such file/],
    ['it is a folder', 'hmackit sign --key-env THE_KEY --out . f', /is a folder/],
  ])('changes nothing if %s', (_, script, cause) => {
    const folder = scratch({ f: 'x', old: 'some words' });
    expect(shell(folder, script)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(cause) });
    expect(contents(folder)).toEqual({ f: 'x', old: 'some words' });
  });

  test('leaves nothing behind if it is killed', () => {
    const folder = scratch({ f: 'x', old: 'kept' });
    // Opening the pipe for writing returns only once the command has got as far as reading it.
    shell(
      folder,
      `mkfifo p; "${process.execPath}" "${CLI}" sign --key-env THE_KEY --out old f p & exec 3> p; kill -9 $!; wait; rm p`,
    );
    expect(contents(folder)).toEqual({ f: 'x', old: 'kept' });
  });
});

describe('sign --out, with a file that the run reads', () => {
  const DATA = 'Acknowledgements are due\n';

  test.each([
    ['by its name', `${SIGN} d/data --out d/data`],
    ['in a folder', `${SIGN} -r d --out d/data`],
    ['by a link to it', `ln -s d/data link; ${SIGN} -r d --out link`],
    ['by a link in a folder', `mkdir e; ln -s ../d/data e/link; ${SIGN} -r e --out d/data`],
    ['by a hard link', `ln d/data hard; ${SIGN} -r d --out hard`],
    ['as standard input', `${SIGN} --out d/data < d/data`],
    ['by the name of a descriptor', `${SIGN} /dev/fd/3 --out d/data 3< d/data`],
    ['as the body of a delivery', `${SIGN} --provider github d/data --out d/data`],
    ['as a body on standard input', `${SIGN} --provider github --out d/data < d/data`],
    ['and writes through a descriptor', `${SIGN} d/data --out /dev/fd/3 3<> d/data`],
    ['from a pipe', `mkfifo p; ${SIGN} p --out p`],
  ])('%s, leaves it as it was', (_, script) => {
    const folder = scratch({ 'd/data': DATA, 'd/other': '' });
    expect(shell(folder, script)).toEqual(trouble('not a manifest'));
    expect(read(folder, 'd/data')).toBe(DATA);
  });

  test('does not empty a manifest that is all there is to sign', () => {
    const folder = scratch({ list: LINE });
    expect(shell(folder, `${SIGN} list --out list`)).toEqual(trouble('only file to sign'));
    expect(read(folder, 'list')).toBe(LINE);
  });

  test("takes no word for a tag, even where the run's own tags are as long", () => {
    const folder = scratch({ data: DATA, f: 'x' });
    const script = `${SIGN} --tag-length 12 --encoding base64 data f --out data`;
    expect(shell(folder, script)).toEqual(trouble('not a manifest'));
  });

  test('replaces a manifest of short tags that an earlier run wrote', () => {
    const folder = scratch({ f: 'x' });
    const script = `${SIGN} -r . --tag-length 10 --encoding base64url --out list && ${SIGN} -r . --out list && cat list`;
    expect(shell(folder, script)).toEqual(ok(`${tagOf('x')}  ./f\n`));
  });

  test('replaces a manifest of short tags like its own, whose files are all gone', () => {
    const short = Buffer.from(tagOf('x'), 'hex').toString('base64url', 0, 16);
    const folder = scratch({ f: 'x', list: `${short}  gone\n` });
    const script = `${SIGN} -r . --tag-length 16 --encoding base64url --out list && cat list`;
    expect(shell(folder, script)).toEqual(ok(`${short}  ./f\n`));
  });

  const tag = tagOf('x');
  const base64 = (hash, size) => Buffer.from(tagOf('x', hash), 'hex').toString('base64', 0, size);
  const judge = (text) => isManifest(join(scratch({ text }), 'text'), 32);

  test.each([
    `# note\r\n\r\n${LINE}\\${tag} *a\\nb`,
    `${tagOf('x', 'md5')}  f\n${tag.slice(0, 20)}  f\n${base64('sha1')}  f\n${base64('sha256', 16)}  f\n`,
    `${base64('sha384')}  f\n`,
    `${'w'.repeat(43)}=  f\n${base64('sha256')}  f\n`,
    `HMAC-SHA1 (f) = ${tagOf('x', 'sha1')}\n{"file":"f","hash":"md5","tag":"${tagOf('x', 'md5')}"}\n`,
  ])('takes %j for a manifest', async (text) => {
    expect(await judge(text)).toBe(true);
  });

  test.each([
    'Acknowledgements  page 3\n',
    'AcknowledgementsAndThanksTo  Bob\n',
    `${LINE}Acknowledgements  page 3\n`,
    `${tag} is the token for staging\n`,
    '# A title\n\n## And only headings\n',
    '\n',
    `${tag}\n`,
    `${tagOf('x', 'sha1')} A line of git's log\n`,
    '89014103211118510720  A long number\n',
    'deadbeef  Too short\n',
    `SHA1 (f) = ${tagOf('x', 'sha1')}\n`,
    '{"file":"a.jpg","tag":"Acknowledgements"}\n',
    `${LINE}and a note\n`,
  ])('takes %j for other data', async (text) => {
    expect(await judge(text)).toBe(false);
  });

  test('reads a manifest to its end before replacing it', async () => {
    for (const end of ['a note', '#'.repeat(70_000)]) expect(await judge(LINE.repeat(5000) + end)).toBe(false);
  });
});

describe('sign --out, with a name that is not a plain file', () => {
  test('writes through a descriptor, at its place in the file', () => {
    const folder = scratch({ f: 'x', log: 'kept\n', link: { link: '/dev/stdout' } });
    const script = [
      `${SIGN} f --out /dev/stdout >> log`,
      `${SIGN} f --out link >> log`,
      `${SIGN} f --out /dev/stderr 2>> log`,
      `{ echo a >&3; ${SIGN} f --out /dev/fd/3; echo b >&3; } 3> three`,
    ];
    expect(shell(folder, script.join('\n'))).toEqual(ok(''));
    expect([read(folder, 'log'), read(folder, 'three')]).toEqual([`kept\n${LINE.repeat(3)}`, `a\n${LINE}b\n`]);
  });

  test('writes through a pipe or a device', () => {
    const script = [
      `mkfifo p; cat p & ${SIGN} f --out p; wait`,
      `${SIGN} f --out >(cat) | cat`,
      `${SIGN} f --out /dev/null`,
    ];
    expect(shell(scratch({ f: 'x' }), `set -e\n${script.join('\n')}`)).toEqual(ok(LINE + LINE));
  });

  test.runIf(process.platform === 'linux')("writes through a name in /proc, its own or the shell's", () => {
    const folder = scratch({ f: 'x', log: 'kept\n' });
    const script = `exec 3>> log; ${SIGN} f --out /proc/self/fd/3; ${SIGN} f --out /proc/$$/fd/3; cat log`;
    expect(shell(folder, script)).toEqual(ok(`kept\n${LINE}${LINE}`));
  });

  test.runIf(process.platform === 'linux')('fails where the lines would be lost', () => {
    const folder = scratch({ f: 'x' });
    // Node's own descriptors come first, and are of several kinds.
    const outs = ['/dev/fd/3', '/dev/fd/5', '/dev/fd/8', '/dev/fd/99', '/dev/stdin < f', '/dev/stderr 2> /dev/full'];
    expect(shell(folder, outs.map((out) => `${SIGN} --text x --out ${out}; echo $?`).join('\n')).stdout).toBe(
      '2\n'.repeat(outs.length),
    );
    expect(read(folder, 'f')).toBe('x');
  });

  test('follows a dangling link, and leaves it out of a folder', () => {
    const folder = scratch({ 'd/f': 'x', 'd/link': { link: 'next' }, 'd/next': { link: '../list' } });
    expect(shell(folder, `${SIGN} -r ./d --out d/link`)).toEqual(ok(''));
    expect(read(folder, 'list')).toBe(`${tagOf('x')}  ./d/f\n`);
    expect(lstatSync(join(folder, 'd/link')).isSymbolicLink()).toBe(true);
  });

  test('takes .. after a link as the system does', () => {
    const folder = scratch({ f: 'x', 'a/b/c': '', 'a/f': 'old', link: { link: 'a/b' } });
    expect(shell(folder, `${SIGN} f --out link/../f`)).toEqual(ok(''));
    expect([read(folder, 'f'), read(folder, 'a/f')]).toEqual(['x', LINE]);
  });
});

test.runIf(process.getuid?.() === 0)("sign --out keeps the old file's owner", () => {
  const folder = scratch({ f: 'x', list: 'old' });
  chownSync(join(folder, 'list'), 1234, 5678);
  expect(shell(folder, `${SIGN} f --out list`)).toEqual(ok(''));
  expect(statSync(join(folder, 'list'))).toMatchObject({ uid: 1234, gid: 5678, size: LINE.length });
});
