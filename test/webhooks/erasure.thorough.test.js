// Holds on to every array that the library makes. After an operation they must hold the same bytes whichever secret
// it had, which finds a key in any form: decoded, padded, hashed or prepared.

import { createHmac } from 'node:crypto';
import { afterAll, describe, expect, test, vi } from 'vitest';

let made = [];
for (const Kind of [Uint8Array, Uint16Array, Int32Array]) {
  const construct = (_, args) => {
    const array = new Kind(...args);
    if (!(args[0] instanceof ArrayBuffer)) made.push(array);
    return array;
  };
  vi.stubGlobal(Kind.name, new Proxy(Kind, { construct }));
}
// These make arrays without calling the global constructor.
const TYPED_ARRAY = Object.getPrototypeOf(Uint8Array.prototype);
const originals = { slice: TYPED_ARRAY.slice, map: TYPED_ARRAY.map };
for (const [name, original] of Object.entries(originals)) {
  TYPED_ARRAY[name] = function (...args) {
    const array = original.apply(this, args);
    made.push(array);
    return array;
  };
}
vi.resetModules();
const { readStrictUtf8, readUtf8, readUtf16 } = await import('../../src/bytes/text.ts');
const { sha256 } = await import('../../src/index.ts');
const { explain, explainDelivery } = await import('../../src/explain/index.ts');
const { defineScheme, github, standardWebhooks, Webhook } = await import('../../src/webhooks/index.ts');

afterAll(() => {
  Object.assign(TYPED_ARRAY, originals);
  vi.unstubAllGlobals();
});

/** They differ in one digit, so the same suspects apply to each. The first is for loading the engines. */
const SECRETS = ['1', '2', '3'].map((digit) => `c0ffee${digit}5c0ffee55c0ffee55c0ffee55`);

function leavesTraces(operation) {
  const pictures = SECRETS.map((secret) => {
    made = [];
    operation(secret);
    const left = made.map((array) => Buffer.from(array.buffer).toString('latin1')).filter((data) => /[^\0]/.test(data));
    return [...new Set(left)].sort().join();
  });
  return pictures[1] !== pictures[2];
}

const attempt = (run) => expect(run).toThrow();
const WRONG = Buffer.alloc(32, 7).toString('base64');
const HEADERS = { 'webhook-id': 'a', 'webhook-timestamp': '0', 'webhook-signature': `v1,${WRONG}` };
const tagOf = (key, message) => createHmac('sha256', key).update(message).digest('hex');

describe('no copy of the secret is left by', () => {
  test.each(
    Object.entries({
      'a Standard Webhooks receiver, which decodes it': (secret) => {
        const webhook = new Webhook(standardWebhooks, `whsec_${secret}`, { now: () => 0 });
        for (const body of ['b', Buffer.from('b')]) {
          webhook.verify({ headers: webhook.sign({ body, id: 'a' }), body });
          attempt(() => webhook.verify({ headers: { ...HEADERS, 'webhook-signature': `v1,${WRONG} v1,A` }, body }));
        }
        webhook.destroy();
      },
      'a list whose later secret is refused': (secret) => {
        for (const bad of [undefined, '', ' a', 7])
          attempt(() => new Webhook(github, [secret, Buffer.from(secret), bad]));
        for (const bad of ['whsec_!', 'sk_a']) attempt(() => new Webhook(standardWebhooks, [secret, bad]));
      },
      'a secret that stops being base64': (secret) => attempt(() => new Webhook(standardWebhooks, `${secret}!`)),
      'reading it as text': (secret) => {
        readUtf8(Buffer.from(secret));
        readUtf16(Buffer.from(secret, 'utf16le'), 'little');
        readStrictUtf8(Buffer.from(`${secret}\xff`, 'latin1'));
      },
      'explain, finding nothing': (secret) => explain({ key: secret, message: '', tag: 'ab'.repeat(32), hash: sha256 }),
      'explain, with a key in another encoding': (secret) => {
        for (const key of [`é${secret}`, Buffer.from(`é${secret}`, 'latin1'), Buffer.from(secret, 'utf16le')])
          expect(explain({ key, message: 'm', tag: tagOf('undefined', 'm\n'), hash: sha256 })).toHaveLength(1);
      },
      'explain, refusing an argument': (secret) => {
        attempt(() => explain({ key: secret, message: {}, tag: '' }));
        attempt(() => explain({ key: secret + 'é'.repeat(2 ** 19), message: '', tag: '' }));
      },
      explainDelivery: (secret) => {
        const signature = `v1,${Buffer.from(tagOf('undefined', 'a.0.b\n'), 'hex').toString('base64')}`;
        const delivery = {
          scheme: standardWebhooks,
          headers: { ...HEADERS, 'webhook-signature': signature },
          body: 'b',
        };
        expect(explainDelivery({ ...delivery, secret: [`whsec_${secret}`, Buffer.from(secret)] })).not.toEqual([]);
        attempt(() => explainDelivery({ ...delivery, secret: [secret, 'x'.repeat(2 ** 20 + 1)] }));
      },
    }),
  )('%s', (_, operation) => {
    expect(leavesTraces(operation)).toBe(false);
  });
});

test('the scan catches a receiver that is not destroyed', () => {
  expect(leavesTraces((secret) => new Webhook(github, secret))).toBe(true);
});

test("the caller's own bytes are left alone", () => {
  const kept = Buffer.from('a key that readSecret keeps');
  const description = { name: 'Mine', hash: sha256, encoding: 'hex', signs: '{body}', signature: { header: 'sig' } };
  const scheme = defineScheme({ ...description, readSecret: () => kept });
  const headers = { sig: tagOf(kept, 'b\n') };
  new Webhook(scheme, 'name of the key').destroy();
  new Webhook(standardWebhooks, kept).destroy();
  for (const secret of ['name of the key', kept]) explainDelivery({ scheme, secret, headers, body: 'b' });
  explain({ key: kept, message: 'b', tag: headers.sig });
  expect(String(kept)).toBe('a key that readSecret keeps');
});
