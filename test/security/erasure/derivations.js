// KBKDF, HMAC_DRBG, each route of pbkdf2Async, and compat's derivations. `core.js` describes their form.

import { ok, rejects, throws } from 'node:assert';
import { createHash } from 'node:crypto';
import { promisify } from 'node:util';

const drbgOf = ({ kit, hash, key, text, own }) =>
  own(new kit.HmacDrbg(hash, { entropy: key(32), nonce: text(16), personalization: key(100) }));

/** For any hash. */
export const DERIVATIONS = Object.entries({
  'kbkdf, of part of a block': ({ kit, hash, key }) => kit.kbkdf(hash, key(32), { label: 'a', length: 9 }),
  'kbkdf, with a long key': ({ kit, hash, key }) => kit.kbkdf(hash, key(400), { fixedInput: 'a', length: 70 }),
  'HmacDrbg.generate': (tools) => drbgOf(tools).generate(70, tools.key(9)),
  'HmacDrbg.reseed': (tools) => drbgOf(tools).reseed(tools.key(20), tools.text(9)),
  'Symbol.dispose of an HmacDrbg': ({ kit, hash, key }) =>
    new kit.HmacDrbg(hash, { entropy: key(32), nonce: '' })[Symbol.dispose](),
});

/** Enough for the thread pool and the host, and for two turns of the calling thread with the second block. */
const job = (more) => ({ salt: 'salt', iterations: 600, length: 33, ...more });

/** The choice of engines decides the route. */
export const ON_EACH_ROUTE = Object.entries({
  'pbkdf2Async, to its end': ({ kit, key }) => kit.pbkdf2Async(kit.sha256, key(32), job()),
  'pbkdf2Async, aborted before it starts': ({ kit, key }) =>
    rejects(kit.pbkdf2Async(kit.sha256, key(32), job({ signal: AbortSignal.abort() }))),
  'pbkdf2Async, aborted as it waits': ({ kit, key }) => {
    const controller = new AbortController();
    const pending = kit.pbkdf2Async(kit.sha256, key(32), job({ signal: controller.signal }));
    controller.abort();
    return rejects(pending);
  },
  'pbkdf2Async, stopped by onProgress with some blocks done': ({ kit, key }) =>
    rejects(kit.pbkdf2Async(kit.sha256, key(32), job({ length: 2 ** 12, onProgress: () => ok(false) }))),
  'pbkdf2Async, stopped by onProgress at its end': ({ kit, key }) =>
    rejects(kit.pbkdf2Async(kit.sha256, key(32), job({ onProgress: (done) => ok(done < 1) }))),
  'an HmacDrbg that refuses its nonce': ({ kit, key }) =>
    throws(() => new kit.HmacDrbg(kit.sha256, { entropy: key(32), nonce: 7 })),
  'an HmacDrbg whose hash fails once its output is whole': ({ kit, key, own }) => {
    let digestsLeft = Number.POSITIVE_INFINITY;
    const wrap = (state) => ({
      update: (bytes) => state.update(bytes) && bytes.fill(0),
      digest: () => (digestsLeft-- > 0 ? state.digest() : ok(false)),
      copy: () => wrap(state.copy()),
    });
    const hash = kit.defineHash({ name: 'a', blockSize: 64, digestSize: 32, create: () => wrap(createHash('sha256')) });
    const drbg = own(new kit.HmacDrbg(hash, { entropy: key(32), nonce: '' }));
    digestsLeft = 2;
    throws(() => drbg.generate(32));
  },
  "compat's pbkdf2Sync": ({ kit, text }) => kit.compat.pbkdf2Sync(text(32), 'salt', 70, 33, 'sha256'),
  "compat's pbkdf2": ({ kit, key }) => promisify(kit.compat.pbkdf2)(key(32), 'salt', 600, 33, 'sha256'),
  "compat's hkdf": async ({ kit, key }) =>
    new Uint8Array(await promisify(kit.compat.hkdf)('sha256', key(32), 'salt', 'info', 33)),
});
