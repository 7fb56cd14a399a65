// Hosts and kernels that are made to lie. Whatever they do, every call must still give the right answer.

import crypto from 'node:crypto';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { BUILD_ID, ENCODINGS, Field, Operation } from '../../src/engines/generated/calls.ts';
import { CALL, INNER, KEY, LANE_LENGTHS, MESSAGE, OUTER, RECEIVED, SUM } from '../../src/engines/generated/layout.ts';
import { freshLibrary, tamper } from '../support/fresh.js';
import { hasNative, loadAddon, PATHS } from '../support/paths.js';
import { bytes, hex, nodeHmac, range } from '../support/reference.js';

const { createHash, hash: oneShot, pbkdf2Sync } = crypto;
const MESSAGES = ['m', 'é'.repeat(900), '€\ud800'.repeat(900), bytes(9001).subarray(1), bytes(70_000)];
const BATCH = [...range(0, 39).map((i) => bytes(i, i)), ...range(0, 15).map((i) => bytes(8100, i))];
const SECRETS = ['key', bytes(300)];

const expectedFor = (name) => [
  ...SECRETS.flatMap((secret) => MESSAGES.flatMap((message) => Array(3).fill(nodeHmac(name, secret, message)))),
  ...MESSAGES.map((message) => createHash(name).update(message).digest('hex')),
  ...BATCH.map((message) => nodeHmac(name, 'key', message)),
  hex(pbkdf2Sync('key', 'salt', 300, 70, name)),
];
const EXPECTED = Object.fromEntries(['sha256', 'sha224'].map((name) => [name, expectedFor(name)]));

/** Uses every route, and checks the results. It returns the engines that are left. */
async function expectRight(kit, name = 'sha256') {
  const { pbkdf2 } = await import('../../src/kdf/index.ts');
  const hash = kit[name];
  const everyWay = (secret, message) => [
    kit.hmac(hash, secret, message, 'hex'),
    new kit.HmacKey(hash, secret).sign(message, 'hex'),
    new kit.Hmac(hash, secret, message).clone().digest('hex'),
  ];
  expect([
    ...SECRETS.flatMap((secret) => MESSAGES.flatMap((message) => everyWay(secret, message))),
    ...MESSAGES.map((message) => hash.digest(message, 'hex')),
    ...new kit.HmacKey(hash, 'key').signMany(BATCH, 'hex'),
    hex(pbkdf2(hash, 'key', { salt: 'salt', iterations: 300, length: 70 })),
  ]).toEqual(EXPECTED[name]);
  for (const encoding of ['hex', 'base64', 'base64url']) {
    const [right, other] = ['m', 'n'].map((text) => crypto.createHmac(name, 'key').update(text).digest(encoding));
    const verdicts = [right, other, right.slice(0, -4)].map((tag) => kit.verify(hash, 'key', 'm', tag, encoding));
    expect(verdicts).toEqual([true, false, false]);
  }
  return kit.enginesOf(hash);
}

const fail = () => JSON.parse('');

/** Runs `before` on the memory ahead of each call of one entry point. */
const meddle = (entry, before) => (exports) =>
  exports[entry]
    ? {
        ...exports,
        [entry](...args) {
          before(new Uint8Array(exports.memory.buffer), args);
          exports[entry](...args);
        },
      }
    : exports;

const ignoresAfter = (entry, size) => meddle(entry, (memory) => memory.fill(0, MESSAGE + size, MESSAGE + size + 1));

/** Wrong in the same way however a message is cut, so that the kernel agrees with itself. */
function losesCount(exports) {
  if (!exports.sign) return exports;
  const ending = (entry) => (at, length, blockSize, digestSize) => {
    const whole = length - (length % 64);
    exports.update(at, whole, whole - (whole > 0 ? 32 : 0), blockSize);
    new Uint32Array(exports.memory.buffer, INNER + 32)[0] %= 8192;
    exports[entry](at + whole, length - whole, blockSize, digestSize);
    new Uint8Array(exports.memory.buffer).fill(0, at);
  };
  return { ...exports, sign: ending('sign'), digest: ending('digest') };
}

describe('the js kernel, which is tested on long messages only as they come,', () => {
  async function libraryWith(change) {
    const file = '../../src/engines/generated/javascript.ts';
    vi.doMock(file, async (original) => {
      const kernels = await original();
      return { ...kernels, sha256Js: () => change(kernels.sha256Js()) };
    });
    onTestFinished(() => vi.doUnmock(file));
    const kit = await freshLibrary();
    kit.setEngines(['js']);
    return kit;
  }

  const USES = {
    hmac: (kit, data) => kit.hmac(kit.sha256, 'key', data),
    'a key': (kit, data) => kit.hmac(kit.sha256, data, 'm'),
    digest: (kit, data) => kit.sha256.digest(data),
    'a batch': (kit, data) => new kit.HmacKey(kit.sha256, 'key').signMany([data]),
    'one piece': (kit, data) => new kit.Hmac(kit.sha256, 'key', 'm').update(data).digest(),
    'copies and short pieces': (kit, data) =>
      range(0, data.length / 50).reduce((mac) => mac.clone().update(bytes(50)), new kit.Hmac(kit.sha256, 'key')),
  };
  const FAULTS = [
    ...['sign', 'update', 'digest'].flatMap((entry) =>
      [1100, 8192, 49_000].map((size) => [`in ${entry} after ${size}`, ignoresAfter(entry, size), size]),
    ),
    ['in counting past 8 KiB', losesCount, 8192],
  ];

  test.each(FAULTS)('and is wrong %s, gives no tag from then on', async (_, fault, size) => {
    for (const [name, use] of Object.entries(USES)) {
      const kit = await libraryWith(fault);
      const key = new kit.HmacKey(kit.sha256, 'key');
      expect(key.sign('m', 'hex')).toBe(nodeHmac('sha256', 'key', 'm'));
      expect(() => use(kit, bytes(size + 100)), name).toThrowCode('UNSUPPORTED_HASH', /wrong answer/);
      expect(() => key.sign('m'), name).toThrowCode('UNSUPPORTED_HASH');
      expect(kit.enginesOf(kit.sha256)).toEqual([]);
    }
  });

  test('is given little more than the first messages need, and each test once', async () => {
    const lengths = [];
    const kit = await libraryWith(meddle('sign', (_, [, length]) => lengths.push(length)));
    const testsFor = (size) => {
      lengths.length = 0;
      expect(kit.hmac(kit.sha256, 'key', bytes(size), 'hex')).toBe(nodeHmac('sha256', 'key', bytes(size)));
      return lengths.filter((length) => length > size && length > 1000);
    };
    const sizes = [32, 1000, 1024, 1025, 8000, 8192, 8193, 20_000];
    expect(sizes.map(testsFor)).toEqual([[1024], [], [], [8192], [], [], [49_152], []]);
  });
});

describe('a kernel', () => {
  const ignoresKey = meddle('prepare', (memory) => memory.fill(0, KEY, KEY + 64));

  test.each([
    ['ignores its key', ignoresKey, ['js']],
    ['ignores the end of its key', meddle('prepare', (memory) => memory.fill(0, KEY + 31, KEY + 64)), ['js']],
    ['skips the outer hash', (exports) => (exports.sign ? { ...exports, sign: exports.digest } : exports), ['js']],
    ['gets plain hashes wrong', meddle('digest', (memory) => memory[MESSAGE]++), ['js']],
    ['gets streams wrong', meddle('update', (memory) => memory[INNER]++), ['js']],
    ...['sign', 'update', 'digest'].flatMap((entry) =>
      [1000, 8192, 49_000].map((size) => [
        `ignores a byte after ${size} in ${entry}`,
        ignoresAfter(entry, size),
        ['js'],
      ]),
    ),
    ['counts the bits of a message only up to 2^16', losesCount, ['js']],
    ['throws', meddle('sign', fail), ['js']],
    ['cannot be instantiated', fail, ['js']],
    ['is wrong only with SIMD', (exports, count) => (count === 0 ? ignoresKey(exports) : exports), ['wasm', 'js']],
    ["gets PBKDF2's loop wrong", meddle('iterate', (memory) => memory[SUM + 31]++), ['wasm', 'js']],
    ['mixes up its lanes', meddle('signLanes', (_, args) => args.push(...args.splice(3, 1))), ['wasm', 'js']],
    [
      'ignores the key in its lanes',
      meddle('signLanes', (memory) => memory.fill(0, OUTER, OUTER + 32)),
      ['wasm', 'js'],
    ],
  ])('that %s gives way', async (_, change, engines) => {
    tamper(change);
    const kit = await freshLibrary();
    kit.setEngines(['wasm', 'js']);
    expect(await expectRight(kit)).toEqual(engines);
  });

  test('whose lanes have once been wrong does not use them again', async () => {
    let calls = 0;
    tamper(meddle('signLanes', (memory) => calls++ === 0 && memory[MESSAGE]++));
    const kit = await freshLibrary();
    kit.setEngines(['wasm', 'js']);
    const key = new kit.HmacKey(kit.sha256, 'key');
    for (let i = 0; i < 2000; i++) key.signMany(['a', 'b', 'c', 'd']);
    expect(calls).toBe(1);
  });

  test('that is wrong for one hash of its family still serves the other', async () => {
    tamper(meddle('init', (_, args) => args.fill(0)));
    const kit = await freshLibrary();
    kit.setEngines(['wasm', 'js']);
    expect([await expectRight(kit, 'sha256'), await expectRight(kit, 'sha224')]).toEqual([['wasm', 'js'], ['js']]);
    const { wrongSubjects } = await import('../../src/engines/gate.ts');
    expect(wrongSubjects()).toEqual(['sha224/28 wasm 0', 'sha224/28 wasm 1']);
  });
});

describe.skipIf(!hasNative)('an addon', () => {
  /** Lets `lie` replace each call of the forms whose name matches. */
  const lieInAddon = (lie, only = /./) =>
    vi.spyOn(process, 'dlopen').mockImplementation((addon) => {
      const lying = Object.entries(loadAddon()).map(([name, run]) => [
        name,
        (buffer, done) => {
          const fields = new Int32Array(buffer, CALL);
          const given = Object.fromEntries(Object.entries(Field).map(([field, at]) => [field, fields[at]]));
          const call = () => run(buffer, done);
          return only.test(name) ? lie({ ...given, memory: new Uint8Array(buffer), call }) : call();
        },
      ]);
      addon.exports[BUILD_ID] = Object.fromEntries(lying);
    });

  /** Changes one byte ahead of each call of `name` for which `when` holds. */
  const spoils =
    (name, at, when = () => true) =>
    (it) => {
      if (it.operation === Operation[name] && when(it)) it.memory[at]++;
      return it.call();
    };

  const rewrites = (encoding, change) => (it) =>
    it.operation === Operation.SIGN_TO_TEXT && ENCODINGS[it.encoding] === encoding ? change(it.call()) : it.call();
  const judges = (verdict) => (it) => (it.operation === Operation.VERIFY_TEXT ? verdict(it.call(), it) : it.call());
  /** Accepts a tag in `encoding` that differs from the right one only in what `blur` takes away. */
  const overlooks = (encoding, blur) => (it) => {
    if (it.operation !== Operation.VERIFY_TEXT || ENCODINGS[it.encoding] !== encoding) return it.call();
    const read = (at, length) => Buffer.from(it.memory.subarray(at, at + length));
    const [tag, message] = [`${read(RECEIVED, it.receivedLength)}`, read(MESSAGE, it.length)];
    const right = Buffer.from(nodeHmac('sha256', 'key', message), 'hex').toString(encoding, 0, it.tagLength);
    return it.call() || (tag.length === right.length && blur(tag) === blur(right));
  };
  const isLong = ({ length }) => length > 8000;
  const hasLongLanes = ({ memory }) => new Int32Array(memory.buffer, LANE_LENGTHS)[0] > 8000;

  test.each([
    [
      'starts from a wrong state',
      (it) => [it.call(), it.operation === Operation.INIT && it.memory[INNER]++][0],
      ['js'],
    ],
    ['ignores a prepared key', spoils('PREPARE', KEY), ['js']],
    ['ignores a new key', spoils('SIGN', KEY, ({ isKeyNew }) => isKeyNew), ['js']],
    ['ignores a new key when it writes hex', spoils('SIGN_TO_TEXT', KEY, ({ isKeyNew }) => isKeyNew), ['js']],
    ['gets streams wrong', spoils('UPDATE', INNER), ['js']],
    ['gets plain hashes wrong', spoils('DIGEST', MESSAGE), ['js']],
    ...['SIGN', 'UPDATE', 'DIGEST'].map((name) => [
      `gets only long messages wrong in ${name}`,
      spoils(name, MESSAGE + 7000, isLong),
      ['js'],
    ]),
    [
      'is wrong only where the padding needs a block of its own',
      spoils('SIGN', MESSAGE, ({ length }) => length % 64 > 55),
      ['js'],
    ],
    ['writes hex wrongly', rewrites('hex', (text) => text.toUpperCase()), ['js']],
    ['pads base64 wrongly', rewrites('base64', (text) => text.replace('==', '=')), ['js']],
    ['accepts every tag', judges(() => true), ['js']],
    ['refuses every tag', judges(() => false), ['js']],
    ['gives no verdict', judges(() => undefined), ['js']],
    ...ENCODINGS.map((name, number) => [
      `accepts every tag in ${name}`,
      judges((verdict, { encoding }) => verdict || encoding === number),
      ['js'],
    ]),
    ['accepts the start of a tag', judges((verdict, it) => verdict || it.receivedLength < 42), ['js']],
    ...[0, 16, 32, 48].map((start) => [
      `overlooks the digits from ${start} of a tag`,
      overlooks('hex', (text) => text.slice(0, start) + text.slice(start + 16)),
      ['js'],
    ]),
    ...['base64', 'base64url'].map((encoding) => [
      `overlooks the case of ${encoding}`,
      overlooks(encoding, (text) => text.toLowerCase()),
      ['js'],
    ]),
    ['throws', fail, ['js']],
    ["gets PBKDF2's loop wrong", spoils('ITERATE', SUM), ['native', 'js']],
    ['gets its lanes wrong', spoils('SIGN_LANES', MESSAGE), ['native', 'js']],
    ['gets only long lanes wrong', spoils('SIGN_LANES', MESSAGE + 7000, hasLongLanes), ['native', 'js']],
  ])('that %s gives way', async (_, lie, engines) => {
    const kit = await freshLibrary();
    lieInAddon(lie);
    kit.setEngines(['native', 'js']);
    expect(await expectRight(kit)).toEqual(engines);
  });

  // The first tag that the gate tries has both of base64's signs under SHA-256, but only one under SHA-224.
  describe.each(['sha256', 'sha224'])('for %s', (name) => {
    test.each([
      ['-', '+', 'base64'],
      ['_', '/', 'base64'],
      ['+', '-', 'base64url'],
      ['/', '_', 'base64url'],
    ])('that writes %s for %s in %s gives way', async (wrong, right, encoding) => {
      const kit = await freshLibrary();
      lieInAddon(rewrites(encoding, (text) => text.replaceAll(right, wrong)));
      kit.setEngines(['native', 'js']);
      expect(await expectRight(kit, name)).toEqual(['js']);
    });
  });

  test.skipIf(PATHS.length < 2)('that is wrong on special instructions goes on with the portable ones', async () => {
    const kit = await freshLibrary();
    lieInAddon(fail, /^(?!.* portable )/);
    kit.setEngines(['native']);
    expect(await expectRight(kit)).toEqual(['native']);
  });
});

describe.each([[['host', 'wasm']], [['host', 'js']]])('among %s, a host', (engines) => {
  const whole = (data) => (typeof data === 'string' ? data : new Uint8Array(data.buffer));

  /** Replaces one method of `createHash`'s objects. */
  function lieIn(method, lie) {
    const real = crypto.Hash.prototype[method];
    vi.spyOn(crypto.Hash.prototype, method).mockImplementation(function (...args) {
      return lie((...changed) => real.apply(this, changed), ...args);
    });
  }

  const replace = (name, lie) => vi.spyOn(crypto, name).mockImplementation(lie);

  test.each([
    ['runs another hash in one call', () => replace('hash', (_, ...rest) => oneShot('sha512-256', ...rest))],
    ['runs another hash in streams', () => replace('createHash', () => createHash('sha512-256'))],
    [
      'hashes the whole buffer behind a view',
      () => replace('hash', (name, data, as) => oneShot(name, whole(data), as)),
    ],
    ['streams the whole buffer behind a view', () => lieIn('update', (update, data) => update(whole(data)))],
    ['drops the end of a long chunk', () => lieIn('update', (update, data) => update(data.subarray(0, 20_000)))],
    ['copies a state as a new one', () => lieIn('copy', () => createHash('sha256'))],
    ['cuts digests short', () => lieIn('digest', (digest, as) => digest(as).slice(1))],
    ['throws', () => replace('createHash', fail)],
  ])('that %s gives way', async (_, lie) => {
    const kit = await freshLibrary();
    lie();
    kit.setEngines(engines);
    expect(await expectRight(kit)).toEqual(engines.slice(1));
  });

  test.each([
    ['reads the whole buffer behind a view', (key, salt, ...rest) => pbkdf2Sync(key, whole(salt), ...rest)],
    ['ignores the password', (_, ...rest) => pbkdf2Sync('', ...rest)],
    ['ignores the hash', (...args) => pbkdf2Sync(...args.slice(0, 4), 'sha1')],
    ['gives one block only', (key, salt, count, _, name) => pbkdf2Sync(key, salt, count, 32, name)],
    ['throws', fail],
  ])('whose PBKDF2 %s still serves its hashes', async (_, lie) => {
    const kit = await freshLibrary();
    const spy = replace('pbkdf2Sync', lie);
    kit.setEngines(engines);
    expect(await expectRight(kit)).toEqual(engines);
    expect(spy).toHaveBeenCalledOnce();
  });

  test('whose PBKDF2 is right is asked once for the test, and once for the caller', async () => {
    const kit = await freshLibrary();
    const spy = replace('pbkdf2Sync', pbkdf2Sync);
    kit.setEngines(engines);
    await expectRight(kit);
    expect(spy).toHaveBeenCalledTimes(2);
  });

  test('that has once been wrong is not trusted again, though one that threw is', async () => {
    const kit = await freshLibrary();
    kit.setEngines(engines);
    const hostServes = () => [kit.sha256, kit.sha1].map((hash) => kit.enginesOf(hash).includes('host'));
    replace('createHash', (name) => (name === 'sha256' ? createHash('sha512-256') : fail()));
    expect(hostServes()).toEqual([false, false]);
    vi.restoreAllMocks();
    expect(hostServes()).toEqual([false, true]);
    kit.setEngines(engines);
    expect(hostServes()).toEqual([false, true]);
  });

  test('that begins to refuse gives way, even under a key and a context that are in use', async () => {
    const kit = await freshLibrary();
    kit.setEngines(engines);
    await expectRight(kit);
    const key = new kit.HmacKey(kit.sha256, 'key');
    const [short, long] = ['m', bytes(9000)].map((start) => key.create().update(start));
    const [tail, ...expected] = [bytes(5000), 'm', bytes(9000)].map((part, i, [end]) =>
      i === 0 ? part : nodeHmac('sha256', 'key', Buffer.concat([Buffer.from(part), end])),
    );
    for (const name of ['hash', 'createHash', 'pbkdf2Sync']) replace(name, fail);
    expect([short, long].map((context) => context.update(tail).final('hex'))).toEqual(expected);
    expect(key.verify(tail, nodeHmac('sha256', 'key', tail))).toBe(true);
    expect(await expectRight(kit)).toEqual(engines.slice(1));
  });

  test('that fails partway through a message gives no tag for the rest', async () => {
    const kit = await freshLibrary();
    const chunk = bytes(9000);
    kit.setEngines(engines);
    const context = new kit.Hmac(kit.sha256, 'key', chunk);
    lieIn('update', fail);
    expect(() => context.update(chunk)).toThrowCode('INCOMPLETE', /runtime's sha256 failed/);
    vi.restoreAllMocks();
    expect(() => context.digest()).toThrowCode('INCOMPLETE');
    expect(context.reset().update(chunk).digest('hex')).toBe(nodeHmac('sha256', 'key', chunk));
  });
});

test('a host that ignores the size asked of SHAKE gives way', async () => {
  const kit = await freshLibrary();
  vi.spyOn(crypto, 'createHash').mockImplementation((name) => createHash(name, { outputLength: 32 }));
  expect(kit.enginesOf(kit.shake256(32))).not.toContain('host');
});

test('a host that begins to refuse, with no other engine allowed, gives our own error', async () => {
  const kit = await freshLibrary();
  kit.setEngines(['host']);
  await expectRight(kit);
  for (const name of ['hash', 'createHash']) vi.spyOn(crypto, name).mockImplementation(fail);
  expect(() => kit.hmac(kit.sha256, 'key', 'm')).toThrowCode('UNSUPPORTED_HASH');
});

test('the host is never touched on a release of Bun that may crash', async () => {
  const kit = await freshLibrary();
  const spy = vi.spyOn(crypto, 'createHash');
  vi.spyOn(process, 'versions', 'get').mockReturnValue({ ...process.versions, bun: '1.1.30' });
  expect([kit.enginesOf(kit.sha3_256), spy.mock.calls]).toEqual([['wasm', 'js'], []]);
});
