// Each server's own place for a body and a URL, in objects shaped as its requests are.
// test/frameworks/ holds these shapes to the real servers.

import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { Webhook } from '../../src/webhooks/index.ts';
import { nodeHmac } from '../support/reference.js';
import { schemeFor } from './own-scheme.js';

const [PATH, TEXT] = ['/hooks/in?a=1', '{ "zoë": 1 }'];
const webhook = new Webhook(schemeFor('{method} {path} {body}'), 'secret');
const textOf = async (request) => `${Buffer.from((await webhook.verifyRequest(request)).body)}`;

const headers = { sig: nodeHmac('sha256', 'secret', `POST ${PATH} ${TEXT}`) };
const head = { method: 'POST', headers };
const fetchRequest = () => new Request(`https://a.test${PATH}`, { ...head, body: TEXT });
const nodeRequest = (more) => Object.assign(Readable.from([Buffer.from(TEXT)]), { ...head, url: PATH }, more);

async function drained(request) {
  await (request.toArray?.() ?? request.text());
  return request;
}

const hono = (raw, bodyCache = {}) => ({ raw, bodyCache });
const h3 = (req, more) => ({ __is_event__: true, ...head, node: { req }, ...more });
const hapi = (req, payload) => ({ ...head, raw: { req }, payload, server: {}, mime: null, url: '/changed' });
const adonis = (request, text) => ({ request, raw: () => text, updateRawBody() {} });
const away = (more) => ({ ...head, url: PATH, ...more });
const H3_RAW_BODY = Symbol.for('h3RawBody');

test.each(
  Object.entries({
    "Hono's request": () => hono(fetchRequest()),
    "Hono's context": () => ({ req: hono(fetchRequest()), body: 'a response' }),
    'Hono, after text()': async () => hono(await drained(fetchRequest()), { text: Promise.resolve(TEXT) }),
    'Hono, after arrayBuffer()': async () =>
      hono(await drained(fetchRequest()), { arrayBuffer: new Response(TEXT).arrayBuffer() }),
    'h3 1, in a mounted router': () => h3(nodeRequest({ url: '/in?a=1', originalUrl: PATH })),
    'h3 1, after readRawBody': async () =>
      h3(await drained(nodeRequest({ [H3_RAW_BODY]: Promise.resolve(Buffer.from(TEXT)) }))),
    "h3 1, after Express's raw parser": async () => h3(await drained(nodeRequest({ body: Buffer.from(TEXT) }))),
    'h3 1, with a value': () => h3(away(), { _requestBody: TEXT }),
    'h3 1, with a Web stream': () => h3(away(), { _requestBody: fetchRequest().body }),
    'h3 1, with a Fetch request': () => h3(away(), { web: { request: fetchRequest() }, _requestBody: 'another' }),
    'h3 1, on unenv': () => h3(away({ __unenv__: {}, body: TEXT })),
    'h3 2': () => ({ req: fetchRequest(), runtime: {}, waitUntil() {}, url: '/changed' }),
    'h3 2, on Node': () => ({
      req: Object.assign(new Request('https://a.test/changed', { ...head, body: TEXT }), {
        runtime: { node: { req: nodeRequest() } },
      }),
      runtime: {},
      waitUntil() {},
    }),
    'hapi, with data': async () => hapi(await drained(nodeRequest()), Buffer.from(TEXT)),
    'hapi, with a stream': async () => hapi(await drained(nodeRequest()), nodeRequest()),
    "AdonisJS's request": () => adonis(nodeRequest(), null),
    "AdonisJS's context, after its parser": async () => ({ request: adonis(await drained(nodeRequest()), TEXT) }),
    'Express, in a mounted router': () => nodeRequest({ url: '/in?a=1', originalUrl: PATH, baseUrl: '/hooks' }),
    'a wrapper with a getter for its headers': () => ({ raw: nodeRequest(), headers: () => ({}) }),
  }),
)('%s gives the method, the path and the body', async (_, request) => {
  expect(await textOf(await request())).toBe(TEXT);
});

describe("the body is left in the server's store", () => {
  test('in Hono, unless that has one', async () => {
    const [unread, read] = [hono(fetchRequest()), hono(await drained(fetchRequest()), { text: Promise.resolve(TEXT) })];
    (await webhook.verifyRequest(unread)).body.fill(0);
    await textOf(read);
    expect(`${Buffer.from(await unread.bodyCache.arrayBuffer)}`).toBe(TEXT);
    expect(Object.keys(read.bodyCache)).toEqual(['text']);
  });

  test('in h3 1, in place of the stream that was read', async () => {
    const event = h3(away(), { _requestBody: fetchRequest().body });
    (await webhook.verifyRequest(event)).body.fill(0);
    expect([event._requestBody, `${Buffer.from(await event.node.req[H3_RAW_BODY])}`]).toEqual([undefined, TEXT]);
  });
});

test.each([
  ['Hono', async () => hono(await drained(fetchRequest()), { json: Promise.resolve({}) })],
  ['Nuxt', async () => h3(await drained(nodeRequest()), { _requestBody: { parsed: true } })],
  ['hapi', async () => hapi(await drained(nodeRequest()), { parsed: true })],
])('a body that %s has parsed is refused, with advice for it', async (name, request) => {
  await expect(textOf(await request())).rejects.toThrow(`In ${name}`);
});
