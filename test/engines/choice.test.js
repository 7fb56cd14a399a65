// Which engine runs. What happens when one is wrong is in gate.test.js.

import crypto from 'node:crypto';
import fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { freshLibrary, tamper } from '../support/fresh.js';
import { bytes, ENGINES, nodeHmac, range } from '../support/reference.js';

const useEverything = (kit) => {
  const key = new kit.HmacKey(kit.sha256, 'key');
  return [
    ...key.signMany(['m', 'm', 'm', 'm'], 'hex'),
    key.create().update('m').final('hex'),
    key.sign(bytes(9000), 'hex'),
  ];
};
const EXPECTED = [...Array(5).fill(nodeHmac('sha256', 'key', 'm')), nodeHmac('sha256', 'key', bytes(9000))];

test('a short message stays on wasm, and a long one goes to the host', async () => {
  const kit = await freshLibrary();
  kit.setEngines(['host', 'wasm', 'js']);
  const key = new kit.HmacKey(kit.sha256, 'key');
  const spies = [vi.spyOn(crypto, 'hash'), vi.spyOn(crypto, 'createHash')];
  const hostCalls = (use) => {
    for (const spy of spies) spy.mockClear();
    use();
    return spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
  };
  expect([
    hostCalls(() => key.sign(bytes(32))),
    hostCalls(() => key.create().update('a').update('b').digest()),
  ]).toEqual([0, 0]);
  for (const size of [4000, 100_000])
    expect(
      Math.min(
        hostCalls(() => key.sign(new Uint8Array(size))),
        hostCalls(() => key.create().update(new Uint8Array(size)).digest()),
      ),
    ).toBeGreaterThan(0);
});

test('a message in pieces goes to the engine that suits the whole of it', async () => {
  const kit = await freshLibrary();
  kit.setEngines(['host', 'wasm']);
  kit.enginesOf(kit.sha256);
  const spies = [vi.spyOn(crypto, 'hash'), vi.spyOn(crypto.Hash.prototype, 'update')];
  for (const start of [() => new kit.Hmac(kit.sha256, 'key'), () => new kit.HmacKey(kit.sha256, 'key').create()]) {
    const usesHost = (count) => {
      for (const spy of spies) spy.mockClear();
      range(1, count)
        .reduce((context) => context.update(new Uint8Array(100)), start())
        .digest();
      return spies.some(({ mock }) => mock.calls.length > 0);
    };
    expect([1, 5, 6, 40, 100].map(usesHost)).toEqual([false, false, true, true, true]);
  }
});

test('a context that is used again follows setEngines', async () => {
  const sign = vi.fn();
  tamper((exports) => ({ ...exports, sign: sign.mockImplementation(exports.sign) }));
  const kit = await freshLibrary();
  kit.setEngines(['wasm']);
  const context = new kit.Hmac(kit.sha256, 'key', 'old');
  kit.setEngines(['js']);
  sign.mockClear();
  expect(context.reset().update('m').digest('hex')).toBe(nodeHmac('sha256', 'key', 'm'));
  expect(sign).not.toHaveBeenCalled();
});

test("after setEngines(['js']), nothing touches WebAssembly, the host or the addon", async () => {
  const touched = vi.fn();
  vi.stubGlobal('WebAssembly', new Proxy({}, { get: touched }));
  const kit = await freshLibrary();
  const spies = ['hash', 'createHash'].map((name) => vi.spyOn(crypto, name));
  vi.spyOn(process, 'dlopen').mockImplementation(touched);
  kit.setEngines(['js']);
  const tags = useEverything(kit);
  expect([
    kit.enginesOf(kit.sha256),
    touched.mock.calls,
    ...spies.map((spy) => spy.mock.calls.filter(([name]) => name === 'sha256')),
  ]).toEqual([['js'], [], [], []]);
  expect(tags).toEqual(EXPECTED);
});

test('on the host, no derived key and no digest of a long key passes through a string', async () => {
  const kit = await freshLibrary();
  const { hkdf, hkdfExtract, pbkdf2 } = await import('../../src/kdf/index.ts');
  const spies = [vi.spyOn(crypto, 'hash'), vi.spyOn(crypto.Hash.prototype, 'digest')];
  kit.setEngines(['host']);
  const long = new Uint8Array(5000);
  const tag = kit.hmac(kit.sha256, long, 'm');
  const secrets = [
    hkdfExtract(kit.sha256, long),
    hkdf(kit.sha256, long, { length: 32 }),
    pbkdf2(kit.sha256, 'p', { salt: 's', iterations: 1, length: 32 }),
    kit.sha256.digest(long),
  ];
  const strings = spies.flatMap((spy) => spy.mock.results.map(({ value }) => value));
  const passed = (value) => strings.includes(Buffer.from(value).toString('latin1'));
  // A tag may, which shows that the check can see it.
  expect([tag, ...secrets].map(passed)).toEqual([true, false, false, false, false]);
});

test('with the host left out, a batch of long messages still runs in lanes', async () => {
  const signLanes = vi.fn();
  tamper((exports) =>
    exports.signLanes ? { ...exports, signLanes: signLanes.mockImplementation(exports.signLanes) } : exports,
  );
  const kit = await freshLibrary();
  kit.setEngines(['wasm']);
  const [key, message] = [new kit.HmacKey(kit.sha256, 'key'), bytes(4096)];
  key.signMany(['m', 'm', 'm', 'm']);
  signLanes.mockClear();
  expect(key.signMany(Array(8).fill(message), 'hex')).toEqual(Array(8).fill(nodeHmac('sha256', 'key', message)));
  expect(signLanes).toHaveBeenCalledTimes(2);
});

test('a message under way finishes after setEngines has left it no engine', async () => {
  const kit = await freshLibrary();
  const { createHmac } = await import('../../src/compat/index.ts');
  const [whole, inPieces, copied] = range(1, 3).map(() => createHmac('sha256', 'key').update('a'));
  const context = new kit.Hmac(kit.sha256, 'key', 'a');
  kit.setEngines([]);
  const ended = [whole, inPieces.update('b'), copied.copy().update('b'), context.update('b')];
  expect(ended.map((each) => each.digest('hex'))).toEqual(
    ['a', 'ab', 'ab', 'ab'].map((message) => nodeHmac('sha256', 'key', message)),
  );
});

test('a missing binary is looked for once, and one that could not be opened is looked for again', async () => {
  for (const [code, looks] of [
    ['ENOENT', 1],
    ['EMFILE', 3],
  ]) {
    const kit = await freshLibrary();
    const stat = vi.spyOn(fs, 'statSync').mockImplementation(() => {
      throw Object.assign(new Error(code), { code });
    });
    for (const hash of [kit.sha1, kit.sha256, kit.md5]) kit.hmac(hash, 'key', 'm');
    expect(stat).toHaveBeenCalledTimes(looks);
    stat.mockRestore();
  }
});

const overflow = () => overflow() + 1;

describe('trouble that passes is not remembered:', () => {
  test('an engine that could not load is tried again by enginesOf', async () => {
    let isFull = true;
    tamper((exports) => (isFull ? overflow() : exports));
    const kit = await freshLibrary();
    kit.setEngines(['wasm', 'js']);
    expect(kit.enginesOf(kit.sha1)).toEqual(['js']);
    isFull = false;
    expect(kit.enginesOf(kit.sha1)).toEqual(['wasm', 'js']);
  });

  test('the only engine serves the very next call', async () => {
    let isFull = true;
    tamper((exports) => (isFull ? overflow() : exports));
    const kit = await freshLibrary();
    kit.setEngines(['wasm']);
    expect(() => kit.hmac(kit.sha1, 'key', 'm')).toThrowCode('UNSUPPORTED_HASH');
    isFull = false;
    expect(kit.hmac(kit.sha1, 'key', 'm', 'hex')).toBe(nodeHmac('sha1', 'key', 'm'));
  });

  test('where another engine has taken its place, it is tried again only after setEngines', async () => {
    let [isFull, tries] = [true, 0];
    const sign = vi.fn();
    tamper((exports) => {
      tries++;
      return isFull ? overflow() : { ...exports, sign: sign.mockImplementation(exports.sign) };
    });
    const kit = await freshLibrary();
    kit.setEngines(['wasm', 'js']);
    const key = new kit.HmacKey(kit.sha1, 'key');
    isFull = false;
    for (let i = 0; i < 5000; i++) key.sign('m');
    expect([tries, sign.mock.calls.length]).toEqual([1, 0]);
    kit.setEngines(['wasm', 'js']);
    kit.enginesOf(kit.sha1);
    sign.mockClear();
    expect([key.sign('m', 'hex'), sign.mock.calls.length]).toEqual([nodeHmac('sha1', 'key', 'm'), 1]);
  });
});

describe('a context whose new key could not be set has no key:', () => {
  const LONG = bytes(200);

  function expectNoKey(context) {
    for (const use of ['reset', 'digest', 'clone', 'final', 'verify'])
      expect(() => context[use](), use).toThrowCode('INCOMPLETE', /no key.*rekey/);
    expect(() => context.update('m')).toThrowCode('INCOMPLETE');
    expect(context.rekey('new').update('m').digest('hex')).toBe(nodeHmac('sha256', 'new', 'm'));
  }

  test('after copyFrom', async () => {
    const kit = await freshLibrary();
    kit.setEngines(['host']);
    const [context, other] = [new kit.Hmac(kit.sha256, 'key'), new kit.Hmac(kit.sha256, 'other', LONG)];
    vi.spyOn(crypto.Hash.prototype, 'copy').mockImplementationOnce(overflow);
    expect(() => context.copyFrom(other)).toThrow();
    expectNoKey(context);
  });

  test('after rekey, though not after it has refused to copy a broken context', async () => {
    let broken = false;
    const breakable = (run) => (typeof run === 'function' ? (...args) => (broken ? overflow() : run(...args)) : run);
    tamper((exports) => Object.fromEntries(Object.entries(exports).map(([name, run]) => [name, breakable(run)])));
    const kit = await freshLibrary();
    kit.setEngines(['wasm']);
    const [context, other] = [new kit.Hmac(kit.sha256, 'key'), new kit.Hmac(kit.sha256, 'other')];
    broken = true;
    expect(() => other.update(LONG)).toThrow(RangeError);
    expect(() => context.copyFrom(other)).toThrowCode('INCOMPLETE');
    broken = false;
    expect(context.update('m').digest('hex')).toBe(nodeHmac('sha256', 'key', 'm'));
    broken = true;
    expect(() => context.rekey(LONG)).toThrow();
    broken = false;
    expectNoKey(context);
  });
});

test('one setting holds for every copy of the library in a thread', async () => {
  const [first, second] = [await freshLibrary(), await freshLibrary()];
  const dlopen = vi.spyOn(process, 'dlopen');
  first.setEngines(['js']);
  expect([second.enginesOf(second.sha256), dlopen.mock.calls]).toEqual([['js'], []]);
  second.setEngines(['wasm']);
  expect(first.enginesOf(first.sha256)).toEqual(['wasm']);
});

// Bun 1.2 stops before a final lone surrogate.
test.each(ENGINES)('on %s, an encoder that stops early cuts no key and no message', async (engine) => {
  const kit = await freshLibrary();
  const { encodeInto } = TextEncoder.prototype;
  vi.spyOn(TextEncoder.prototype, 'encodeInto').mockImplementation(function (text, into) {
    return encodeInto.call(this, text.replace(/[\ud800-\udbff]$/, ''), into);
  });
  kit.setEngines([engine]);
  for (const size of [1, 21, 63, 64, 700, 16_383, 16_384, 40_000]) {
    const text = `${'m'.repeat(size)}\ud800`;
    const key = new kit.HmacKey(kit.sha256, text);
    expect([
      kit.hmac(kit.sha256, text, text, 'hex'),
      key.create().update(text).final('hex'),
      ...key.signMany(Array(16).fill(text), 'hex'),
    ]).toEqual(Array(18).fill(nodeHmac('sha256', text, text)));
    expect(key.verify(text, key.sign(text.slice(0, -1)))).toBe(false);
  }
});

test.each(['prepare', 'update', 'sign'])('a call that is cut short in %s does not spoil the next', async (name) => {
  let broken = false;
  tamper((exports) => ({ ...exports, [name]: (...args) => (broken ? overflow() : exports[name](...args)) }));
  const kit = await freshLibrary();
  kit.setEngines(['wasm']);
  kit.enginesOf(kit.sha256);
  broken = true;
  expect(() => kit.hmac(kit.sha256, bytes(64), bytes(60_000))).toThrow(RangeError);
  broken = false;
  expect(useEverything(kit)).toEqual(EXPECTED);
});
