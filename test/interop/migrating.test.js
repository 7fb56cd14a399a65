// What docs/migrating.md says of other libraries in words. `docs.thorough.test.js` runs its examples.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { keccak_512 } from '@noble/hashes/sha3.js';
import CryptoJS from 'crypto-js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { decode, defineHash, equal, Hmac, hmac, sha256 } from '../../src/index.ts';
import { hkdf, pbkdf2 } from '../../src/kdf/index.ts';
import { hex } from '../support/reference.js';
import { ROOT, scratch } from '../support/scratch.js';

test("an S3 client signs the same with the page's class as with its own", async () => {
  const [source] = /^class Sha256 .*?^\}/ms.exec(readFileSync(join(ROOT, 'docs/migrating.md'), 'utf8'));
  const Sha256 = new Function('Hmac', 'sha256', `return ${source}`)(Hmac, sha256);
  const digest = vi.spyOn(Sha256.prototype, 'digest');

  // The client is given all that it would look up, and a handler that sends nothing.
  const empty = join(scratch({ empty: '' }), 'empty');
  vi.stubEnv('AWS_CONFIG_FILE', empty).stubEnv('AWS_SHARED_CREDENTIALS_FILE', empty);
  vi.stubEnv('AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED', 'true');
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers().unstubAllEnvs());

  async function authorizationWith(options, secretAccessKey) {
    const handle = vi.fn(async () => ({ response: { statusCode: 200, headers: {} } }));
    const client = new S3Client({
      region: 'eu-west-1',
      defaultsMode: 'standard',
      credentials: { accessKeyId: 'id', secretAccessKey },
      requestHandler: { handle },
      ...options,
    });
    // The random id of each call would be signed too.
    const withoutId = (next) => (call) => {
      delete call.request.headers['amz-sdk-invocation-id'];
      return next(call);
    };
    client.middlewareStack.addRelativeTo(withoutId, { relation: 'before', toMiddleware: 'httpSigningMiddleware' });
    await client.send(new PutObjectCommand({ Bucket: 'bucket', Key: 'é.txt', Body: 'data' }));
    return handle.mock.calls[0][0].headers.authorization;
  }

  // The signer caches derived keys by secret. A trailing zero makes another secret that HMAC pads to the same key.
  const theirs = await authorizationWith({}, 'secret');
  expect(theirs).toMatch(/Signature=[\da-f]{64}$/);
  expect(await authorizationWith({ sha256: Sha256 }, 'secret\0')).toBe(theirs);
  expect(digest).toHaveBeenCalled();
});

test("crypto-js's PBKDF2 defaults to SHA-256, 250,000 iterations and 16 bytes", () => {
  const ours = pbkdf2(sha256, 'password', { salt: 'salt', iterations: 2, length: 16 });
  expect(CryptoJS.PBKDF2('password', 'salt', { iterations: 2 }).toString()).toBe(hex(ours));
  expect(CryptoJS.algo.PBKDF2.cfg.iterations).toBe(250_000);
});

test("crypto-js's HmacSHA3 is HMAC over Keccak-512", () => {
  const hash = defineHash({ name: 'keccak-512', blockSize: 72, digestSize: 64, create: keccak_512.create });
  expect(CryptoJS.HmacSHA3('message', 'key').toString()).toBe(hmac(hash, 'key', 'message', 'hex'));
});

test("WebCrypto's deriveKey makes an HMAC key of one block", async () => {
  const { subtle } = crypto;
  const [secret, salt, info] = ['key', 'salt', 'info'].map((text) => Buffer.from(text));
  const base = await subtle.importKey('raw', secret, 'HKDF', false, ['deriveKey']);
  const hash = 'SHA-256';
  const key = await subtle.deriveKey({ name: 'HKDF', hash, salt, info }, base, { name: 'HMAC', hash }, true, ['sign']);
  expect(equal(await subtle.exportKey('raw', key), hkdf(sha256, secret, { salt, info, length: 64 }))).toBe(true);
});

test("crypto-js's hasher is refused unless it is our hash, and a WordArray is refused with what to write", () => {
  const derive = (more) => hex(pbkdf2(sha256, 'password', { salt: 'salt', iterations: 2, length: 16, ...more }));
  expect(derive({ hasher: CryptoJS.algo.SHA256 })).toBe(
    CryptoJS.PBKDF2('password', 'salt', { iterations: 2 }).toString(),
  );
  expect(() => derive({ hasher: CryptoJS.algo.SHA1 })).toThrowCode('INVALID_INPUT', /option hasher/);
  const words = CryptoJS.enc.Utf8.parse('salt');
  expect(() => derive({ salt: words })).toThrowCode('INVALID_INPUT', /WordArray.*decode\(salt.toString\(\), 'hex'\)/);
  expect(derive({ salt: decode(words.toString(), 'hex') })).toBe(derive({}));
});
