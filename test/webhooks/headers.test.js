// A receiver may store a header to refuse a replay. So a signed header passes only as it was signed, under every name.

import { describe, expect, test } from 'vitest';
import { sha256 } from '../../src/index.ts';
import { parseHeaderLines } from '../../src/webhooks/header-lines.ts';
import { defineScheme, shopify, slack, standardWebhooks, Webhook } from '../../src/webhooks/index.ts';

/** Every character that JavaScript's `trim` removes. */
const TRIMMED = Array.from({ length: 0x10000 }, (_, i) => String.fromCharCode(i)).filter((each) => each.trim() === '');

const acme = defineScheme({
  name: 'Acme',
  hash: sha256,
  encoding: 'hex',
  signs: '{id}.{timestamp}.{body}',
  signature: { header: ['primary', 'secondary'] },
  timestamp: { header: ['time', 'old-time'], unit: 'seconds', toleranceSeconds: 5 },
  id: { header: ['id', 'old-id'] },
});

function signed(scheme) {
  const webhook = new Webhook(scheme, 'c2VjcmV0', { now: () => 7000 });
  const headers = webhook.sign({ body: 'b', id: 'msg_1' });
  return { headers, verify: (more) => webhook.verify({ headers: { ...headers, ...more }, body: 'b' }) };
}

test.each([
  [standardWebhooks, 'webhook-id', 'SIGNATURE_MISMATCH'],
  [standardWebhooks, 'webhook-timestamp', 'MALFORMED_HEADER'],
  [slack, 'x-slack-request-timestamp', 'MALFORMED_HEADER'],
  [acme, 'id', 'SIGNATURE_MISMATCH'],
])("%o's %s is refused with any whitespace added", (scheme, name, code) => {
  const { headers, verify } = signed(scheme);
  expect(TRIMMED).toContain('\u00a0');
  for (const space of TRIMMED)
    for (const value of [space + headers[name], headers[name] + space, [headers[name] + space]])
      expect(() => verify({ [name]: value })).toThrowCode(code);
});

test('a header line loses only the spaces and tabs that a server drops', () => {
  expect(parseHeaderLines(['\ufeff id: \t\u00a0a b\u00a0\t \r']).id).toEqual(['\u00a0a b\u00a0']);
});

describe('a header under two names', () => {
  test.each([
    [standardWebhooks, 'webhook-id', 'svix-id'],
    [standardWebhooks, 'webhook-timestamp', 'svix-timestamp'],
    [standardWebhooks, 'webhook-signature', 'svix-signature'],
    [shopify, 'x-shopify-hmac-sha256', 'shopify-hmac-sha256'],
    [acme, 'id', 'old-id'],
    [acme, 'time', 'old-time'],
  ])('must have one value: %o, %s and %s', (scheme, name, alias) => {
    const { headers, verify } = signed(scheme);
    const right = headers[name];
    for (const same of [right, [right], undefined]) expect(verify({ [alias]: same }).secretIndex).toBe(0);
    expect(verify({ [name]: undefined, [alias]: right }).secretIndex).toBe(0);
    for (const wrong of [`${right}1`, `${right}\u00a0`])
      for (const pair of [{ [alias]: wrong }, { [name]: wrong, [alias]: right }])
        expect(() => verify(pair)).toThrowCode('MALFORMED_HEADER', `The ${alias} header differs from ${name}`);
  });

  test('may be two signatures in a scheme of your own, of which the first is read', () => {
    expect(signed(acme).verify({ secondary: '00' }).id).toBe('msg_1');
  });
});

test('a plain object that has one header in two letter cases has it twice, unless one is empty', () => {
  const { verify } = signed(acme);
  expect(() => verify({ ID: 'msg_2' })).toThrowCode('MALFORMED_HEADER', /is repeated/);
  for (const empty of [undefined, null, '']) expect(verify({ ID: empty }).id).toBe('msg_1');
});

test('a header that an object only inherits does not count', () => {
  const headers = Object.create(signed(acme).headers);
  const webhook = new Webhook(acme, 'c2VjcmV0', { now: () => 7000 });
  expect(() => webhook.verify({ headers, body: 'b' })).toThrowCode('MISSING_HEADER');
});
