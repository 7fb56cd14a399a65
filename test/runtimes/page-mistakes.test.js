// What the calculator makes of people's slips, in Chromium and in Firefox. Playwright drives only its own build of
// Firefox, so these use Puppeteer.

import { once } from 'node:events';
import { createServer } from 'node:net';
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { findChromium, findFirefox } from '../../scripts/browsers.js';
import { pastedForms } from '../explain/pasted-forms.js';
import { nodeHmac } from '../support/reference.js';
import { CHROMIUM_FLAGS, firefoxPrefs } from './browser.js';
import { buildPage } from './page-file.js';

const URL = buildPage();
const WAIT = { timeout: 60_000 };
const BODY = '{"a":1}';
const TAG = nodeHmac('sha256', 'key', BODY);
const base64 = (hex) => Buffer.from(hex, 'hex').toString('base64');
const standardHeaders = (key) =>
  `webhook-id: a\nwebhook-timestamp: 1700000000\nwebhook-signature: v1,${base64(nodeHmac('sha256', key, 'a.1700000000.'))}`;

/** Drops files of so many zero bytes. */
const drop = (page, ...sizes) =>
  page.evaluate((all) => {
    const dataTransfer = new DataTransfer();
    for (const size of all) dataTransfer.items.add(new File([new Uint8Array(size)], 'zeros'));
    document.dispatchEvent(new DragEvent('drop', { dataTransfer }));
  }, sizes);

const proxy = createServer((socket) => socket.destroy());
beforeAll(() => once(proxy.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => proxy.close());

const LAUNCH = {
  chromium: () => ({
    executablePath: findChromium(),
    args: [...CHROMIUM_FLAGS, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])],
  }),
  firefox: () => ({
    browser: 'firefox',
    executablePath: findFirefox(),
    extraPrefsFirefox: { ...firefoxPrefs(proxy.address().port), 'dom.events.testing.asyncClipboard': true },
  }),
};

describe.each(Object.keys(LAUNCH))('%s', (name) => {
  let browser;
  beforeAll(async () => {
    browser = await puppeteer.launch(LAUNCH[name]());
  });
  afterAll(() => browser?.close());

  /** Opens the page, and fills its fields in this order. Any uncaught error fails the test. */
  async function open(fields, viewport = { width: 1100, height: 700 }) {
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.setViewport(viewport);
    await page.goto(URL);
    async function press(key) {
      await page.keyboard.down('Control');
      await page.keyboard.press(key);
      await page.keyboard.up('Control');
    }
    // By way of the clipboard, since that is where a browser alters line ends.
    async function paste(id, text) {
      await page.click('h1');
      await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
      await page.focus(`#${id}`);
      await press('a');
      await press('v');
    }
    async function fill(values) {
      for (const [id, value] of Object.entries(values))
        await (/provider|encoding/.test(id) ? page.select(`#${id}`, value) : paste(id, value));
    }
    async function clipboard() {
      await page.focus('#headers');
      await press('a');
      await press('v');
      return page.$eval('#headers', (field) => field.value);
    }
    const read = (selector) => page.$$eval(selector, (all) => all.map((each) => each.textContent).join('|'));
    await fill(fields);
    return { page, fill, clipboard, read, text: (selector) => expect.poll(() => read(selector), WAIT) };
  }

  test.each(Object.entries(pastedForms('X-Hub-Signature-256', `sha256=${TAG}`, BODY)))(
    'verifies headers from %s',
    async (_, [headers, body]) => {
      const { text } = await open({ provider: 'github', key: 'key', ...(!body && { message: BODY }), headers });
      await text('#verdict').toMatch(body ? /^✓.*body that you pasted .* was checked/ : /^✓ The signature matches$/);
    },
  );

  test('says when the body of a whole request is not the one that was checked', async () => {
    const headers = `POST / HTTP/1.1\nX-Hub-Signature-256: sha256=${TAG}\n\n${BODY}`;
    const { text } = await open({ provider: 'github', key: 'key', message: `${BODY}\n`, headers });
    await text('#verdict').toMatch(/^✗.*was not checked.*final newline/);
  });

  test.each([
    [`${TAG}.`, /cause:.*punctuation around the tag/],
    [`\`${TAG}\``, /cause:.*punctuation around the tag/],
    [TAG.slice(0, 8), /cause:.*first 8 digits/],
    [`${TAG}7`, /cause:.*an extra digit/],
    ['0123abcd', /The tag cannot be read as 10 bytes/],
    [`00000000: ${TAG.slice(0, 32)}  text\n00000010: ${TAG.slice(32)}  text\n`, /^✓/],
  ])('blames neither the key nor the message for the tag %j', async (expected, verdict) => {
    const { text } = await open({ key: 'key', message: BODY, expected });
    await text('#verdict').toMatch(verdict);
  });

  test.each([
    ['text', 'k', 'k', /^1 byte$/],
    ['text', '\n', '', /^The key is empty\.$/],
    ['text', 'one\ntwo', 'one\ntwo', /^7 bytes, in 2 lines with LF between them$/],
    ['text', 'key\n\n', 'key', /^3 bytes, without the final line end/],
    ['raw', 'key\n', 'key\n', /^4 bytes, counting the whitespace at its start or end$/],
    ['text', 'k\u200bey', 'k\u200bey', /invisible/],
    ['hex', '0x6b6579', 'key', /^3 bytes$/],
    ['hex', '6b:65:79', 'key', /^3 bytes$/],
    ['base64', 'a2V5\n', 'key', /^3 bytes$/],
  ])('reads the %s key %j', async (encoding, key, meant, note) => {
    const { text } = await open({ 'key-encoding': encoding, key });
    await text('#hex').toBe(nodeHmac('sha256', meant, ''));
    await text('#key-note:not(.bad)').toMatch(note);
  });

  test.each([
    [{ 'key-encoding': 'hex', key: 'zz' }, '#key-note.bad', /^The key is not valid hex/],
    [{ provider: 'stripe', key: 'whsec_' }, '#signed-note.bad', /^The secret is empty after its prefix, so/],
    [
      { provider: 'github', key: ' key' },
      '#signed-note.bad',
      /^The secret has.*or choose the key encoding “exact text” to/,
    ],
    [{ provider: 'github', 'key-encoding': 'hex', key: 'zz' }, '#signed-note', /^Correct the secret, or its encoding/],
  ])('says what to mend in %j', async (fields, note, step) => {
    const { text, read } = await open(fields);
    await text(note).toMatch(step);
    expect(await read('#hex, #signed, #verdict')).toBe('||');
  });

  const unrelated = nodeHmac('sha256', 'other', 'other');

  // The page finds the library's advice by its words, so these fail if those change.
  test.each([
    [
      { provider: 'github', headers: `X-Hub-Signature-256: sha256=${unrelated}` },
      /Paste it under Body, or drop its file/,
    ],
    [
      { provider: 'github', message: BODY, headers: `X-Hub-Signature-256: sha256=${unrelated}` },
      /the body is exactly as it was sent: a text box changes line ends/,
    ],
    [
      {
        provider: 'twilio',
        url: ' http://example.com/\t',
        headers: `X-Twilio-Signature: ${base64(unrelated.slice(24))}`,
      },
      /needs the provider Twilio.*the http that you entered/,
    ],
    [
      {
        provider: 'standardWebhooks',
        'key-encoding': 'raw',
        key: 'whsec_a2V5',
        headers: standardHeaders('key'),
      },
      /choose the key encoding “text”, so that/,
    ],
  ])('gives advice that can be taken on the page: %#', async (fields, step) => {
    const { text } = await open({ key: 'key', ...fields });
    await text('#verdict.bad').toMatch(step);
  });

  test('says how long a test delivery lasts, and drops that for a provider that signs no time', async () => {
    const { page, text, fill, read } = await open({ key: 'key', message: BODY });
    // This lists the timers that are set, so that the test need not wait for them.
    await page.evaluate(() => {
      const timers = new Map();
      window.setTimeout = (run, delay) => timers.set(run, delay) && run;
      window.clearTimeout = (run) => timers.delete(run);
      window.delays = () => [...timers.values()];
    });
    await fill({ provider: 'slack' });
    await text('#signed-note:not(.bad)').toMatch(/^They last 300 seconds\./);
    expect(await page.evaluate('delays()')).toEqual([300_000]);
    await fill({ provider: 'github' });
    await text('#signed').toBe(`x-hub-signature-256: sha256=${TAG}`);
    expect([await read('#signed-note, #verdict'), await page.evaluate('delays()')]).toEqual(['|', []]);
  });

  test('says that a test delivery has expired, and copies one that has not', async () => {
    const { page, text, read, clipboard } = await open({ provider: 'paddle', key: 'key', message: BODY });
    await text('#signed-note').toMatch(/have expired/);
    const before = Math.floor(Date.now() / 1000);
    await page.click('#copy-signed');
    await text('#copy-signed, #copied').toBe('Copied|Copied the headers.');
    const shown = await read('#signed');
    const time = Number(/ts=(\d+)/.exec(shown)[1]);
    expect(time).toBeGreaterThanOrEqual(before);
    expect(shown).toBe(`paddle-signature: ts=${time};h1=${nodeHmac('sha256', 'key', `${time}:${BODY}`)}`);
    expect(await clipboard()).toBe(shown);
  });

  test("says when the time in a test delivery's body is too old", async () => {
    const bodyAt = (time) => `{"webhookTimestamp":${time}}`;
    const { text, fill, read } = await open({ provider: 'linear', key: 'key', message: bodyAt(1_700_000_000_000) });
    await text('#signed-note.bad').toMatch(/would refuse.*Set the body's webhookTimestamp to \d{13}/);
    const message = bodyAt(/\d{13}/.exec(await read('#signed-note'))[0]);
    await fill({ message });
    await text('#signed, #signed-note').toBe(`linear-signature: ${nodeHmac('sha256', 'key', message)}|`);
  });

  test('advises a step on the page for a secret that is not base64, and that step works', async () => {
    const headers = standardHeaders('my secret');
    const { text, fill, read } = await open({ provider: 'standardWebhooks', key: 'my secret', headers });
    await text('#signed-note').toMatch(/choose the key encoding “exact text”\.$/);
    await text('#verdict').toMatch(/choosing the key encoding “exact text”/);
    expect(await read('main, #verdict')).not.toMatch(/TextEncoder|--key|as bytes/);
    await fill({ 'key-encoding': 'raw' });
    await text('#verdict').toMatch(/^The signature matches/);
  });

  test.each(['not a URL', 'https://example.com/'])('takes no notice of the hidden URL %j', async (url) => {
    const { text, fill } = await open({ provider: 'twilio', key: 'key', url });
    const signature = base64(nodeHmac('sha256', 'key', 'https://example.com/'));
    await fill({ provider: 'github', headers: `X-Square-HmacSha256-Signature: ${signature}` });
    await text('#verdict').toMatch(/choose the provider Square\. It signs the URL, so enter that too\./);
  });

  test('says why pasted headers get no verdict yet', async () => {
    const { text } = await open({ provider: 'square', key: 'key', headers: 'A: 1' });
    await text('#verdict').toMatch(/Enter the whole URL/);
  });

  test('takes a body of 32 MiB, and says that a longer one is too long', async () => {
    const { page, text } = await open({ provider: 'github', key: 'key' });
    await drop(page, 2 ** 25);
    await text('#signed').toBe(`x-hub-signature-256: sha256=${nodeHmac('sha256', 'key', Buffer.alloc(2 ** 25))}`);
    await drop(page, 2 ** 25 + 1);
    await text('#signed, #signed-note').toMatch(/^\|Choose a body of up to 32 MiB/);
  });

  test('checks an empty file, and not the body that was pasted with the headers', async () => {
    const headers = `POST / HTTP/1.1\nX-Hub-Signature-256: sha256=${nodeHmac('sha256', 'key', '')}\n\n${BODY}`;
    const { page, text } = await open({ provider: 'github', key: 'key', headers });
    await drop(page, 0);
    await text('#verdict.good').toMatch(/was not checked/);
  });

  test('marks only the last copy, and announces it', async () => {
    const { page, text } = await open({ key: 'key' });
    await page.click('#copy-hex');
    await text('#copy-hex').toBe('Copied');
    await page.click('#copy-base64');
    await text('[id^=copy-]').toBe('Copy|Copied|Copy|Copy');
    await text('[role=status]').toMatch(/Copied the tag in base64\./);
  });

  test('says that only the first of two files is used', async () => {
    const { page, text } = await open({ key: 'key' });
    await drop(page, 1, 2);
    await text('#hex').toBe(nodeHmac('sha256', 'key', '\0'));
    await text('#files-note.bad').toMatch(/Only the first of the 2 files/);
    await page.click('#remove');
    await text('#files-note').toBe('');
  });

  test.each([
    [1100, 'expected'],
    [1100, 'key'],
    [400, 'expected'],
    [400, 'message'],
  ])('at %d pixels, shows the verdict and the field %s together', async (width, last) => {
    const { [last]: value, ...others } = { key: 'key', message: `${BODY}\n`, expected: TAG };
    const { page, text } = await open({ ...others, [last]: value }, { width, height: 600 });
    await text('#verdict').toMatch(/final newline/);
    const [field, verdict] = await page.$$eval(`#${last}, #verdict`, (all) =>
      all.map((each) => each.getBoundingClientRect().toJSON()),
    );
    const edges = [0, field.top, field.bottom, verdict.top, verdict.bottom, 600];
    expect(edges).toEqual([...edges].sort((a, b) => a - b));
  });
});
