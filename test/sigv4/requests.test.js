// How a request is read and spelled. test/interop/ compares the signatures with those of AWS's SDK.

import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { BUCKET, MINUTE, signerOf, TIME, watched } from './signers.js';

const s3 = signerOf();
const api = signerOf({ service: 'execute-api' });
const hashOf = (body) => createHash('sha256').update(body).digest('hex');
const signedNames = ({ headers }) => /SignedHeaders=(.*),/.exec(headers.authorization)[1];
const lineOf = ({ canonical }, at) => canonical.split('\n').at(at);

describe('the address', () => {
  test.each([
    ['', 'a+b (1).jpg', '/a%2Bb%20%281%29.jpg'],
    ['/', "é😀!'*~", '/%C3%A9%F0%9F%98%80%21%27%2A~'],
    ['/bucket', 'a?b#c\\d\n', '/bucket/a%3Fb%23c%5Cd%0A'],
    ['', 'é'.repeat(512), `/${'%C3%A9'.repeat(512)}`],
    ['/bucket/', '/a//b/', '/bucket//a//b/'],
    ['', '%2e%2e/a%2Fb', '/%252e%252e/a%252Fb'],
    ['', '.../.a/b./..c', '/.../.a/b./..c'],
    ['/a b?x=1#part', 'c', '/a%20b/c?x=1'],
  ])('of %j with the key %j is %s', (path, key, expected) => {
    expect(s3.sign({ url: BUCKET + path, key }).url).toBe(BUCKET + expected);
  });

  test.each([
    ['HTTPS://Example.COM:443', 'https://example.com/'],
    [' http://é.example:8080/a/../b\\c\n', 'http://xn--9ca.example:8080/b/c'],
    ['wss://[::1]:9/', 'wss://[::1]:9/'],
    ['https://a/(é)+%7e%c3%a9%2f%ff%', 'https://a/%28%C3%A9%29%2B~%C3%A9/%FF%25'],
    ['https://a/?uploads&&b=1+2%2b=&a=%ff%&a=', 'https://a/?a=&a=%FF%25&b=1%202%2B%3D&uploads='],
  ])('%j is sent to S3 as %s', (url, expected) => {
    expect(s3.sign({ url }).url).toBe(expected);
    expect(new URL(expected).href).toBe(expected);
  });

  test('of another service keeps its path, which is signed without empty segments and escaped again', () => {
    const signed = watched(api, { url: 'https://a//model/v1:0/a%2Fb c//' });
    expect([signed.url, lineOf(signed, 1)]).toEqual([
      'https://a//model/v1:0/a%2Fb%20c//',
      '/model/v1%3A0/a%252Fb%2520c/',
    ]);
  });

  test('is read anew from a URL object that has changed, and keeps nothing of the last request', () => {
    const url = new URL(BUCKET);
    s3.sign({ url });
    url.pathname = '/b';
    expect(s3.sign({ url }).url).toBe(`${BUCKET}/b`);
    expect(s3.sign({ url: { href: url.href } }).url).toBe(`${BUCKET}/b`);
    s3.presign({ url: `${BUCKET}?z=1`, key: 'a', query: { y: 2 } }, MINUTE);
    expect(s3.sign({ url: `${BUCKET}?z=1` }).url).toBe(`${BUCKET}/?z=1`);
  });

  test.each([
    { b: ['+ ', 2], a: true, c: undefined },
    Object.assign(Object.create(null), { a: 'true', b: ['2', '+ '] }),
    new URLSearchParams('b=2&a=true&b=%2B+'),
    new Map(Object.entries({ a: true, b: [2, '+ '] })),
  ])('gains the parameters of %o', (query) => {
    expect(s3.sign({ url: `${BUCKET}?b=1`, query }).url).toBe(`${BUCKET}/?a=true&b=%2B%20&b=1&b=2`);
  });
});

describe('the headers', () => {
  test.each([
    [{ 'X-A': ' 1  2 ', 'x-a': 3, 'X-None': undefined, constructor: 'c', Host: 'A.example' }],
    [{ 'x-a': ['1  2', '3'], constructor: 'c' }],
    [new Headers({ 'X-A': '1  2,3', constructor: 'c' })],
  ])('come back as one line each, from %o', (headers) => {
    const signed = watched(api, { url: 'https://a.example', headers });
    expect(Object.entries(signed.headers).sort()).toEqual([
      ['authorization', expect.stringContaining('SignedHeaders=constructor;host;x-a;x-amz-date,')],
      ['constructor', 'c'],
      ['x-a', '1  2,3'],
      ['x-amz-date', '20260102T030405Z'],
    ]);
    expect(lineOf(signed, 5)).toBe('x-a:1 2,3');
  });

  test('that clients change are sent but not signed, except in a link', () => {
    const headers = { 'user-agent': 'a', 'cache-control': 'b', 'sec-fetch-mode': 'c', tea: 'd' };
    const signed = api.sign({ url: BUCKET, headers });
    expect([signedNames(signed), signed.headers]).toMatchObject(['host;tea;x-amz-date', headers]);
    expect(api.presign({ url: BUCKET, headers }, MINUTE)).toContain(
      'SignedHeaders=cache-control%3Bhost%3Bsec-fetch-mode%3Btea%3Buser-agent&',
    );
  });
});

describe('the body', () => {
  const declared = (request, signer = s3) => signer.sign({ url: BUCKET, ...request }).headers['x-amz-content-sha256'];
  const bytes = Uint8Array.of(0, 0xc3, 0xa9, 0);

  test.each([
    ['é', 'é'],
    [bytes.subarray(1, 3), 'é'],
    [new DataView(bytes.buffer, 1, 2), 'é'],
    [bytes.buffer, '\0é\0'],
    ['\ud800', '\ufffd'],
    [null, ''],
    [undefined, ''],
  ])('%o is hashed as fetch sends it', (body, text) => {
    expect(declared({ body })).toBe(hashOf(text));
  });

  test('is not read when its hash is given', () => {
    const body = Readable.from(['a']);
    expect(declared({ body, bodyHash: hashOf('a').toUpperCase() })).toBe(hashOf('a'));
    expect(declared({ body, bodyHash: 'UNSIGNED-PAYLOAD' })).toBe('UNSIGNED-PAYLOAD');
  });

  test('is declared to another service only if it is unsigned, or the header is given', () => {
    expect(declared({ body: 'a' }, api)).toBeUndefined();
    expect(declared({ bodyHash: hashOf('a') }, api)).toBeUndefined();
    expect(declared({ bodyHash: 'UNSIGNED-PAYLOAD' }, api)).toBe('UNSIGNED-PAYLOAD');
    for (const value of [hashOf('a'), 'UNSIGNED-PAYLOAD'])
      expect(declared({ body: 'a', headers: { 'X-Amz-Content-Sha256': value } }, api)).toBe(value);
  });

  test('is left unsigned by an S3 link, and signed by any other', () => {
    const hashIn = (signer, request) => lineOf(watched(signer, { url: BUCKET, ...request }, MINUTE), -1);
    for (const request of [{}, { body: 'a' }, { bodyHash: hashOf('a') }])
      expect(hashIn(s3, request)).toBe('UNSIGNED-PAYLOAD');
    const withHeader = (value) => hashIn(s3, { headers: { 'x-amz-content-sha256': value } });
    expect(withHeader('UNSIGNED-PAYLOAD')).toBe('UNSIGNED-PAYLOAD');
    expect(() => withHeader(hashOf('a'))).toThrowCode('INVALID_INPUT', /give content-md5/);
    expect([hashIn(api, {}), hashIn(api, { body: 'a' })]).toEqual([hashOf(''), hashOf('a')]);
  });
});

test('the method is GET unless given, and is signed in capitals', () => {
  expect(s3.sign({ url: BUCKET })).toEqual(s3.sign({ url: BUCKET, method: 'GET' }));
  expect(s3.sign({ url: BUCKET, method: 'put' })).toEqual(s3.sign({ url: BUCKET, method: 'PUT' }));
});

test("a Request is a request, and the caller's objects stay as they were", () => {
  const request = Object.freeze({ url: `${BUCKET}/a`, method: 'DELETE', headers: Object.freeze({ a: 'b' }) });
  expect(s3.sign(new Request(request.url, request))).toEqual(s3.sign(request));
});

describe.each(['s3', 'sqs'])('signing again for %s', (service) => {
  const earlier = signerOf({ service, accessKeyId: 'OLD', sessionToken: 'old', now: () => TIME - 1e9 });
  const rest = { method: 'PUT', headers: { 'content-type': 'a/b' }, body: 'a' };
  const request = { url: BUCKET, key: 'a+b %41é', query: { c: '+ %41' }, ...rest };

  test.each([undefined, 'new'])('gives what a first signing would, with the token %s', (sessionToken) => {
    const signer = signerOf({ service, sessionToken });
    const [signed, url] = [earlier.sign(request), earlier.presign(request, { expiresInSeconds: 5 })];
    expect(signer.sign({ ...signed, body: 'a' })).toEqual(signer.sign(request));
    expect(signer.sign({ ...signed, body: 'b' })).toEqual(signer.sign({ ...request, body: 'b' }));
    expect(signer.sign({ ...rest, url })).toEqual(signer.sign(request));
    expect(signer.presign({ ...rest, url }, MINUTE)).toBe(signer.presign(request, MINUTE));
    expect(signer.presign({ ...signed, body: 'a' }, MINUTE)).toBe(signer.presign(request, MINUTE));
  });
});

test('a session token is sent and signed, in a header or in the link', () => {
  const signer = signerOf({ sessionToken: 'a/b+=' });
  const signed = watched(signer, { url: BUCKET });
  expect(signed.headers['x-amz-security-token']).toBe('a/b+=');
  expect(signed.canonical).toContain('\nx-amz-security-token:a/b+=\n');
  const link = watched(signer, { url: BUCKET }, MINUTE);
  for (const text of [link.url, link.canonical]) expect(text).toContain('&X-Amz-Security-Token=a%2Fb%2B%3D&');
});

test('a link with no query of its own has no empty parameter', () => {
  expect(s3.presign({ url: BUCKET }, MINUTE)).toMatch(/&X-Amz-SignedHeaders=host&X-Amz-Signature=[\da-f]{64}$/);
});

test("a parameter of an earlier signing is dropped, and one that only resembles it is the caller's", () => {
  const query = { 'X-Amz-Date': 1, 'X-Amz-Dates': 2, 'a-X-Amz-Date': 3 };
  expect(s3.sign({ url: BUCKET, query }).url).toBe(`${BUCKET}/?X-Amz-Dates=2&a-X-Amz-Date=3`);
});

test('a declared hash stands if there is no body, and follows the body if there is one', () => {
  const headers = { 'x-amz-content-sha256': hashOf('old') };
  const declaredFor = (body) => api.sign({ url: BUCKET, headers, body }).headers['x-amz-content-sha256'];
  expect([undefined, 'new'].map(declaredFor)).toEqual([hashOf('old'), hashOf('new')]);
});

test('a hash with more around it, and a protocol that only resembles HTTP, are refused', () => {
  for (const bodyHash of [`${hashOf('')}0`, `0${hashOf('')}`, [hashOf('')]])
    expect(() => s3.sign({ url: BUCKET, bodyHash })).toThrowCode('INVALID_INPUT', /^bodyHash/);
  expect(() => s3.sign({ url: 'git+https://a/' })).toThrowCode('INVALID_INPUT', /^url/);
});
