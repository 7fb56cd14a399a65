import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { namedHashes } from '../../src/hashes/names.ts';
import { defineHash, highwayhash256, md5, sha1, sha3_256, sha256, sha512, shake128 } from '../../src/index.ts';
import { formatOtpUri, generateSecret, hotp, parseOtpUri, totp, verifyHotp, verifyTotp } from '../../src/otp/index.ts';
import { atAnyPlace, listOf } from '../support/places.js';
import { nodeHmac, range } from '../support/reference.js';

const KEY = Buffer.from('12345678901234567890');
const SECRET = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ';
/** RFC 4226, appendix D. */
const CODES = ['755224', '287082', '359152', '969429', '338314', '254676'];

/** RFC 4226 §5.3, over Node's HMAC. */
function referenceCode(counter) {
  const tag = Buffer.from(nodeHmac('sha1', KEY, Buffer.from(counter.toString(16).padStart(16, '0'), 'hex')), 'hex');
  return String((tag.readUInt32BE(tag[19] & 15) & 0x7fffffff) % 1e6).padStart(6, '0');
}

describe('codes', () => {
  test('are those of RFC 4226 and RFC 6238, leading zeros kept', () => {
    expect(range(0, 5).map((counter) => hotp(KEY, counter))).toEqual(CODES);
    expect([59, 1111111109, 20000000000].map((time) => totp(SECRET, { time, digits: 8 }))).toEqual([
      '94287082',
      '07081804',
      '65353130',
    ]);
    expect([hotp(KEY, 0, { digits: 10 }), hotp(KEY, 2, { digits: 10 })]).toEqual(['1284755224', '0137359152']);
  });

  test.each([2 ** 32, 2 ** 53 - 1, 2n ** 64n - 1n])('follow RFC 4226 for the counter %d', (counter) => {
    expect(hotp(KEY, counter)).toBe(referenceCode(counter));
  });

  test('use the clock by default', () => {
    vi.useFakeTimers({ now: 59_999 });
    const results = [totp(SECRET), verifyTotp(SECRET, CODES[1], { after: null, window: 0 })];
    vi.useRealTimers();
    expect(results).toEqual([CODES[1], { counter: 1 }]);
  });

  test.each([
    SECRET.toLowerCase(),
    SECRET.replace(/..../g, '$& '),
    SECRET.replace(/..../g, '$&-'),
    ` ${SECRET}\r\n`,
    SECRET.replace(/..../g, '$&\u00a0'),
  ])('take a secret as people copy it (%#)', (secret) => {
    expect(hotp(secret, 0)).toBe(CODES[0]);
  });

  test('take base32 of any valid length, padded or not, and nothing else', () => {
    expect(['MZXW6YQ', 'MZXW6YQ=', 'MZXW6YR'].map((secret) => hotp(secret, 0))).toEqual(
      Array(3).fill(hotp(Buffer.from('foob'), 0)),
    );
    for (const secret of ['GEZD0NBV', 'GEZD1NBV', 'G', 'GEZDGNBV1'])
      expect(() => totp(secret)).toThrowCode('INVALID_ENCODING', /^secret/);
    expect(() => totp(undefined)).toThrowCode('INVALID_INPUT', /^secret/);
    expect(() => totp(SECRET, { algorithm: 'SHA256' })).toThrowCode('INVALID_INPUT', /called hash/);
    expect(() => totp(SECRET, { step: 60 })).toThrowCode('INVALID_INPUT', /called period/);
    expect(() => totp(SECRET, { timestamp: 0 })).toThrowCode('INVALID_INPUT', /called time/);
    expect(totp(SECRET, { timestamp: 59_000, time: 59 })).toBe(CODES[1]);
  });

  test('drop the spare bits of a secret of any length, as authenticator apps do', () => {
    expect(totp('JBSWY3DPEHPK3PXPA', { time: 59 })).toBe('996554');
    for (const length of range(2, 32))
      expect(hotp(SECRET.slice(0, length), 0)).toBe(hotp(KEY.subarray(0, (5 * length) >> 3), 0));
  });

  test.each([
    [{ encoding: 'ascii' }, /otp\.md shows for each library.*TextEncoder, may give other codes/],
    [{ encoding: 'hex' }, /decode\(secret, 'hex'\)/],
    [{ epoch: 59_000 }, /pass time, in Unix seconds/],
    [{ hooks: { encodeToken: () => 'ABCDE' } }, /RFC 4226/],
    [{ algorithm: 'SHA-1024' }, /called hash/],
    [{ epoch: 30, time: 89 }, /subtract/],
    [{ t0: 30 }, /subtract/],
    [{ initial_time: 30 }, /subtract/],
    [{ counter: 1 }, /hotp/],
    [{ length: 8 }, /called digits/],
    [{ interval: 60 }, /called period/],
    [{ digest: 'sha256' }, /called hash/],
    [{ _t: 59_000 }, /called time/],
    [{ for_time: 59 }, /called time/],
    [{ algo: 'sha256' }, /called hash/],
    [{ charSet: 'ABCDEFGHJK' }, /digits 0 to 9/],
    [{ strategy: 'hotp' }, /call hotp/],
  ])("refuse another library's %o, and say what to write", (options, advice) => {
    expect(() => totp(SECRET, options)).toThrowCode('INVALID_INPUT', advice);
    expect(() => verifyTotp(SECRET, CODES[1], { after: null, ...options })).toThrowCode('INVALID_INPUT', advice);
  });

  test("let another library's options pass where they change nothing", () => {
    expect(totp(SECRET, { time: 59, encoding: 'base32', epoch: 0, t0: 0, length: 6, interval: 30 })).toBe(CODES[1]);
    expect(totp(new TextEncoder().encode('supersecretvalue'), { time: 59, encoding: 'ascii' })).toBe('202089');
  });

  test.each([
    { epoch: 0 },
    { epoch: 59_000 },
    { timestamp: 59_000, now: new Date(45_000), for_time: 31 },
    { algorithm: 'SHA1', digest: 'Sha-1', hmacAlgorithm: 'HmacSHA1', algo: sha1 },
    { step: 30, interval: '30', length: '6', t0: '0' },
    { skew: 1, drift: [1, 1], epochTolerance: 30, counterTolerance: 5 },
    { counter: 1 },
    { counter: () => 7 },
    { counter: 0, after: 0, afterTimeStep: 0 },
    { counter: '0', after: 0 },
    { counter: 7, type: 'totp' },
    { strategy: 'local', hooks: {} },
    { counter: null, algorithm: null, encoding: null, step: null, epoch: null, skew: null, afterCounter: null },
  ])('let %o pass, which asks for what happens anyway', (options) => {
    vi.useFakeTimers({ now: 59_000 });
    onTestFinished(() => vi.useRealTimers());
    expect(totp(SECRET, options)).toBe(CODES[1]);
    expect(verifyTotp(SECRET, CODES[2], { after: null, ...options })).toEqual({ counter: 2 });
  });

  test("let the caller's reading of the clock pass, though a step has just ended", () => {
    vi.useFakeTimers({ now: 60_001 });
    onTestFinished(() => vi.useRealTimers());
    expect(totp(SECRET, { epoch: 59_999 })).toBe(CODES[2]);
    expect(() => totp(SECRET, { epoch: 57_000 })).toThrowCode('INVALID_INPUT', /pass time/);
  });

  test('refuse a hash or a date in place of the options, unless it is the default', () => {
    for (const call of [() => totp(SECRET, sha256), () => hotp(SECRET, 1, sha256), () => totp(SECRET, new Date(0))])
      expect(call).toThrowCode('INVALID_INPUT', /called hash|is a Date/);
    vi.useFakeTimers({ now: 59_000 });
    onTestFinished(() => vi.useRealTimers());
    expect([totp(SECRET, sha1), totp(SECRET, new Date())]).toEqual([CODES[1], CODES[1]]);
  });

  test('take a time in milliseconds if the period is too', () => {
    expect(totp(SECRET, { time: 1111111109_000, period: 30_000, digits: 8 })).toBe('07081804');
    expect(() => totp(SECRET, { time: 1111111109_000, period: 3600 })).toThrowCode('OUT_OF_RANGE', /milliseconds/);
  });

  test('refuse a time in milliseconds', () => {
    for (const time of [1e12, 1634663272444, 1e13 - 1])
      expect(() => totp(SECRET, { time })).toThrowCode('OUT_OF_RANGE', /is in milliseconds/);
    for (const time of [1e12 - 1, 1e13]) expect(totp(SECRET, { time })).toBe(hotp(SECRET, Math.floor(time / 30)));
  });

  test.each([
    { digits: 5 },
    { digits: 11 },
    { period: 0 },
    { period: 1.5 },
    { time: -1 },
    { time: Number.NaN },
    { time: 1 / 0 },
    { hash: md5 },
  ])('refuse %o', (options) => {
    expect(() => totp(SECRET, options)).toThrowCode('OUT_OF_RANGE');
    expect(() => verifyTotp(SECRET, 'junk', { after: null, ...options })).toThrowCode('OUT_OF_RANGE');
  });

  test.each([-1, 0.5, 2 ** 53, -1n, 2n ** 64n])('refuse the counter %d', (counter) => {
    expect(() => hotp(SECRET, counter)).toThrowCode('OUT_OF_RANGE', /^counter/);
  });

  test("come from new secrets of the hash's size", () => {
    expect(generateSecret()).toMatch(/^[A-Z2-7]{32}$/);
    expect(generateSecret(sha256)).toMatch(/^[A-Z2-7]{52}$/);
    expect(generateSecret()).not.toBe(generateSecret());
  });
});

describe('verifying', () => {
  const accepted = (options) =>
    CODES.map((code) => verifyTotp(SECRET, code, { after: null, time: 75, ...options })?.counter ?? null);

  test('TOTP takes one step either way, and never a step already used', () => {
    expect(accepted({})).toEqual([null, 1, 2, 3, null, null]);
    expect(accepted({ window: 0 })).toEqual([null, null, 2, null, null, null]);
    expect(accepted({ window: 100 })).toEqual([0, 1, 2, 3, 4, 5]);
    expect(accepted({ after: 2 })).toEqual([null, null, null, 3, null, null]);
    expect(accepted({ after: 0, time: 0 })).toEqual([null, 1, null, null, null, null]);
    expect(accepted({ after: 50 })).toEqual(Array(6).fill(null));
  });

  test('TOTP takes a window as [back, ahead]', () => {
    expect(accepted({ window: [1, 0] })).toEqual([null, 1, 2, null, null, null]);
    expect(accepted({ window: [0, 2] })).toEqual([null, null, 2, 3, 4, null]);
    expect(accepted({ window: [100, 0], after: 0 })).toEqual([null, 1, 2, null, null, null]);
    for (const window of [[], [1], [1, 1, 1], [1, '1'], [undefined, 1], null])
      expect(() => accepted({ window })).toThrowCode('INVALID_INPUT', /^window/);
    for (const bad of [-1, 0.5, 101]) {
      expect(() => accepted({ window: [bad, 0] })).toThrowCode('OUT_OF_RANGE', /^window/);
      expect(() => accepted({ window: [0, bad] })).toThrowCode('OUT_OF_RANGE', /^window/);
    }
    expect(() => verifyHotp(SECRET, CODES[0], { counter: 0, window: [0, 1] })).toThrowCode('INVALID_INPUT', /^window/);
  });

  test.each(range(6, 10))('a code of %d digits fails with any digit changed, added or left out', (digits) => {
    // RFC 4226, appendix D, for the counter 1.
    const right = '1094287082'.slice(-digits);
    const verdicts = (code) => [
      verifyHotp(SECRET, code, { digits, counter: 0, window: 2 }),
      verifyTotp(SECRET, code, { digits, after: null, time: 59 }),
    ];
    expect(verdicts(right)).toEqual([{ nextCounter: 2 }, { counter: 1 }]);
    const edits = range(0, digits).flatMap((at) =>
      ['', ...'0123456789'].flatMap((digit) => [0, 1].map((cut) => right.slice(0, at) + digit + right.slice(at + cut))),
    );
    expect(edits.filter((code) => code !== right && verdicts(code).some(Boolean))).toEqual([]);
  });

  describe('where two counters in one window share a code', () => {
    const [early, late] = [2386, 2394];
    const [code, same] = [early, late].map((counter) => referenceCode(counter));

    test.each([
      [early, [0, 8]],
      [2390, 4],
      [late, [8, 0]],
      [2400, 100],
    ])('TOTP at step %d with the window %j takes the later, so the code works once', (step, window) => {
      const verify = (after) => verifyTotp(SECRET, code, { after, window, time: 30 * step });
      expect(same).toBe(code);
      expect([verify(null), verify(early), verify(late)]).toEqual([{ counter: late }, { counter: late }, null]);
    });

    test('HOTP takes the earlier, so it never runs ahead of the token', () => {
      expect(verifyHotp(SECRET, code, { counter: early - 1, window: 10 })).toEqual({ nextCounter: early + 1 });
    });
  });

  test("refuses another library's window or last counter only where it differs from ours", () => {
    for (const options of [{ skew: 0 }, { skew: 2 }, { epochTolerance: 1 }, { epochTolerance: [30, 0] }])
      expect(() => accepted(options)).toThrowCode('INVALID_INPUT', /called window/);
    for (const options of [{ afterTimeStep: 1 }, { afterCounter: 2, after: 1 }, { counter: 5, after: 1 }])
      expect(() => accepted(options)).toThrowCode('INVALID_INPUT', /called after/);
    const verify = (options) => verifyHotp(SECRET, CODES[1], { counter: 1, ...options });
    expect(verify({ skew: 0, counterTolerance: [0, 0], afterCounter: 0 })).toEqual({ nextCounter: 2 });
    for (const options of [{ skew: 1 }, { counterTolerance: [0, 1] }, { afterCounter: 1 }])
      expect(() => verify(options)).toThrowCode('INVALID_INPUT', /^There is no option/);
  });

  test('HOTP looks only ahead, and by default not at all', () => {
    const next = (options) => CODES.map((code) => verifyHotp(SECRET, code, options)?.nextCounter ?? null);
    expect(next({ counter: 2 })).toEqual([null, null, 3, null, null, null]);
    expect(next({ counter: 2, window: 2 })).toEqual([null, null, 3, 4, 5, null]);
  });

  test('takes a code as people type it, and gives null for anything else', () => {
    for (const code of ['755 224', '755-224', ' 755224\n'])
      expect(verifyHotp(SECRET, code, { counter: 0 })).toEqual({ nextCounter: 1 });
    for (const code of [
      755224,
      '75522',
      '7552240',
      '0755224',
      '755225',
      '',
      undefined,
      null,
      ['755224'],
      '75522\u0134',
    ])
      expect(verifyHotp(SECRET, code, { counter: 0 })).toBeNull();
  });

  test('needs its state, a window of at most 100, and a secret', () => {
    for (const options of [undefined, {}, { after: '1' }])
      expect(() => verifyTotp(SECRET, CODES[0], options)).toThrowCode('INVALID_INPUT', /^after/);
    expect(() => verifyHotp(SECRET, CODES[0], {})).toThrowCode('INVALID_INPUT', /^counter/);
    for (const window of [-1, 101]) {
      expect(() => verifyTotp(SECRET, CODES[0], { after: null, window })).toThrowCode('OUT_OF_RANGE', /^window/);
      expect(() => verifyHotp(SECRET, CODES[0], { counter: 0, window })).toThrowCode('OUT_OF_RANGE', /^window/);
    }
    expect(() => verifyTotp(SECRET, CODES[0], { after: Number.NaN })).toThrowCode('OUT_OF_RANGE', /^after/);
    for (const secret of ['', ' - ', new Uint8Array(0)])
      expect(() => verifyTotp(secret, 'junk', { after: null })).toThrowCode('EMPTY_KEY');
  });
});

describe('URIs', () => {
  test('are written with every parameter, and all text escaped', () => {
    expect(formatOtpUri({ type: 'totp', secret: KEY, account: 'zoë@example.com', issuer: 'A&B Ltd' })).toBe(
      `otpauth://totp/A%26B%20Ltd:zo%C3%AB%40example.com?secret=${SECRET}&issuer=A%26B%20Ltd&algorithm=SHA1&digits=6&period=30`,
    );
  });

  test('leave an issuer that has a colon out of the label', () => {
    expect(formatOtpUri({ type: 'totp', secret: KEY, account: 'alice', issuer: 'A:B' })).toMatch(
      /^otpauth:\/\/totp\/alice\?secret=\w+&issuer=A%3AB&/,
    );
  });

  test.each([{ algorithm: 'SHA256' }, { step: 60 }, { encoding: 'ascii' }])('are not written with %o', (foreign) => {
    expect(() => formatOtpUri({ type: 'totp', secret: SECRET, account: 'a', ...foreign })).toThrowCode(
      'INVALID_INPUT',
      /^There is no option/,
    );
  });

  test("are written with another library's option that repeats our default", () => {
    const parts = { type: 'totp', secret: SECRET, account: 'a' };
    expect(formatOtpUri({ ...parts, algorithm: 'SHA1', step: 30, counter: null })).toBe(
      `otpauth://totp/a?secret=${SECRET}&algorithm=SHA1&digits=6&period=30`,
    );
  });

  test('read back the same, whatever the text', () => {
    const text = fc.oneof(fc.string({ unit: fc.constantFrom(...':& +%3Aa/?#=é') }), fc.string({ unit: 'binary' }));
    fc.assert(
      fc.property(
        text,
        text,
        fc.constantFrom(sha1, sha512, sha3_256),
        fc.option(fc.maxSafeNat()),
        (account, issuer, hash, counter) => {
          const parts = {
            secret: SECRET,
            account,
            ...(issuer && { issuer }),
            hash,
            digits: 8,
            ...(counter === null ? { type: 'totp', period: 60 } : { type: 'hotp', counter }),
          };
          expect(parseOtpUri(formatOtpUri(parts))).toStrictEqual(parts);
        },
      ),
      { numRuns: 1000 },
    );
  });

  test.each([
    ['alice', '', undefined, 'alice'],
    ['Big%20Co%3A%20alice', '', 'Big Co', 'alice'],
    ['Big Co: a+b', '&issuer=Big+Co&image=x', 'Big Co', 'a+b'],
    ['a:b:alice', '&issuer=a:b', 'a:b', 'alice'],
    ['Disney+:alice', '&issuer=Disney+', 'Disney+', 'alice'],
    ['A%2BB%20Co%3Aalice', '&issuer=A+B+Co', 'A+B Co', 'alice'],
    ['alice', '&issuer=Big+Canal+', 'Big Canal+', 'alice'],
    ['A+B:alice', '&issuer=A%20B', 'A B', 'alice'],
    // Version 0.1.0 wrote these two.
    ['A%3AB:alice', '&issuer=A%3AB', 'A:B', 'alice'],
    [':%20alice', '&issuer=A', 'A', ' alice'],
    ['Old:alice', '&amp;issuer=New', 'New', 'alice'],
  ])('of others are read: %s', (label, more, issuer, account) => {
    expect(parseOtpUri(` OTPAUTH://TOTP/${label}?secret=mzxw6yq%3D${more}\n`)).toEqual({
      type: 'totp',
      secret: 'MZXW6YQ',
      account,
      issuer,
      hash: sha1,
      digits: 6,
      period: 30,
    });
  });

  test.each([
    [`https://totp/a?secret=${SECRET}`, 'INVALID_INPUT'],
    [`otpauth://motp/a?secret=${SECRET}`, 'INVALID_INPUT'],
    ['otpauth://totp/a', 'INVALID_INPUT'],
    [`otpauth://hotp/a?secret=${SECRET}`, 'INVALID_INPUT'],
    [`otpauth://totp/%ff?secret=${SECRET}`, 'INVALID_INPUT'],
    [`otpauth://totp/a?secret=${SECRET}&secret=AA`, 'INVALID_INPUT'],
    [`otpauth://totp/a?secret=${SECRET}&digits=6e0`, 'INVALID_INPUT'],
    [`otpauth://totp/a?secret=${SECRET}&digits=4`, 'OUT_OF_RANGE'],
    [`otpauth://totp/a?secret=${SECRET}&algorithm=MD5`, 'OUT_OF_RANGE'],
    [`otpauth://totp/a?secret=${SECRET}&algorithm=ROT13`, 'UNSUPPORTED_HASH'],
    [`otpauth://totp/a?secret=${SECRET}1`, 'INVALID_ENCODING'],
  ])('%s is refused, without showing the secret', (uri, code) => {
    expect(() => parseOtpUri(uri)).toThrowCode(code, /^(?!.*GEZD)/);
  });

  test('are written only with a hash that reads back as the same one', () => {
    const write = (hash) => formatOtpUri({ type: 'totp', secret: SECRET, account: 'a', hash });
    const defined = (real, blockSize) =>
      defineHash({ name: 'SHA-256', blockSize, digestSize: 32, create: () => createHash(real) });
    for (const hash of [highwayhash256(new Uint8Array(32)), defined('sha512-256', 64), defined('sha256', 128)])
      expect(() => write(hash)).toThrowCode('UNSUPPORTED_HASH', /reads back as another hash/);
    expect(parseOtpUri(write(highwayhash256(highwayhash256.defaultSalt))).hash).toBe(highwayhash256());
    expect(parseOtpUri(write(defined('sha256', 64))).hash).toBe(sha256);
  });

  test.each(namedHashes().filter(({ digestSize }) => digestSize >= 20))('can name $name', (hash) => {
    const probe = `${hash.blockSize} ${hash.digest('hmackit'.repeat(29), 'hex')}`;
    const fingerprint = createHash('sha1').update(probe).digest('hex').slice(0, 12);
    const write = () => formatOtpUri({ type: 'totp', secret: SECRET, account: 'a', hash });
    expect(write, `src/otp/hash-name.ts needs the fingerprint ${fingerprint}`).not.toThrow();
    expect(parseOtpUri(write()).hash).toBe(hash);
  });

  test('can name a defined SHAKE, if the name holds its size', () => {
    function write(name, real, digestSize) {
      const state = (inner = createHash(real, { outputLength: digestSize })) => ({
        update: (data) => inner.update(data),
        digest: () => inner.digest(),
        copy: () => state(inner.copy({ outputLength: digestSize })),
      });
      const hash = defineHash({ name, blockSize: 168, digestSize, create: () => state() });
      return formatOtpUri({ type: 'totp', secret: SECRET, account: 'a', hash });
    }
    expect(parseOtpUri(write('shake128-40', 'shake128', 40)).hash).toBe(shake128(40));
    expect(parseOtpUri(write('shake128-100', 'shake128', 100)).hash).toBe(shake128(100));
    for (const wrong of [
      ['my-shake128-40', 'shake128', 40],
      ['shake128-40-x', 'shake128', 40],
      ['shake128-40', 'shake128', 32],
      ['shake128-40', 'shake256', 40],
      ['shake128', 'shake128', 20],
      ['constructor', 'shake128', 20],
    ])
      expect(() => write(...wrong)).toThrowCode('UNSUPPORTED_HASH');
  });

  test('are not written from bad parts', () => {
    const good = { type: 'totp', secret: SECRET, account: 'a' };
    for (const bad of [{ type: 'hotp' }, { type: 'x' }, { account: undefined }, { issuer: '\ud800' }])
      expect(() => formatOtpUri({ ...good, ...bad })).toThrowCode('INVALID_INPUT');
    expect(() => formatOtpUri({ ...good, secret: '' })).toThrowCode('EMPTY_KEY');
    expect(() => formatOtpUri({ ...good, hash: shake128(32) })).toThrowCode('UNSUPPORTED_HASH');
  });
});

test('a time that is not a number is refused, though arithmetic would convert it', () => {
  for (const time of ['59', new Date(59_000), null]) {
    expect(() => totp(KEY, { time })).toThrow(/time must be a number of Unix seconds/);
  }
});

test('verifyHotp takes no counter whose successor could be inexact', () => {
  const last = Number.MAX_SAFE_INTEGER - 1;
  const code = hotp(KEY, last);
  expect(verifyHotp(KEY, code, { counter: last - 2, window: 2 })).toEqual({ nextCounter: last + 1 });
  expect(() => verifyHotp(KEY, code, { counter: last - 1, window: 2 })).toThrow(/counter/);
});

test('an empty secret makes codes, though it cannot verify them', () => {
  const tag = Buffer.from(nodeHmac('sha1', '', Buffer.alloc(8)), 'hex');
  expect(Number(hotp('', 0))).toBe((tag.readUInt32BE(tag[19] & 15) & 0x7fffffff) % 1e6);
});

describe('at any place', () => {
  test('in the widest window, a code is found, and not one step outside', () =>
    atAnyPlace(101, (steps) => {
      const now = 2 ** 32 - 50;
      const within = (window, counter) =>
        verifyTotp(KEY, referenceCode(counter), { time: 30 * now, after: null, window });
      expect(verifyHotp(KEY, referenceCode(now + steps), { counter: now, window: 100 })).toEqual({
        nextCounter: now + steps + 1,
      });
      for (const counter of [now - steps, now + steps]) expect(within(100, counter)).toEqual({ counter });
      for (const counter of [now - steps - 1, now + steps + 1]) expect(within(steps, counter)).toBeNull();
    }));

  test('in the range of 64 bits, a counter gives its code', () => {
    const check = (counter) => expect(hotp(KEY, counter)).toBe(referenceCode(counter));
    fc.assert(
      fc.property(fc.bigInt(0n, 2n ** 64n - 1n), (counter) => void check(counter)),
      { numRuns: 20 },
    );
  });

  test("among a URI's unknown parameters, ours are read, with all of a long secret", () =>
    atAnyPlace(300, (place, length) => {
      const secret = SECRET.repeat(length);
      const query = listOf(length, (i) => `x${i}=1`).with(place, `digits=8&secret=${secret}`);
      expect(parseOtpUri(`otpauth://totp/a?${query.join('&')}`)).toMatchObject({ secret, digits: 8 });
    }));
});
