// The providers' own SDKs, offline, in both directions.

import { createHash } from 'node:crypto';
import * as octokit from '@octokit/webhooks-methods';
import fc from 'fast-check';
import { Webhook as StandardSdk } from 'standardwebhooks';
import Stripe from 'stripe';
import twilioSdk from 'twilio';
import { expect, test } from 'vitest';
import { github, standardWebhooks, stripe, twilio, Webhook } from '../../src/webhooks/index.ts';

const body = fc
  .record({ text: fc.string({ unit: 'binary' }), more: fc.jsonValue({ maxDepth: 2 }) })
  .map((value) => JSON.stringify(value));
const secret = fc
  .uint8Array({ minLength: 24, maxLength: 64 })
  .map((key) => `whsec_${Buffer.from(key).toString('base64')}`);

test('GitHub', () =>
  fc.assert(
    fc.asyncProperty(secret, body, async (key, payload) => {
      const ours = new Webhook(github, key);
      expect(await octokit.verify(key, payload, ours.sign({ body: payload })['x-hub-signature-256'])).toBe(true);
      expect(
        ours.verify({ headers: { 'x-hub-signature-256': await octokit.sign(key, payload) }, body: payload })
          .secretIndex,
      ).toBe(0);
    }),
  ));

test('Stripe', () => {
  fc.assert(
    fc.property(secret, body, (key, payload) => {
      const ours = new Webhook(stripe, ['whsec_old', key]);
      expect(Stripe.webhooks.constructEvent(payload, ours.sign({ body: payload })['stripe-signature'], key)).toEqual(
        JSON.parse(payload),
      );
      const headers = { 'stripe-signature': Stripe.webhooks.generateTestHeaderString({ payload, secret: key }) };
      expect(ours.verify({ headers, body: Buffer.from(payload) }).secretIndex).toBe(1);
    }),
  );
});

test('Standard Webhooks', () => {
  fc.assert(
    fc.property(secret, body, (key, payload) => {
      const [ours, theirs, now] = [new Webhook(standardWebhooks, key), new StandardSdk(key), new Date()];
      expect(theirs.verify(payload, ours.sign({ body: payload }))).toEqual(JSON.parse(payload));
      const headers = {
        'webhook-id': 'msg_1',
        'webhook-timestamp': `${Math.floor(now / 1000)}`,
        'webhook-signature': theirs.sign('msg_1', now, payload),
      };
      expect(ours.verify({ headers, body: payload }).id).toBe('msg_1');
    }),
  );
});

test('Twilio, with a form or with JSON', () => {
  const ours = new Webhook(twilio, 'token');
  const text = fc.string({ unit: 'binary' });
  const fields = fc.dictionary(
    fc.stringMatching(/^[A-Za-z][\w é]{0,6}$/),
    fc.oneof(text, fc.array(text, { minLength: 2, maxLength: 3 })),
  );
  fc.assert(
    fc.property(fields, body, (params, json) => {
      const url = 'https://example.com/sms?x=1';
      const form = new URLSearchParams(
        Object.entries(params).flatMap(([name, values]) => [values].flat().map((value) => [name, value])),
      ).toString();
      expect(
        twilioSdk.validateRequest('token', ours.sign({ body: form, url })['x-twilio-signature'], url, params),
      ).toBe(true);
      expect(
        ours.verify({
          headers: { 'x-twilio-signature': twilioSdk.getExpectedTwilioSignature('token', url, params) },
          body: form,
          url,
        }).secretIndex,
      ).toBe(0);

      const hashed = `${url}&bodySHA256=${createHash('sha256').update(json).digest('hex')}`;
      expect(
        twilioSdk.validateRequestWithBody(
          'token',
          ours.sign({ body: json, url: hashed })['x-twilio-signature'],
          hashed,
          json,
        ),
      ).toBe(true);
      expect(
        ours.verify({
          headers: { 'x-twilio-signature': twilioSdk.getExpectedTwilioSignature('token', hashed, {}) },
          body: json,
          url: hashed,
        }).secretIndex,
      ).toBe(0);
    }),
  );
});
