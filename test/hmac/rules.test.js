// The rules of the public interface: what is taken, what is refused, and what never shows.

import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { describe, expect, test, vi } from 'vitest';
import { createHmac } from '../../src/compat/index.ts';
import { Hasher } from '../../src/hasher/index.ts';
import * as kit from '../../src/index.ts';
import { AwsSigner } from '../../src/sigv4/index.ts';
import { github, Webhook } from '../../src/webhooks/index.ts';
import { bytes, ENGINES, hex, NODE_NAMES, nodeHmac, unhex } from '../support/reference.js';

const { Hmac, HmacKey, HmacPool, hmac, hmacInto, sha256, verify } = kit;
const TAG = nodeHmac('sha256', 'key', 'message');

function detached(make) {
  const buffer = new ArrayBuffer(8);
  const value = make(buffer);
  structuredClone(buffer, { transfer: [buffer] });
  return value;
}

describe('input', () => {
  const data = bytes(64);
  const shared = new SharedArrayBuffer(16);
  new Uint8Array(shared).set(data.subarray(8, 24));

  test.each([
    ['a Uint8Array', data.subarray(8, 24)],
    ['a Buffer', Buffer.from(data.buffer, 8, 16)],
    ['a Uint32Array', new Uint32Array(data.buffer, 8, 4)],
    ['a BigInt64Array', new BigInt64Array(data.buffer, 8, 2)],
    ['a DataView', new DataView(data.buffer, 8, 16)],
    ['an ArrayBuffer', data.buffer.slice(8, 24)],
    ['a SharedArrayBuffer', shared],
    ["another realm's array", runInNewContext('Uint8Array.from(data)', { data: data.subarray(8, 24) })],
    ["another realm's buffer", runInNewContext('Uint8Array.from(data).buffer', { data: data.subarray(8, 24) })],
  ])('%s is its underlying bytes', (_, value) => {
    expect(hmac(sha256, value, value, 'hex')).toBe(nodeHmac('sha256', data.subarray(8, 24), data.subarray(8, 24)));
    expect(kit.equal(value, data.subarray(8, 24))).toBe(true);
    expect(data).toEqual(bytes(64));
  });

  test.each([new Uint8Array(0), new Uint16Array(0), new ArrayBuffer(0), new DataView(new ArrayBuffer(0))])(
    'an empty %o is empty',
    (value) => {
      expect(hmac(sha256, 'key', value, 'hex')).toBe(nodeHmac('sha256', 'key', ''));
    },
  );

  test.each([
    [undefined, 'is undefined\\.$'],
    [null, 'is null\\.$'],
    [42, 'is a number\\.$'],
    [[1, 2], 'is an array'],
    [{ length: 2 }, 'is an object'],
    [new Proxy(new Uint8Array(2), {}), 'is an object'],
    [Object.create(Uint8Array.prototype), 'is an object'],
    [detached((buffer) => buffer), 'detached'],
    [detached((buffer) => new Uint8Array(buffer)), 'detached'],
    [detached((buffer) => new Uint16Array(buffer)), 'detached'],
    [detached((buffer) => new DataView(buffer)), 'detached'],
  ])('anything else is refused by name, and harms nothing (%#)', (value, cause) => {
    const key = new HmacKey(sha256, 'key');
    const context = key.create().update('mess');
    const out = new Uint8Array(64);
    const calls = [
      ['key', () => hmac(sha256, value, 'm')],
      ['message', () => hmac(sha256, 'k', value)],
      ['key', () => hmacInto(sha256, value, 'm', out)],
      ['message', () => hmacInto(sha256, 'k', value, out)],
      ['out', () => hmacInto(sha256, 'k', 'm', value)],
      ['key', () => verify(sha256, value, 'm', TAG)],
      ['message', () => verify(sha256, 'k', value, TAG)],
      ['key', () => new HmacKey(sha256, value)],
      ['key', () => new Hmac(sha256, value)],
      ['key', () => new HmacPool(sha256).acquire(value)],
      ['firstChunk', () => new Hmac(sha256, 'k', value)],
      ['message', () => key.sign(value)],
      ['message', () => key.signInto(value, out)],
      ['message', () => key.verify(value, TAG)],
      ['messages\\[1\\]', () => key.signManyInto(['a', value], out)],
      ['chunk', () => context.update(value)],
      ['key', () => context.rekey(value)],
      ['message', () => sha256.digest(value)],
      ['chunk', () => sha256.create().update(value)],
      ['a', () => kit.equal(value, out)],
      ['b', () => kit.equal(out, value)],
      ['bytes', () => kit.encode(value, 'hex')],
    ];
    for (const [name, call] of calls) expect(call).toThrowCode('INVALID_INPUT', `^${name} .*${cause}`);
    expect([key.sign('message', 'hex'), context.update('age').digest('hex'), hex(out)]).toEqual([
      TAG,
      TAG,
      '00'.repeat(64),
    ]);
  });

  test('only a parsed message gets the advice to pass the raw bytes', () => {
    expect(() => hmac(sha256, 'k', { a: 1 })).toThrowCode('INVALID_INPUT', /a string or bytes.*raw bytes/);
    expect(() => hmac(sha256, { a: 1 }, 'm')).toThrowCode('INVALID_INPUT', /is an object\.$/);
    expect(() => kit.equal('a', 'a')).toThrowCode('INVALID_INPUT', /must be a typed array or buffer/);
    expect(() => hmac(kit.shake128, 'k', 'm')).toThrowCode('INVALID_INPUT', /shake128\(32\), but is a function/);
    expect(() => new Hmac(sha256, 'k').update('6d', 'hex')).toThrowCode('INVALID_INPUT', /takes no encoding/);
    const context = new Hmac(sha256, 'k').update('m', 'utf8').update(Buffer.from('!'), 'buffer');
    expect(context.final('hex')).toBe(nodeHmac('sha256', 'k', 'm!'));
  });

  test.each(['sha256', undefined, null, {}, { ...sha256 }])('%o is not a hash', (hash) => {
    expect(() => hmac(hash, 'k', 'm')).toThrowCode('INVALID_INPUT', /^hash .*hashByName/);
  });

  test.each(['\ud800', 'a\udc00b', '\udc00\ud800', `${'x'.repeat(50)}\ud83d`])(
    'a lone surrogate is U+FFFD (%#)',
    (text) => {
      expect(hmac(sha256, text, text, 'hex')).toBe(nodeHmac('sha256', Buffer.from(text), Buffer.from(text)));
    },
  );
});

describe('a received tag', () => {
  const key = new HmacKey(sha256, 'key');
  const verdicts = (...args) => [
    verify(sha256, 'key', 'message', ...args),
    key.verify('message', ...args),
    key
      .create()
      .update('message')
      .verify(...args),
    key.findInvalid(['message'], [args[0]], args[1]).length === 0,
  ];
  const base64 = Buffer.from(TAG, 'hex').toString('base64');
  const base64url = Buffer.from(TAG, 'hex').toString('base64url');

  test.each([
    [TAG],
    [TAG.toUpperCase()],
    [unhex(TAG)],
    [unhex(TAG).buffer],
    [unhex(TAG), 'base64'],
    [base64, 'base64'],
    [base64.slice(0, -1), 'base64'],
    [base64url, 'base64url'],
    [`${base64url}=`, 'base64url'],
  ])('passes in any proper form (%#)', (...args) => {
    expect(verdicts(...args)).toEqual([true, true, true, true]);
  });

  const nextLast = String.fromCharCode(base64.charCodeAt(42) + 1);
  test.each([
    ...[
      undefined,
      null,
      '',
      0,
      true,
      {},
      [...unhex(TAG)],
      [TAG],
      Symbol.iterator,
      new Uint8Array(0),
      detached((buffer) => buffer),
    ].map((tag) => [tag]),
    ...[
      TAG.slice(0, 62),
      TAG.slice(0, 63),
      `${TAG}0`,
      `${TAG}00`,
      ` ${TAG}`,
      `${TAG}\n`,
      `${TAG.slice(0, 62)}==`,
      `${TAG}====`,
      `sha256=${TAG}`,
      base64,
    ].map((tag) => [tag]),
    [unhex(TAG).subarray(0, 31)],
    [unhex(`${TAG}00`)],
    [TAG.replace(/[a-f]/, (digit) => String.fromCharCode(digit.charCodeAt(0) + 256))],
    [`${base64.slice(0, 42)}${nextLast}=`, 'base64'],
    [`${base64}=`, 'base64'],
    [base64url, 'base64'],
    [base64, 'base64url'],
    [TAG, 'base64'],
  ])('gives false, and no error, in any other (%#)', (...args) => {
    expect(verdicts(...args)).toEqual([false, false, false, false]);
  });

  test('cannot choose its own length', () => {
    const short = new HmacKey(sha256, 'key', { tagLength: 10 });
    const context = short.create().update('message');
    expect([short.tagLength, context.tagLength, context.digestSize]).toEqual([10, 10, 32]);
    expect([short.sign('message', 'hex'), hex(short.sign('message')), context.clone().final('hex')]).toEqual(
      Array(3).fill(TAG.slice(0, 20)),
    );
    expect(
      [18, 20, 22, 64].map((end) => [short.verify('message', TAG.slice(0, end)), context.verify(TAG.slice(0, end))]),
    ).toEqual([
      [false, false],
      [true, true],
      [false, false],
      [false, false],
    ]);
    expect([short.signInto('m', new Uint8Array(10)), context.digestInto(new Uint8Array(10))]).toEqual([10, 10]);
    const roomy = new Uint8Array(32);
    short.signInto('m', roomy, 1);
    expect(hex(roomy)).toBe(`00${nodeHmac('sha256', 'key', 'm').slice(0, 20)}`.padEnd(64, '0'));
  });

  test.each([9, 33, 10.5, Number.NaN, -1])('has no tagLength of %d', (tagLength) => {
    expect(() => new HmacKey(sha256, 'key', { tagLength })).toThrowCode('OUT_OF_RANGE', /^tagLength .* 10 to 32/);
  });

  test('is never checked with a digest under 10 bytes', () => {
    const hash = kit.shake128(9);
    const tag = hmac(hash, 'key', 'm');
    expect(() => verify(hash, 'key', 'm', tag)).toThrowCode('OUT_OF_RANGE');
    expect(() => new HmacKey(hash, 'key').verify('m', tag)).toThrowCode('OUT_OF_RANGE');
    expect(() => new HmacKey(hash, 'key').findInvalid(['m'], [tag])).toThrowCode('OUT_OF_RANGE');
    expect(() => new Hmac(hash, 'key', 'm').verify(tag)).toThrowCode('OUT_OF_RANGE');
  });
});

describe('an empty key', () => {
  const tag = nodeHmac('sha256', '', 'm');

  test.each(['', new Uint8Array(0)])('signs, but does not verify (%#)', (empty) => {
    const key = new HmacKey(sha256, empty);
    expect(key.sign('m', 'hex')).toBe(tag);
    const contexts = [
      key.create(),
      key.create().clone(),
      new Hmac(sha256, empty),
      new HmacPool(sha256).acquire(empty),
      new Hmac(sha256, 'k').rekey(empty),
      new Hmac(sha256, 'k').copyFrom(key.create()),
    ];
    const checks = [
      () => verify(sha256, empty, 'm', tag),
      () => key.verify('m', tag),
      () => key.findInvalid([], []),
      ...contexts.map((context) => () => context.update('m').verify(tag)),
    ];
    for (const check of checks) expect(check).toThrowCode('EMPTY_KEY', /unset/);
  });

  test('verifies only from an HmacKey that allows it', () => {
    const key = new HmacKey(sha256, '', { allowEmptyKey: true });
    const contexts = [key.create(), key.create().clone().reset(), new Hmac(sha256, 'k').copyFrom(key.create())];
    expect([key.verify('m', tag), ...contexts.map((context) => context.update('m').verify(tag))]).toEqual([
      true,
      true,
      true,
      true,
    ]);
    expect(() => key.create().rekey('').update('m').verify(tag)).toThrowCode('EMPTY_KEY');
    expect(() => new HmacKey(sha256, '', { allowEmptyKey: 'false' })).toThrowCode('INVALID_INPUT', /^allowEmptyKey/);
  });
});

describe('arguments', () => {
  const key = new HmacKey(sha256, 'key');
  const writers = [
    (out, offset) => hmacInto(sha256, 'key', 'message', out, offset),
    (out, offset) => key.signInto('message', out, offset),
    (out, offset) => key.signManyInto(['message'], out, offset),
    (out, offset) => key.create().update('message').digestInto(out, offset),
  ];

  test.each(writers)('an output needs room at its offset, or nothing is written (%#)', (write) => {
    const out = new Uint8Array(40);
    for (const offset of [9, 40, 2 ** 40])
      expect(() => write(out, offset)).toThrowCode('OUTPUT_TOO_SMALL', `has 40 bytes, but needs ${offset + 32}`);
    for (const offset of [-1, 0.5, Number.NaN, Number.POSITIVE_INFINITY])
      expect(() => write(out, offset)).toThrowCode('OUT_OF_RANGE', /^offset/);
    expect(() => write(out, '1')).toThrowCode('INVALID_INPUT', /^offset must be a number/);
    expect(() => write('text')).toThrowCode('INVALID_INPUT', /^out/);
    expect(hex(out)).toBe('00'.repeat(40));
    expect(write(new DataView(out.buffer, 4), 4)).toBe(32);
    expect(hex(out)).toBe('00'.repeat(8) + TAG);
  });

  test.each(['utf8', 'HEX', '', null, 16])('%o is not an encoding', (encoding) => {
    const context = key.create().update('message');
    const calls = [
      () => hmac(sha256, 'k', 'm', encoding),
      () => verify(sha256, 'k', 'm', TAG, encoding),
      () => key.sign('m', encoding),
      () => key.signMany([], encoding),
      () => context.final(encoding),
      () => sha256.digest('m', encoding),
      () => kit.decode('', encoding),
    ];
    for (const call of calls) expect(call).toThrowCode('INVALID_ENCODING', /'hex', 'base64' or 'base64url'/);
    expect(context.final('hex')).toBe(TAG);
  });

  test.each([null, 16, 'hex', []])('%o is not an object of options', (options) => {
    expect(() => new HmacKey(sha256, 'key', options)).toThrowCode('INVALID_INPUT', /^options must be an object/);
  });

  test('a result owns its buffer', () => {
    for (const tag of [key.sign('a'), hmac(sha256, 'k', 'm'), ...key.signMany(['a', 'b']), key.create().digest()]) {
      expect([tag.constructor, tag.buffer.byteLength]).toEqual([Uint8Array, 32]);
    }
  });

  test('sizes cannot be changed from outside', () => {
    expect(() => Object.assign(key, { tagLength: 1 })).toThrow(TypeError);
    expect(() => Object.assign(sha256, { digestSize: 1 })).toThrow(TypeError);
  });
});

describe('a context', () => {
  test('goes on after each way of reading it, on a message long enough for the host', () => {
    const part = bytes(5000);
    const context = new Hmac(sha256, 'key');
    const reads = [() => context.digest(), () => context.digestInto(new Uint8Array(32)), () => context.verify(TAG)];
    for (const read of reads) {
      context.update(part);
      read();
    }
    expect(context.digest('hex')).toBe(nodeHmac('sha256', 'key', Buffer.concat([part, part, part])));
  });

  test('stays as it was when copied from itself', () => {
    const context = new Hmac(sha256, 'key', 'message');
    expect(context.copyFrom(context).digest('hex')).toBe(TAG);
  });
});

describe('the end of an object', () => {
  test.each([(it) => it.destroy(), (it) => it[Symbol.dispose]()])(
    'a destroyed key refuses everything, and its contexts live on (%#)',
    (end) => {
      const key = new HmacKey(sha256, 'key');
      const context = key.create();
      end(key);
      end(key);
      const out = new Uint8Array(32);
      for (const use of [
        () => key.sign('m'),
        () => key.signInto('m', out),
        () => key.verify('m', TAG),
        () => key.signMany([]),
        () => key.signManyInto([], out),
        () => key.findInvalid([], []),
        () => key.create(),
      ]) {
        expect(use).toThrowCode('DESTROYED');
      }
      expect(context.update('message').digest('hex')).toBe(TAG);
    },
  );

  test.each([(it) => it.destroy(), (it) => it[Symbol.dispose](), (it) => it.final()])(
    'a destroyed context refuses everything (%#)',
    async (end) => {
      const [dead, live] = [new Hmac(sha256, 'key'), new Hmac(sha256, 'key')];
      end(dead);
      expect(() => dead.digest()).toThrowCode('DESTROYED');
      dead.destroy();
      for (const use of [
        () => dead.update('m'),
        () => dead.digest(),
        () => dead.digestInto(new Uint8Array(32)),
        () => dead.verify(TAG),
        () => dead.final(),
        () => dead.clone(),
        () => dead.reset(),
        () => dead.rekey('k'),
        () => dead.copyFrom(live),
        () => live.copyFrom(dead),
      ]) {
        expect(use).toThrowCode('DESTROYED');
      }
      await expect(dead.updateFrom(['m'])).toRejectCode('DESTROYED');
      expect(() => live.copyFrom({})).toThrowCode('INVALID_INPUT', /^other must be an Hmac/);
    },
  );

  test('a destroyed plain state refuses everything', () => {
    const state = sha256.create();
    state.destroy();
    for (const use of [() => state.update('m'), () => state.digest(), () => state.clone(), () => state.reset()])
      expect(use).toThrowCode('DESTROYED');
  });
});

describe('secrets', () => {
  test('do not print', () => {
    const secret = 'A'.repeat(32);
    const key = new HmacKey(sha256, secret);
    const objects = [
      key,
      key.create().update(secret),
      new Hasher(sha256, secret),
      new Webhook(github, secret),
      new AwsSigner({ accessKeyId: 'a', secretAccessKey: secret, sessionToken: secret, region: 'r', service: 's3' }),
      createHmac('sha256', secret),
    ];
    expect(objects.map((each) => inspect(each))).toEqual([
      "HmacKey { hash: 'sha256', tagLength: 32 }",
      "Hmac { hash: 'sha256', tagLength: 32 }",
      "Hasher { hash: 'sha256' }",
      "Webhook { scheme: 'GitHub' }",
      "AwsSigner { region: 'r', service: 's3' }",
      "Hmac { hash: 'sha256' }",
    ]);
    for (const each of [
      ...objects.slice(0, -1),
      sha256.create().update(secret),
      kit.highwayhash256(Buffer.from(secret)),
    ]) {
      const shown =
        inspect(each, { customInspect: false, showHidden: true, getters: true, depth: 9 }) + JSON.stringify(each);
      expect(shown).not.toMatch(/AAAA|65,\s+65|41 41|Int32Array/);
    }
  });

  test('do not show in an error, even in the wrong place', () => {
    const secret = 'hunter2!';
    for (const call of [
      () => hmac(secret, 'k', 'm'),
      () => hmac(sha256, 'k', 'm', secret),
      () => kit.hashByName(secret),
      () => kit.decode(secret, 'base64'),
      () => hmac(sha256, [secret], 'm'),
      () => kit.setEngines([secret]),
    ]) {
      expect(call).toThrow(
        expect.objectContaining({ name: 'HmacError', message: expect.not.stringContaining('hunter') }),
      );
    }
  });

  test("are generated at the digest's size by the platform", () => {
    expect([kit.sha1, kit.sha512].map((hash) => kit.generateKey(hash).length)).toEqual([20, 64]);
    expect(kit.generateKey(sha256)).not.toEqual(kit.generateKey(sha256));
    vi.stubGlobal('crypto', undefined);
    try {
      expect(() => kit.generateKey(sha256)).toThrowCode('NO_RANDOMNESS', /polyfill/);
    } finally {
      vi.unstubAllGlobals();
    }
  });
});

describe('names and engines', () => {
  test("each hash has Node's name, and is found by it", () => {
    for (const name of NODE_NAMES)
      expect([kit[name.replace('-', '_')].name, kit.hashByName(name).name, kit.isSupported(name)]).toEqual([
        name,
        name,
        true,
      ]);
  });

  test.each([
    ['SHA-256', sha256],
    ['SHA2-256', sha256],
    ['sha512/256', kit.sha512_256],
    ['Sha_3 256', kit.sha3_256],
    ['blake2b-512', kit.blake2b512],
    ['keccak256', kit.keccak256],
    ['SHAKE-128/20', kit.shake128(20)],
    ['HighwayHash-256', kit.highwayhash256()],
  ])('%s is found', (name, hash) => {
    expect(kit.hashByName(name)).toBe(hash);
  });

  test.each(['sha257', '', 'shake128', 'shake128-0', 'shake256-1025', 'constructor', 'sha256é'])(
    '%o is unknown',
    (name) => {
      expect(kit.isSupported(name)).toBe(false);
      expect(() => kit.hashByName(name)).toThrowCode('UNSUPPORTED_HASH', /sha256, sha1, /);
    },
  );

  test('SHAKE and HighwayHash check their parameters', () => {
    for (const size of [0, 1025, 1.5, Number.NaN]) expect(() => kit.shake256(size)).toThrowCode('OUT_OF_RANGE');
    for (const size of [0, 31, 33]) expect(() => kit.highwayhash256(new Uint8Array(size))).toThrowCode('OUT_OF_RANGE');
    const salt = kit.highwayhash256.defaultSalt;
    expect([...salt]).toEqual([...Array(32).keys()]);
    const hash = kit.highwayhash256(salt);
    salt.fill(0);
    expect([hash, kit.highwayhash256(kit.highwayhash256.defaultSalt)].map((each) => each.digest('a'))).toEqual(
      Array(2).fill(kit.highwayhash256().digest('a')),
    );
  });

  test('a hash that no allowed engine can run throws, and a message under way finishes', () => {
    const hash = kit.highwayhash256();
    const [key, context] = [new HmacKey(hash, 'key'), new Hmac(hash, 'key', 'mess')];
    const tag = key.sign('message');
    kit.setEngines(['host']);
    expect([kit.enginesOf(hash), kit.isSupported(hash.name), kit.isSupported(7)]).toEqual([[], false, false]);
    for (const use of [
      () => hmac(hash, 'k', 'm'),
      () => key.sign('m'),
      () => key.create(),
      () => new HmacKey(hash, 'k'),
      () => new Hmac(hash, 'k'),
      () => hash.create(),
      () => context.rekey('other'),
      () => context.reset(),
    ]) {
      expect(use).toThrowCode('UNSUPPORTED_HASH');
    }
    expect(context.update('age').digest()).toEqual(tag);
    kit.setEngines();
    expect(key.sign('message')).toEqual(tag);
  });

  test.each(['js', ['gpu'], [undefined], null])('%o is not a list of engines', (engines) => {
    expect(() => kit.setEngines(engines)).toThrowCode('INVALID_INPUT');
    expect(kit.enginesOf(sha256)).toEqual(ENGINES);
  });
});

test('the longest tag is compared at every place, as bytes, as text and in a batch', () => {
  const key = new HmacKey(kit.shake256(kit.MAX_DIGEST_SIZE), 'key');
  const right = Buffer.from(key.sign('message'));
  const verdictsOn = (tag) => [
    key.verify('message', tag),
    key.verify('message', hex(tag)),
    key.findInvalid(['message'], [hex(tag)]).length === 0,
  ];
  expect(verdictsOn(right)).toEqual([true, true, true]);
  expect([...right].flatMap((byte, place) => verdictsOn(right.with(place, byte ^ 1)))).not.toContain(true);
});
