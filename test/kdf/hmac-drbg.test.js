import { createHash, createHmac } from 'node:crypto';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { defineHash, hashByName, setEngines, sha256 } from '../../src/index.ts';
import { HmacDrbg } from '../../src/kdf/index.ts';
import { atAnyPlace } from '../support/places.js';
import { bytes, ENGINES, hex, unhex } from '../support/reference.js';
import { hasVectors, rowsOf } from '../support/vectors.js';

const seed = { entropy: bytes(32), nonce: bytes(16, 1) };
const open = (more) => new HmacDrbg(sha256, { ...seed, ...more });

test.skipIf(!hasVectors).each(ENGINES)("gives NIST's vectors on %s", (engine) => {
  setEngines([engine]);
  const rows = rowsOf('hmac-drbg');
  expect(rows).toHaveLength(448);
  for (const row of rows) {
    const [entropy, nonce, personalization] = [row.entropy, row.nonce, row.personalization].map(unhex);
    const drbg = new HmacDrbg(hashByName(row.hash), { entropy, nonce, personalization });
    if (row.reseed) drbg.reseed(unhex(row.reseed.entropy), unhex(row.reseed.additionalInput));
    const [, output] = row.additionalInputs.map((input) => drbg.generate(row.length, unhex(input)));
    expect(hex(output), row.id).toBe(row.output);
  }
});

test('gives the k of RFC 6979 A.2.5, for P-256 and SHA-256', () => {
  const entropy = unhex('c9afa9d845ba75166b5c215767b1d6934e50c3db36e89b127b8a622b120f6721');
  expect(hex(open({ entropy, nonce: createHash('sha256').update('sample').digest() }).generate(32))).toBe(
    'a6e3c57dd01abe90086538398355dd4c3b17aa873382b0f24d6129493d8aad60',
  );
});

test('gives the k of RFC 6979 A.1.2, whose key has 21 bytes, at the third try', () => {
  const entropy = unhex('009a4d6792295a7f730fc3f2b49cbc0f62e862272f');
  const drbg = open({ entropy, nonce: unhex('01795edf0d54db760f156d0dac04c0322b3a204224') });
  const tries = [1, 2, 3].map(() => BigInt(`0x${hex(drbg.generate(21))}`) >> 5n);
  expect(tries[2]).toBe(0x23af4074c90a02b3fe61d286d5c87f425e6bdd81bn);
});

test('mixes in additional input before and after the output, as §10.1.2.5 says', () => {
  let [K, V] = [Buffer.alloc(32), Buffer.alloc(32, 1)];
  const mac = (...parts) => createHmac('sha256', K).update(Buffer.concat(parts)).digest();
  function update(provided) {
    for (const separator of [0, 1]) {
      K = mac(V, Buffer.of(separator), provided);
      V = mac(V);
    }
  }
  update(Buffer.concat([seed.entropy, seed.nonce, Buffer.from('p')]));
  const drbg = open({ personalization: 'p' });
  // The name of an encoding is refused here, but not as bytes, or inside other text.
  for (const additional of ['a', Buffer.from('hex'), 'not hex', 'hexagon']) {
    update(Buffer.from(additional));
    V = mac(V);
    expect(hex(drbg.generate(32, additional))).toBe(hex(V));
    update(Buffer.from(additional));
  }
});

test("holds to the standard's limits, and a refused call changes nothing", () => {
  const drbg = open();
  for (const length of [-1, 0.5, 65_537]) expect(() => drbg.generate(length)).toThrowCode('OUT_OF_RANGE', /^length/);
  expect(() => drbg.reseed(bytes(13))).toThrowCode('OUT_OF_RANGE', /^entropy/);
  expect(() => drbg.generate(1, 7)).toThrowCode('INVALID_INPUT', /^additionalInput/);
  expect(hex(drbg.generate(65_536))).toBe(hex(open().generate(65_536)));

  for (const entropy of ['', bytes(13)]) expect(() => open({ entropy })).toThrowCode('OUT_OF_RANGE', /^entropy/);
  expect(() => open({ entropy: bytes(14), nonce: bytes(6) })).toThrowCode('OUT_OF_RANGE', /^nonce/);
  const split = open({ entropy: bytes(21).subarray(0, 14), nonce: bytes(21).subarray(14) });
  expect(split.generate(8)).toEqual(open({ entropy: bytes(21), nonce: '' }).generate(8));
  for (const name of ['entropy', 'nonce'])
    expect(() => open({ [name]: undefined })).toThrowCode('INVALID_INPUT', `^${name}`);
});

test.each([
  () => new HmacDrbg({ hash: sha256, ...seed }),
  () => new HmacDrbg(sha256, seed.entropy, seed.nonce),
  () => new HmacDrbg(sha256, seed, 'personalization'),
  () => open({ pers: 'a' }),
  () => open({ additionalInput: 'a' }),
  () => open({ entropy: hex(seed.entropy), entropyEnc: 'hex' }),
  () => open({ nonceEnc: 'utf8-bom' }),
  () => open({ nonceEnc: 'cesu-utf8' }),
  () => open({ predResist: true }),
  () => open({ minEntropy: 512 }),
  () => open({ hash: 'sha512' }),
  () => open().generate(32, 'hex'),
  () => open().generate(32, 'utf8'),
  () => open().generate(32, 'base64'),
  () => open().generate(32, undefined, bytes(4)),
  () => open().reseed(hex(seed.entropy), 'hex'),
  () => open().reseed(seed.entropy, undefined, bytes(4)),
])('refuses a call that was written for another library: %s', (call) => expect(call).toThrowCode('INVALID_INPUT'));

test('lets pass an option that changes nothing', () => {
  const same = {
    seed: seed.entropy,
    pers: '',
    entropyEnc: 'utf8',
    nonceEnc: 'UTF-8',
    persEnc: null,
    predResist: false,
  };
  expect(open(same).generate(8)).toEqual(open().generate(8));
});

test('is destroyed by `using`', () => {
  const drbg = open();
  drbg[Symbol.dispose]();
  expect(() => drbg.generate(1)).toThrowCode('DESTROYED');
});

test('prints no secret, and throws once destroyed', () => {
  const drbg = open();
  expect([inspect(drbg, { showHidden: true }), JSON.stringify(drbg)]).toEqual(["HmacDrbg { hash: 'sha256' }", '{}']);
  drbg.destroy();
  expect(() => drbg.generate(1)).toThrowCode('DESTROYED');
  expect(() => drbg.reseed(seed.entropy)).toThrowCode('DESTROYED');
});

test.each([
  ['fails', () => JSON.parse(''), /JSON/],
  ['destroys it', (drbg) => drbg.destroy(), /destroyed/],
])('gives nothing more after its hash %s partway', (_, mischief, error) => {
  let step;
  const create = () => {
    step?.();
    return createHash('sha256');
  };
  const drbg = new HmacDrbg(defineHash({ name: 'defined', blockSize: 64, digestSize: 32, create }), seed);
  expect(drbg.generate(40)).toEqual(open().generate(40));
  step = () => mischief(drbg);
  expect(() => drbg.generate(40)).toThrow(error);
  step = undefined;
  expect(() => drbg.generate(40)).toThrowCode('DESTROYED');
});

test('every place of a long input counts', () =>
  atAnyPlace(20_000, (place, length) => {
    const zeros = new Uint8Array(length);
    const outputsOf = (input) => [open({ personalization: input }).generate(16), open().generate(16, input)].map(hex);
    expect(new Set([zeros, zeros.with(place, 1)].flatMap(outputsOf)).size).toBe(4);
  }));
