// No call leaves anything of a secret in a buffer. `erasure/watch.js` says how that is seen.

import { createHash, createSecretKey } from 'node:crypto';
import { describe, expect, test, vi } from 'vitest';
import { ENGINE_SETS, ONE_PER_KERNEL, THOROUGH } from '../support/reference.js';
import { ROOT } from '../support/scratch.js';
import { loadLibrary, scansOf, tracesLeftBy } from './erasure/scans.js';

// A new copy of the library, so that the buffers which it makes as it loads are watched too.
vi.resetModules();
const kit = await loadLibrary(`${ROOT}src`);

const HASHES = [...ONE_PER_KERNEL.map(kit.hashByName), kit.sha224, kit.sha384, kit.shake128(333)];

const isQuick = ([name]) => !/^(searches|a defined hash that)/.test(name);
const SCANS = THOROUGH
  ? scansOf(kit, ENGINE_SETS, HASHES)
  : scansOf(kit, ENGINE_SETS.slice(-1), [kit.sha256]).filter(isQuick);

test.each(SCANS)('nothing is left behind by %s', async (_, scan) => {
  expect(await scan()).toEqual([]);
});

describe('the scan catches', () => {
  const expectCaught = async (operation) => expect(await tracesLeftBy(operation, kit)).not.toEqual([]);

  test('a key that was not destroyed', () => expectCaught(({ key }) => void new kit.HmacKey(kit.sha256, key(32))));

  test('one byte in a small shared buffer, long after it was made', async () => {
    const shared = new Uint8Array(4);
    await tracesLeftBy(() => Array.from({ length: 2000 }, () => new Uint8Array(1)), kit);
    await expectCaught(({ key }) => shared.set(key(1)));
  });

  test.each([
    'secret.slice(0)',
    'secret.map((byte) => byte ^ 0x36)',
    'Uint16Array.from(secret)',
    'Buffer.from(secret)',
    'Buffer.concat([secret])',
    'new TextEncoder().encode(String(secret))',
    "createHash('sha256').update(secret).digest()",
    'createSecretKey(secret).export()',
  ])('a copy from %s', (code) => {
    const copy = new Function('secret', 'createHash', 'createSecretKey', `${code}\n//# sourceURL=/src/careless.js`);
    return expectCaught(({ key, own }) => copy(own(new Uint8Array(key(32))), createHash, createSecretKey));
  });
});
