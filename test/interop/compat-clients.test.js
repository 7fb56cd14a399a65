// Real packages, with our createHmac in place of Node's.

import crypto from 'node:crypto';
import aws4 from 'aws4';
import cookies from 'cookie-signature';
import jwt from 'jsonwebtoken';
import { expect, test, vi } from 'vitest';
import { createHmac } from '../../src/compat/index.ts';

const request = () => ({
  service: 's3',
  region: 'eu-west-1',
  path: '/a/é?b=1',
  body: 'data',
  headers: { 'X-Amz-Date': '20260101T000000Z' },
});
const token = jwt.sign({ user: 'zoë', iat: 1 }, 'secret', { algorithm: 'HS256' });
const cookie = cookies.sign('session=é', 'secret');

test.each([
  ['jsonwebtoken signs', () => jwt.sign({ user: 'zoë', iat: 1 }, 'secret', { algorithm: 'HS256' })],
  ['jsonwebtoken verifies', () => jwt.verify(token, 'secret', { algorithms: ['HS256'] })],
  // It caches derived keys by secret. Trailing zeros make another secret that HMAC pads to the same key.
  [
    'aws4 signs',
    (id) =>
      aws4
        .sign(request(), { accessKeyId: id, secretAccessKey: `secret${'\0'.repeat(id.length)}` })
        .headers.Authorization.replace(id, ''),
  ],
  ['cookie-signature signs', () => cookies.sign('session=é', 'secret')],
  ['cookie-signature verifies', () => [cookies.unsign(cookie, 'secret'), cookies.unsign(cookie, 'other')]],
])('%s the same bytes', (_, run) => {
  const expected = run('THEIRS');
  const spy = vi.spyOn(crypto, 'createHmac').mockImplementation(createHmac);
  try {
    expect(run('OURS')).toEqual(expected);
    expect(spy).toHaveBeenCalled();
  } finally {
    spy.mockRestore();
  }
});
