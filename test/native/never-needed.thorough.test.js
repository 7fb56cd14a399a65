// Where the addon cannot be used, the other engines serve in silence, and `hmackit hashes` says why.
// test/releases/addon.test.js does the same for Bun, Deno and other releases of Node.

import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BUILD_ID } from '../../src/engines/generated/calls.ts';
import { hasNative } from '../support/paths.js';
import { nodeHmac } from '../support/reference.js';
import { copyOfPackage, node } from './package-copy.js';

const USE = "console.log(kit.hmac(kit.sha256, 'k', 'm', 'hex'), kit.enginesOf(kit.sha256).join());";
const printed = (engines) => ({ status: 0, stdout: `${nodeHmac('sha256', 'k', 'm')} ${engines}\n`, stderr: '' });

const SCRIPTS = {
  'use.mjs': `import * as kit from './dist/node/index.js'; ${USE}`,
  'use.cjs': `const kit = require('./dist/node/index.cjs'); ${USE}`,
};

function expectOthersToServe(folder, reason, ...flags) {
  for (const script of Object.keys(SCRIPTS)) expect(node(folder, [...flags, script])).toEqual(printed('host,wasm,js'));
  expect(node(folder, [...flags, 'dist/node/cli.js', 'hashes'])).toEqual({
    status: 0,
    stdout: expect.stringMatching(reason),
    stderr: '',
  });
}

const edit = (path, change) => writeFileSync(path, change(readFileSync(path)));

/** As a binary from elsewhere would be, if it were given this one's name along with its size. */
const replacedBy =
  (change) =>
  ({ binary, size }) => {
    edit(binary, change);
    writeFileSync(size, `${readFileSync(binary).length}\n`);
  };

const flipped = (bytes, at) => bytes.with(at, bytes[at] ^ 1);

describe.skipIf(!hasNative)('the addon', () => {
  test('serves in a copy of the package that is whole', () => {
    const { folder } = copyOfPackage(SCRIPTS);
    for (const script of Object.keys(SCRIPTS)) expect(node(folder, [script])).toEqual(printed('native,host,wasm,js'));
  });

  test.each([
    ['is missing', ({ binary }) => rmSync(binary), /no binary/],
    ['has no size file', ({ size }) => rmSync(size), /no binary/],
    ['is empty', ({ binary }) => writeFileSync(binary, ''), /damaged/],
    ['is cut short', ({ binary }) => edit(binary, (bytes) => bytes.subarray(0, bytes.length >> 1)), /damaged/],
    ['has an empty size file', ({ size }) => writeFileSync(size, ''), /damaged/],
    ['is from other sources', replacedBy((bytes) => flipped(bytes, bytes.indexOf(BUILD_ID) + 20)), /another version/],
    // In ELF's header, byte 18 names the processor.
    ['is for another processor', replacedBy((bytes) => flipped(bytes, 18)), /cannot load/],
    ['is for another system', replacedBy((bytes) => Buffer.concat([Buffer.from('MZ'), bytes])), /cannot load/],
  ])('is not needed when its binary %s', (_, damage, reason) => {
    const copy = copyOfPackage(SCRIPTS);
    damage(copy);
    expectOthersToServe(copy.folder, reason);
  });

  test('is never loaded once setEngines has left it out', () => {
    const { folder } = copyOfPackage(SCRIPTS);
    const script = `process.dlopen = () => process.exit(9);
      const kit = require('./dist/node/index.cjs');
      kit.setEngines(['host', 'wasm', 'js']);
      new kit.HmacKey(kit.sha256, 'k').signMany(Array(20).fill('m'));
      const { pbkdf2, pbkdf2Async } = require('./dist/node/kdf.cjs');
      for (const derive of [pbkdf2, pbkdf2Async]) derive(kit.sha256, 'k', { salt: 's', iterations: 1000, length: 8 });
      ${USE}`;
    writeFileSync(join(folder, 'only.cjs'), script);
    expect(node(folder, ['only.cjs'])).toEqual(printed('host,wasm,js'));
  });

  test('is not needed under --no-addons', () =>
    expectOthersToServe(copyOfPackage(SCRIPTS).folder, /--no-addons/, '--no-addons'));

  test.each([
    ['everything', (folder) => [folder]],
    [
      'only the scripts',
      (folder) =>
        ['use.mjs', 'use.cjs', 'package.json', 'dist/node/*', 'dist/kernels/*'].map((path) => join(folder, path)),
    ],
  ])("is not needed under Node's permission model, where it may read %s", (_, pathsIn) => {
    const { folder } = copyOfPackage(SCRIPTS);
    const model = process.allowedNodeEnvironmentFlags.has('--permission')
      ? ['--permission']
      : ['--experimental-permission', '--disable-warning=ExperimentalWarning'];
    expectOthersToServe(
      folder,
      /permission model/,
      ...model,
      ...pathsIn(folder).map((path) => `--allow-fs-read=${path}`),
    );
  });
});
