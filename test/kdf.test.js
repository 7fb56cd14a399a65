import { hkdfSync, pbkdf2Sync } from 'node:crypto';
import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { hashByName, setEngines, sha1, sha256 } from '../src/index.ts';
import { hkdf, hkdfExpand, hkdfExtract, pbkdf2, pbkdf2Async } from '../src/kdf/index.ts';
import { bytes, CASES, ENGINE_SETS, hex, NODE_NAMES, range, SUBJECTS, unhex } from './support/reference.js';

const input = fc.oneof(
  fc.uint8Array({ maxLength: 200, size: 'max' }),
  fc.string({ unit: 'binary', maxLength: 70, size: 'max' }),
);
const anyName = fc.constantFrom(...NODE_NAMES);
const upTo = (max) => fc.integer({ min: 1, max });

/** RFC 5869 §2.3 over a reference HMAC. */
function expandByTheBook(mac, prk, info, length) {
  const blocks = [''];
  while (blocks.join('').length < 2 * length)
    blocks.push(mac(prk, Buffer.concat([unhex(blocks.at(-1)), info, Buffer.of(blocks.length)])));
  return blocks.join('').slice(0, 2 * length);
}

describe.each(ENGINE_SETS.map((engines) => [engines]))('on %s', (engines) => {
  beforeEach(() => setEngines(engines));

  test("HKDF agrees with Node's", () => {
    fc.assert(
      fc.property(anyName, input, input, input, upTo(400), (name, key, salt, info, length) => {
        const [hash, expected] = [hashByName(name), hex(hkdfSync(name, key, salt, info, length))];
        expect(hex(hkdf(hash, key, { salt, info, length }))).toBe(expected);
        expect(hex(hkdfExpand(hash, hkdfExtract(hash, key, salt), { info, length }))).toBe(expected);
      }),
    );
  });

  test("PBKDF2 agrees with Node's", () => {
    const iterations = fc.oneof(upTo(5), fc.constantFrom(63, 64, 256, 257, 258, 514));
    fc.assert(
      fc.property(anyName, input, input, iterations, upTo(140), (name, password, salt, count, length) => {
        expect(hex(pbkdf2(hashByName(name), password, { salt, iterations: count, length }))).toBe(
          hex(pbkdf2Sync(password, salt, count, length, name)),
        );
      }),
    );
  });

  test("the standards' limits are the only ones", () => {
    const { mac } = SUBJECTS.find(({ hash }) => hash === sha256);
    expect(hex(hkdf(sha1, 'key', { length: 255 * 20 }))).toBe(hex(hkdfSync('sha1', 'key', '', '', 255 * 20)));
    expect(hkdf(sha1, 'key', { length: 0 })).toHaveLength(0);
    expect(hex(hkdfExpand(sha256, bytes(32), { info: bytes(100_000), length: 70 }))).toBe(
      expandByTheBook(mac, bytes(32), bytes(100_000), 70),
    );
    expect(hex(pbkdf2(sha256, '', { salt: '', iterations: 1, length: 2 ** 20 }))).toBe(
      hex(pbkdf2Sync('', '', 1, 2 ** 20, 'sha256')),
    );
  });
});

test.each(CASES.filter(({ label }) => label.includes('/')))(
  '$label, which Node cannot derive with, follows the RFCs on $engines',
  ({ hash, engines, mac }) => {
    setEngines(engines);
    const { digestSize } = hash;
    const prk = unhex(mac(new Uint8Array(digestSize), 'key'));
    expect(hex(hkdf(hash, 'key', { info: 'info', length: 2 * digestSize + 1 }))).toBe(
      expandByTheBook(mac, prk, Buffer.from('info'), 2 * digestSize + 1),
    );
    const block = (index) => {
      let u = Buffer.concat([Buffer.from('salt'), Buffer.of(0, 0, 0, index)]);
      return hex(
        range(1, 70).reduce((sum) => {
          u = unhex(mac('password', u));
          return sum.map((byte, i) => byte ^ u[i]);
        }, new Uint8Array(digestSize)),
      );
    };
    expect(hex(pbkdf2(hash, 'password', { salt: 'salt', iterations: 70, length: 2 * digestSize }))).toBe(
      block(1) + block(2),
    );
  },
);

test('anything past a limit, or missing, is refused at once', async () => {
  const good = { salt: 'salt', iterations: 2 ** 40, length: 32 };
  for (const length of [-1, 255 * 32 + 1, 1.5, Number.NaN]) {
    expect(() => hkdf(sha256, 'key', { length })).toThrowCode('OUT_OF_RANGE', /^length/);
    expect(() => hkdfExpand(sha256, bytes(32), { length })).toThrowCode('OUT_OF_RANGE', /^length/);
  }
  expect(() => hkdfExpand(sha256, bytes(31), { length: 1 })).toThrowCode('OUT_OF_RANGE', /^prk/);
  for (const bad of [{ iterations: 0 }, { iterations: 2 ** 53 }, { length: 0 }, { length: 2 ** 20 + 1 }]) {
    expect(() => pbkdf2(sha256, 'p', { ...good, ...bad })).toThrowCode('OUT_OF_RANGE');
    await expect(pbkdf2Async(sha256, 'p', { ...good, ...bad })).toRejectCode('OUT_OF_RANGE');
  }
  for (const name of Object.keys(good))
    expect(() => pbkdf2(sha256, 'p', { ...good, [name]: undefined })).toThrowCode('INVALID_INPUT', `^${name}`);
  for (const call of [
    () => hkdf(sha256, 'key'),
    () => hkdf(undefined, 'key', good),
    () => hkdf(sha256, undefined, good),
    () => pbkdf2(sha256, undefined, good),
  ])
    expect(call).toThrowCode('INVALID_INPUT');
});

describe('pbkdf2Async', () => {
  test.each(ENGINE_SETS.map((engines) => [engines]))(
    'copies its input, and shares the engine with other work, on %s',
    async (engines) => {
      setEngines(engines);
      const [password, salt, progress] = [bytes(20), bytes(16, 1), []];
      const both = [password, 'other'].map((each) =>
        pbkdf2Async(sha256, each, {
          salt,
          iterations: 60_000,
          length: 40,
          onProgress: (done) => each === password && progress.push(done),
        }),
      );
      password.fill(0);
      salt.fill(0);
      expect((await Promise.all(both)).map(hex)).toEqual(
        [bytes(20), 'other'].map((each) => hex(pbkdf2Sync(each, bytes(16, 1), 60_000, 40, 'sha256'))),
      );
      expect(progress).toEqual([...progress].sort((a, b) => a - b));
      expect(progress.at(-1)).toBe(1);
    },
  );

  test("lets a timer abort it, past the host's limit on iterations", async () => {
    const progress = [];
    const options = { salt: 's', iterations: 2 ** 40, length: 32, onProgress: (done) => progress.push(done) };
    await expect(pbkdf2Async(sha256, 'p', { ...options, signal: AbortSignal.timeout(100) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    expect(progress.length > 0 && progress.every((done) => done > 0 && done < 1)).toBe(true);
    await expect(
      pbkdf2Async(sha256, 'p', { ...options, iterations: 1, signal: AbortSignal.abort('why') }),
    ).rejects.toBe('why');
  });
});
