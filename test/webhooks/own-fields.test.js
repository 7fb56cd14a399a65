// {header:NAME} and {path} in a scheme of one's own. test/frameworks/paths.test.js finds the path in the real servers.

import { once } from 'node:events';
import { createServer, request as httpRequest } from 'node:http';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { github, Webhook } from '../../src/webhooks/index.ts';
import { nodeHmac } from '../support/reference.js';
import { schemeFor } from './own-scheme.js';

const webhookFor = (signs, more) => new Webhook(schemeFor(signs, more), 'secret');
const over = (signed) => ({ sig: nodeHmac('sha256', 'secret', signed) });

describe('{header:NAME}', () => {
  const webhook = webhookFor('{header:X-Tenant}\n{header:x.role}\n{body}');
  const given = { 'x-tenant': 'acme, inc.', 'X.Role': 'Admin' };
  const signed = over('acme, inc.\nAdmin\nb');
  const verifyWith = (change) => () => webhook.verify({ headers: { ...given, ...signed, ...change }, body: 'b' });

  test('is signed and verified, from headers in any form and letter case', () => {
    for (const headers of [given, new Headers(given), { ...given, 'x-tenant': ['acme, inc.'], other: 'x' }])
      expect(webhook.sign({ body: 'b', headers })).toEqual(signed);
    for (const body of ['b', Buffer.from('b')])
      expect(webhook.verify({ headers: new Headers({ ...given, ...signed }), body })).toStrictEqual({ secretIndex: 0 });
  });

  test.each(['globex', 'ACME, INC.', 'acme,inc.', 'acme, inc. ', 'acme, inc.\xa0', 'acme, inc., globex'])(
    'does not verify as %j',
    (value) =>
      expect(verifyWith({ 'x-tenant': value })).toThrowCode('SIGNATURE_MISMATCH', /signs x-tenant and x\.role/),
  );

  test.each([
    [{ 'x-tenant': undefined }, 'MISSING_HEADER', /x-tenant header is missing/],
    [{ 'x-tenant': '' }, 'MISSING_HEADER', /x-tenant header is missing/],
    [{ 'X.Role': [] }, 'MISSING_HEADER', /x\.role header is missing/],
    [{ 'x-tenant': ['acme', 'inc.'] }, 'MALFORMED_HEADER', /repeated/],
    [{ 'X-Tenant': 'globex' }, 'MALFORMED_HEADER', /repeated/],
    [{ 'x-tenant': 'acme\nAdmin' }, 'MALFORMED_HEADER', /line break/],
    [{ 'x-tenant': 'acme\r' }, 'MALFORMED_HEADER', /line break/],
    [{ 'x-tenant': 7 }, 'MALFORMED_HEADER', /not text/],
    [{ 'x-tenant': 'a'.repeat(8193) }, 'MALFORMED_HEADER', /8 KiB/],
  ])('is refused at both ends when it is not one line of text (%#)', (change, code, cause) => {
    expect(verifyWith(change)).toThrowCode(code, cause);
    expect(() => webhook.sign({ body: 'b', headers: { ...given, ...change } })).toThrowCode('INVALID_INPUT', cause);
  });

  test('is asked of a sender that gives no headers', () => {
    expect(() => webhook.sign({ body: 'b' })).toThrowCode('INVALID_INPUT', /x-tenant.*in headers/);
    expect(() => webhook.sign({ body: 'b', headers: 'x-tenant: a' })).toThrowCode('INVALID_INPUT', /^headers must/);
    expect(new Webhook(github, 's').sign({ body: 'b', headers: 7 })).toHaveProperty('x-hub-signature-256');
  });

  test('is signed without the spaces that HTTP drops', () => {
    expect(webhook.sign({ body: 'b', headers: { ...given, 'X.Role': ' \tAdmin\t ' } })).toEqual(signed);
    expect(() => webhook.sign({ body: 'b', headers: { ...given, 'X.Role': ' ' } })).toThrowCode('INVALID_INPUT');
  });

  test('is required by verifyRequest too', async () => {
    const request = new Request('http://localhost/', { method: 'POST', headers: signed, body: 'b' });
    await expect(webhook.verifyRequest(request)).toRejectCode('MISSING_HEADER');
  });

  test('may be one of many, named twice, or named as a field or a property is', () => {
    const names = ['body', 'path', 'get', 'constructor', '__proto__', ...Array.from({ length: 40 }, (_, i) => `h${i}`)];
    const many = webhookFor(`${[...names, 'BODY'].map((name) => `{header:${name}}`).join('|')}{body}`);
    const headers = Object.fromEntries(names.map((name) => [name, `{${name}}`]));
    const right = over(`${Object.values(headers).join('|')}|{body}b`);
    expect(many.sign({ body: 'b', headers })).toEqual(right);
    for (const name of names) {
      const changed = { ...headers, ...right, [name]: 'other' };
      expect(() => many.verify({ body: 'b', headers: changed })).toThrowCode('SIGNATURE_MISMATCH');
    }
  });

  test.each([
    ['{header:Sig}{body}', {}, /signature's own/],
    ['{header:n}{id}{body}', { id: { header: ['m', 'N'] } }, /\{id\} in place/],
    [
      '{header:t}{timestamp}{body}',
      { timestamp: { header: 't', unit: 'seconds', toleranceSeconds: 1 } },
      /\{timestamp\} in place/,
    ],
  ])('cannot be a header that sign writes: %s', (signs, more, cause) => {
    expect(() => schemeFor(signs, more)).toThrowCode('INVALID_INPUT', cause);
  });
});

describe('{path}', () => {
  const webhook = webhookFor('{path}\n{body}');
  const forPath = (path) => over(`${path}\n`);
  const verdictOn = (request, options) =>
    webhook.verifyRequest(request, options).then(
      () => 'verified',
      ({ code }) => code,
    );

  async function serve() {
    const server = createServer(async (request, response) => response.end(await verdictOn(request)));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const origin = `http://127.0.0.1:${server.address().port}`;
    const sendRaw = async (path, headers, method) =>
      text((await once(httpRequest(origin, { path, headers, method }).end(), 'response'))[0]);
    return { origin, sendRaw };
  }

  test.each([
    ['/', '/'],
    ["//a/../b%2f/./{c}?z='&a=%7e+&a?", "//a/../b%2f/./{c}?z='&a=%7e+&a?"],
    ['/to?next=https://example.com/a', '/to?next=https://example.com/a'],
    ['https://example.com', '/'],
    ['HTTP://user:pw@[::1]:8080?a=/b', '/?a=/b'],
    ['wss://example.com//a/%2F?b=1#c', '//a/%2F?b=1'],
    ['https://example.com/a/../b', '/a/../b'],
    ["https://example.com/a b/é?q=O'Brien&r=/../", '/a%20b/%C3%A9?q=O%27Brien&r=/../'],
    ['/a b/é', '/a%20b/%C3%A9'],
  ])('of %s is %s', (url, path) => {
    expect(webhook.sign({ body: '', url })).toEqual(forPath(path));
    expect(webhook.verify({ headers: forPath(path), body: '', url }).secretIndex).toBe(0);
  });

  test('of a whole URL also verifies as it is written', () => {
    expect(webhook.verify({ headers: forPath("/?q='"), body: '', url: "http://a/?q='" }).secretIndex).toBe(0);
  });

  const OTHERS = ['/a/b', '/a/b/?x=1&y=2', '/A/b?x=1&y=2', '/a%2Fb?x=1&y=2', '/%61/b?x=1&y=2', '/a/b?y=2&x=1'];
  const RESOLVED = ['/c/../a/b?x=1&y=2', '/c/%2E%2e/a/b?x=1&y=2', '/a/./b?x=1&y=2', '/a\\b?x=1&y=2', '//c/a/b?x=1&y=2'];

  test.each([...OTHERS, ...RESOLVED])('%s is another path', async (path) => {
    const headers = forPath('/a/b?x=1&y=2');
    for (const url of [path, `https://example.com${path}`])
      expect(() => webhook.verify({ headers, body: '', url })).toThrowCode('SIGNATURE_MISMATCH', /signs the path/);
    const { sendRaw } = await serve();
    expect([await sendRaw(path, headers), await sendRaw(path, forPath(path))]).toEqual([
      'SIGNATURE_MISMATCH',
      'verified',
    ]);
  });

  test("is read from every form of a request's first line, and never from its Host", async () => {
    const { origin, sendRaw } = await serve();
    expect(await sendRaw(`${origin}/a?b`, forPath('/a?b'))).toBe('verified');
    expect(await sendRaw('/a?b#&c', forPath('/a?b'))).toBe('SIGNATURE_MISMATCH');
    expect(await sendRaw('*', forPath('/'), 'OPTIONS')).toBe('SIGNATURE_MISMATCH');
    expect(await sendRaw('/b', { ...forPath('/a/b'), host: 'localhost/a' })).toBe('SIGNATURE_MISMATCH');
  });

  test('of a whole URL is what fetch sends', async () => {
    const { origin } = await serve();
    const piece = fc.constantFrom(...'a/?&=\'" é😀%+#{}^|`<[;', '%2f', '%zz', 'a.b');
    const urls = fc.array(piece, { maxLength: 10 }).map((pieces) => `${origin}/${pieces.join('')}`);
    await fc.assert(
      fc.asyncProperty(urls, async (url) => {
        fc.pre(new URL(url).search !== '' || !url.includes('?'));
        expect(await (await fetch(url, { headers: webhook.sign({ body: '', url }) })).text()).toBe('verified');
      }),
    );
  });

  test.each([undefined, '', 'hook', 'example.com/hook', '?a=1', '/a\n', '/a\tb', new URL('http://a/')])(
    'cannot be taken from the url %o',
    (url) => {
      expect(() => webhook.sign({ body: '', url })).toThrowCode('INVALID_INPUT', /signs the path/);
      expect(() => webhook.verify({ headers: forPath('/'), body: '', url })).toThrowCode(
        'INVALID_INPUT',
        /signs the path/,
      );
    },
  );

  test('is taken from the option url before the request', async () => {
    const request = () => new Request('http://inner/hook', { headers: forPath('/api/hook') });
    expect(await verdictOn(request())).toBe('SIGNATURE_MISMATCH');
    for (const url of ['/api/hook', 'https://outer/api/hook'])
      expect(await verdictOn(request(), { url })).toBe('verified');
    expect(await verdictOn(request(), { url: 'hook' })).toBe('INVALID_INPUT');
  });

  test('is whole when verify is given the request of a mounted router', () => {
    const parts = { url: '/hook', originalUrl: '/api/hook', body: '', headers: forPath('/api/hook') };
    expect(webhook.verify(Object.assign(Readable.from([]), parts)).secretIndex).toBe(0);
  });

  test('beside {url}, needs the whole URL', async () => {
    const both = webhookFor('{url} {path} {body}');
    expect(both.sign({ body: 'b', url: 'https://a/b?c' })).toEqual(over('https://a/b?c /b?c b'));
    expect(() => both.sign({ body: 'b', url: '/b?c' })).toThrowCode('INVALID_INPUT', /whole public URL/);
    await expect(both.verifyRequest(new Request('https://a/b?c'))).toRejectCode('INVALID_INPUT', /whole public URL/);
  });

  test('is what urlForms is given', () => {
    const prefixed = webhookFor('{path}\n{body}', { urlForms: (path) => [`/v1${path}`, path] });
    expect(prefixed.sign({ body: '', url: 'https://a/b' })).toEqual(forPath('/v1/b'));
    expect(prefixed.verify({ headers: forPath('/b'), body: '', url: '/b' }).secretIndex).toBe(0);
  });

  const lambda = (path, parts) => ({ headers: forPath(path), isBase64Encoded: false, ...parts });
  const edge = (path, parts) => ({
    Records: [{ cf: { request: { method: 'GET', headers: { sig: [{ value: forPath(path).sig }] }, ...parts } } }],
  });

  test.each([
    lambda('/a%20b?z=1&a=%2f', { rawPath: '/a%20b', rawQueryString: 'z=1&a=%2f', queryStringParameters: { z: '1' } }),
    lambda('/a', { rawPath: '/a', rawQueryString: '' }),
    lambda('/prod/a', { path: '/a', requestContext: { path: '/prod/a' }, queryStringParameters: null }),
    lambda('/a', { path: '/a', requestContext: { elb: {} }, queryStringParameters: {} }),
    lambda('/a', { raw_path: '/a', query_string_parameters: {} }),
    edge('/a?b=1', { uri: '/a', querystring: 'b=1' }),
    edge('/a', { uri: '/a', querystring: '' }),
  ])('is found in an event of AWS Lambda (%#)', async (event) => {
    expect(await verdictOn(event)).toBe('verified');
  });

  test.each([
    lambda('/a', { path: '/a', queryStringParameters: { b: '1' } }),
    lambda('/a', { path: '/a', multiValueQueryStringParameters: { b: ['1'] } }),
    lambda('/a', { raw_path: '/a', query_string_parameters: { b: '1' } }),
    lambda('/a', { path: '/a\n' }),
    { headers: forPath('/a'), rawBody: '' },
  ])('is asked for when a request has lost it (%#)', async (request) => {
    await expect(webhook.verifyRequest(request)).toRejectCode('INVALID_INPUT', /Pass them as url/);
    expect(await verdictOn(request, { url: '/a' })).toBe('verified');
  });
});

describe('braces in signs', () => {
  test.each([
    ...['{ url }', '{url }', '{\turl}', '{ body }', '{ tenant }', '{{ url }}', '{URL}', '{Path}', '{query}'],
    ...['{request.url}', '{req.params.id}', '{event.type}', '{body.id}', "{headers['x-tenant']}", '{url.pathname}'],
    ...['{@path}', '{@request-target}', '{(request-target)}', '{$url}', '{:authority}', '{"url"}', '{sha256(data)}'],
    ...['{header:}', '{header}', '{header: x-a}', '{ header:x-a }', '{Header:x-a}', '{headers:x-a}', '{header.x-a}'],
    ...['{header:x a}', '{header:a,b}', '{header:"x-a"}', '{header=x-a}', '{header x-a}', '{heder:date}', '{h:x-a}'],
    ...['{query:page}', '{timestamp:ms}', '{url|lower}', '{path?}', '{method,url}', '{raw body}'],
    ...['{"x-tenant"}', '{tenant?}', '{tenant | lower}', '{{.Tenant}}', '{ctx?.tenant}', '{<tenant>}', '{% tenant %}'],
    ...['{größe}', '{req_header:date}', '{httpHeader:date}', '{sha256:body}', '{query=page}'],
    ...['{url.', 'path}', '{header:x-a\n', '{"a":{ url }}'],
  ])('%j was meant as a field, and is refused', (stray) => {
    for (const signs of [`${stray}{body}`, `{body}.${stray}`])
      expect(() => schemeFor(signs)).toThrowCode('INVALID_INPUT', /unknown field, .*\{header:NAME\}/s);
  });

  test.each([
    ...['{"v":1,"data":{body}}', '{ "id": "a", "body": {body} }', '{"meta":{"url":"/a","id":null},"data":{body}}'],
    ...['{"header":{"alg":"HS256"}}.{body}', "{'path':'/'}{body}", '{\\"id\\":1}{body}', '{id:1,body:{body}}'],
    ...['{v:1}{body}', '{id:1}{body}', '{v=1;alg=sha256}{body}', '{alg:HS256}{body}', '{1,2}{body}', '{v1.0}{body}'],
    ...['{method:POST}{body}', '{method=POST;v=1}{body}', '{host=example.com}{body}', '{path:/hook}{body}'],
    ...['{}{body}', '{ }{body}', '{{body}}', '{body}{', '}{body}', '{body:{body}}', 'header:X|{body}'],
  ])('%j is literal but for its body', (signs) => {
    expect(webhookFor(signs).sign({ body: 'b' })).toEqual(over(signs.replace('{body}', 'b')));
  });
});
