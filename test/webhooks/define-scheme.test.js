// The parts of a scheme of one's own that the built-in providers do not exercise.

import { expect, test } from 'vitest';
import { Webhook } from '../../src/webhooks/index.ts';
import { nodeHmac } from '../support/reference.js';
import { schemeFor } from './own-scheme.js';

const NOW = 1_700_000_000;
const SECONDS = { unit: 'seconds', toleranceSeconds: 300 };

const webhookOf = (parts, secret = 'new') => new Webhook(schemeFor('{body}', parts), secret, { now: () => NOW * 1000 });
const over = (text, secret = 'new') => nodeHmac('sha256', secret, text);

test('a header is signed alone, or beside a time and an id', () => {
  const given = { body: 'b', headers: { tenant: 'acme' } };
  const all = { signs: '{id}.{timestamp}.{header:tenant}.{body}', id: { header: 'id' } };
  expect(webhookOf({ signs: '{header:tenant}.{body}' }).sign(given)).toEqual({ sig: over('acme.b') });
  expect(webhookOf({ ...all, timestamp: { header: 'time', ...SECONDS } }).sign({ ...given, id: 'a' })).toEqual({
    id: 'a',
    time: `${NOW}`,
    sig: over(`a.${NOW}.acme.b`),
  });
});

test.each([
  [undefined, ['new', 'old']],
  ['last', ['old', 'new']],
  ['one', ['new']],
])("where the provider's SDK reads %s, the signatures are those of %j", (sdkReads, secrets) => {
  const signature = { header: 'sig', separator: ',', sdkReads };
  expect(webhookOf({ signature }, ['new', 'old']).sign({ body: 'b' })).toEqual({
    sig: secrets.map((secret) => over('b', secret)).join(),
  });
});

test('a time may have several headers, or an item in the signature, and need have no limit', () => {
  const signs = '{timestamp}.{body}';
  const inHeaders = webhookOf({
    signs,
    timestamp: { header: ['time', 'when'], unit: 'seconds', toleranceSeconds: Number.POSITIVE_INFINITY },
  });
  expect(inHeaders.verify({ headers: { when: `${NOW - 1e6}`, sig: over(`${NOW - 1e6}.b`) }, body: 'b' })).toEqual({
    secretIndex: 0,
    timestamp: new Date((NOW - 1e6) * 1000),
  });
  const signature = { header: 'sig', prefix: 'v=', separator: ';' };
  expect(webhookOf({ signs, signature, timestamp: { prefix: 't=', ...SECONDS } }).sign({ body: 'b' })).toEqual({
    sig: `t=${NOW};v=${over(`${NOW}.b`)}`,
  });
});

test.each([
  ['seconds', 'number'],
  ['rfc3339', 'time'],
])('a body that lacks its time in %s is said to have no %s', (unit, kind) => {
  const webhook = webhookOf({ timestamp: { bodyField: 'at', ...SECONDS, unit } });
  expect(() => webhook.verify({ headers: { sig: over('{}') }, body: '{}' })).toThrow(`has no ${kind} at at`);
});

test('is destroyed by `using`', () => {
  const webhook = webhookOf({});
  webhook[Symbol.dispose]();
  expect(() => webhook.sign({ body: 'b' })).toThrowCode('DESTROYED');
});
