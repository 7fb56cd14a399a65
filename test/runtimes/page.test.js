// The calculator, opened from disk in Chromium. With HMACKIT_SCREENSHOTS set to a folder, it saves screenshots there.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { findChromium } from '../../scripts/browsers.js';
import { bytes, nodeHmac } from '../support/reference.js';
import { scratch } from '../support/scratch.js';
import { CHROMIUM_FLAGS } from './browser.js';
import { buildPage } from './page-file.js';

const URL = buildPage();
const WAIT = { timeout: 60_000 };

let browser;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium(), args: CHROMIUM_FLAGS });
});
afterAll(() => browser?.close());

async function open(options) {
  const context = await browser.newContext({
    viewport: { width: 1100, height: 800 },
    permissions: ['clipboard-read', 'clipboard-write'],
    ...options,
  });
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const noise = [];
  page.on('console', (message) => noise.push(message.text())).on('pageerror', (error) => noise.push(error.message));
  page.on(
    'request',
    (request) => request.url() !== URL && !request.url().startsWith('blob:') && noise.push(request.url()),
  );
  await page.goto(URL);
  return { page, noise, text: (id) => expect.poll(() => page.textContent(`#${id}`), WAIT) };
}

test('shows the tag live in each encoding, by keyboard alone, and copies it', async () => {
  const { page, noise, text } = await open();
  for (const typed of ['', 'sha5', 'hex', '6b 6579', '', 'héllo']) {
    await page.keyboard.press('Tab');
    await page.keyboard.type(typed);
  }
  const tag = Buffer.from(nodeHmac('sha512', 'key', 'héllo'), 'hex');
  for (const encoding of ['hex', 'base64', 'base64url']) await text(encoding).toBe(tag.toString(encoding));
  for (const key of ['Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  await text('copy-base64').toBe('Copied');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(tag.toString('base64'));

  await page.fill('#key', '6b65zz');
  await text('key-note').toMatch(/not valid hex.*position 4/);
  await text('hex').toBe('');
  expect(await page.isDisabled('#copy-hex')).toBe(true);
  expect(noise).toEqual([]);
});

test('checks a tag, and explains a mismatch', async () => {
  const { page, noise, text } = await open();
  await page.fill('#message', 'data');
  await page.fill('#expected', nodeHmac('sha256', '', 'data'));
  await text('verdict').toMatch(/Enter the key.*Anyone can make the tag/);
  await page.fill('#key', 'key');
  await text('verdict').toMatch(/does not match.*empty key/);
  await page.fill('#expected', `sha256=${nodeHmac('sha256', 'key', 'data')}`);
  await text('verdict').toMatch(/The tag matches/);
  await page.fill('#expected', nodeHmac('sha256', 'other', 'data'));
  await text('verdict').toMatch(/Nothing reproduces the tag.*differs\.$/);
  await page.fill('#expected', ' \n');
  await text('verdict').toBe('');
  expect(noise).toEqual([]);
});

test("signs a provider's test delivery, checks one, and explains why one is refused", async () => {
  const { page, noise, text } = await open();
  const stripeHeader = (time, body) =>
    `Stripe-Signature: t=${time},v1=${nodeHmac('sha256', 'whsec_a', `${time}.${body}`)}`;
  const now = Math.floor(Date.now() / 1000);
  await page.selectOption('#provider', 'stripe');
  await text('signed-note').toBe('Enter the secret.');
  const shown = () => Promise.all(['hash', 'hex', 'expected', 'url', 'headers'].map((id) => page.isVisible(`#${id}`)));
  expect(await shown()).toEqual([false, false, false, false, true]);
  await page.fill('#key', 'sk_test_a');
  await text('signed-note').toMatch(/^The secret has the wrong prefix/);
  await page.fill('#message', '{"a":1}');
  await page.fill('#key', 'whsec_a');
  await text('signed').toMatch(/^stripe-signature: t=/);
  const signed = await page.textContent('#signed');
  expect(signed).toBe(stripeHeader(/t=(\d+)/.exec(signed)[1], '{"a":1}').toLowerCase());

  for (const [headers, verdict] of [
    [`Host: example.com\n${stripeHeader(now, '{"a":1}')}\n`, /✓ The signature matches/],
    [`POST /hook HTTP/1.1\n${stripeHeader(now, '{"a":1}')}`, /✓ The signature matches/],
    [stripeHeader(now - 9000, '{"a":1}'), /matches, but .* time.* in the past/],
    [stripeHeader(now, '{\n  "a": 1\n}'), /refused.*indent the JSON by two spaces/],
    [stripeHeader(now, 'another body'), /Nothing reproduces the signature.*each endpoint has its own/],
    [`X-Hub-Signature-256: sha256=${nodeHmac('sha256', 'whsec_a', '{"a":1}')}`, /choose the provider GitHub or Meta/],
    ['no colon', /Header 1 is not written/],
    [' \n', /^$/],
  ]) {
    await page.fill('#headers', headers);
    await text('verdict').toMatch(verdict);
  }

  await page.selectOption('#provider', 'hubspot');
  await text('signed-note').toMatch(/Enter the whole URL/);
  await page.fill('#url', 'http://example.com/h');
  await page.selectOption('#method', 'PUT');
  const tag = Buffer.from(nodeHmac('sha256', 'whsec_a', `PUThttps://example.com/h{"a":1}${now}000`), 'hex');
  await page.fill(
    '#headers',
    `X-HubSpot-Request-Timestamp: ${now}000\nX-HubSpot-Signature-v3: ${tag.toString('base64')}`,
  );
  await text('verdict').toMatch(/sha256: use https in the URL, not the http that a proxy leaves\./);

  await page.selectOption('#provider', 'zendesk');
  await text('signed-note').toBe('Copy signs them again, with the present time.');
  await page.fill('#headers', await page.textContent('#signed'));
  await text('verdict').toMatch(/✓ The signature matches/);

  await page.selectOption('#provider', '');
  await text('hex').toBe(nodeHmac('sha256', 'whsec_a', '{"a":1}'));
  expect([await shown(), await page.textContent('#verdict')]).toEqual([[true, true, true, false, false], '']);
  expect(noise).toEqual([]);
});

test('reads a chosen or dropped file exactly, and shows its name only as text', async () => {
  const { page, noise, text } = await open();
  const [name, buffer] = ['<img src=x onerror=alert(1)>', Buffer.from(bytes(8_000_000))];
  await page.fill('#key', 'key');
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.click('#choose')]);
  await chooser.setFiles({ name, mimeType: 'text/plain', buffer });
  await text('hex').toBe(nodeHmac('sha256', 'key', buffer));
  await text('file-name').toBe(name);
  await text('message-note').toBe('8,000,000 bytes, read exactly as they are.');
  expect([await page.isVisible('#message'), await page.textContent('#files-note')]).toEqual([false, '']);
  expect([await page.locator('img').count(), await page.$eval('#progress', (bar) => bar.value)]).toEqual([
    0, 8_000_000,
  ]);
  await page.fill('#expected', '00');
  await text('verdict').toMatch(/over 1 MiB, which is too long to search/);

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['a\r\n'], 'dropped'));
    return transfer;
  });
  await page.dispatchEvent('main', 'drop', { dataTransfer });
  await text('hex').toBe(nodeHmac('sha256', 'key', 'a\r\n'));
  await page.click('#remove');
  await text('hex').toBe(nodeHmac('sha256', 'key', ''));
  expect([await page.isVisible('#chosen'), await page.isVisible('#message:focus')]).toEqual([false, true]);
  expect(noise).toEqual([]);
});

test.each([
  ['#key', 'another key', '', 'message-note', /could not be read\. It may be a folder/],
  ['#key', 'another key', 'github', 'message-note', /could not be read\. It may be a folder/],
  ['#expected', '00'.repeat(32), '', 'verdict', /could not be read again/],
])(
  'says that a chosen file has gone, when %s becomes %j under the provider %j',
  async (id, value, provider, note, cause) => {
    const { page, noise, text } = await open();
    const file = join(scratch({ a: 'data' }), 'a');
    await page.selectOption('#provider', provider);
    await page.fill('#key', 'key');
    await page.setInputFiles('#file', file);
    await text(provider ? 'signed' : 'hex').toContain(nodeHmac('sha256', 'key', 'data'));
    rmSync(file);
    await page.fill(id, value);
    await text(note).toMatch(cause);
    expect(noise).toEqual([]);
  },
);

test('shows how much of a file is read, and drops that reading once the input changes', async () => {
  const { page, noise, text } = await open();
  await page.evaluate(() => {
    const stream = new ReadableStream({ start: (controller) => Object.assign(window, { controller }) });
    const file = Object.assign(new File(['data'], 'slow'), { stream: () => stream });
    const dataTransfer = { types: ['Files'], files: [file] };
    document.dispatchEvent(Object.assign(new Event('drop'), { dataTransfer }));
    controller.enqueue(new Uint8Array(3));
  });
  await expect.poll(() => page.$eval('#progress', (bar) => bar.value), WAIT).toBe(3);
  await page.click('#remove');
  await page.waitForTimeout(500);
  expect(await page.textContent('#message-note')).toMatch(/^0 bytes of UTF-8/);
  await text('hex').toBe(nodeHmac('sha256', '', ''));
  expect(noise).toEqual([]);
});

test('marks where a file can be dropped, and leaves dragged text to the browser', async () => {
  const { page } = await open();
  const drag = (type, what) =>
    page.evaluate(
      ([type, what]) => {
        const dataTransfer = new DataTransfer();
        if (what === 'file') dataTransfer.items.add(new File([], 'a'));
        else dataTransfer.setData('text/plain', 'a');
        const isTaken = !document.dispatchEvent(new DragEvent(type, { dataTransfer, cancelable: true }));
        const isMarked = getComputedStyle(document.querySelector('section')).outlineStyle !== 'none';
        return { isTaken, isMarked, name: document.getElementById('file-name').textContent };
      },
      [type, what],
    );
  expect(await drag('dragover', 'text')).toEqual({ isTaken: false, isMarked: false, name: '' });
  expect(await drag('dragover', 'file')).toEqual({ isTaken: true, isMarked: true, name: '' });
  expect(await drag('dragleave', 'file')).toEqual({ isTaken: true, isMarked: false, name: '' });
  expect(await drag('drop', 'file')).toEqual({ isTaken: true, isMarked: false, name: 'a' });
});

test('keeps each control clear of the verdict as Tab reaches it', async () => {
  const { page, text } = await open({ viewport: { width: 400, height: 500 } });
  await page.fill('#key', 'key');
  await page.fill('#expected', nodeHmac('sha256', 'key', '\n'));
  await text('verdict').toMatch(/final newline/);
  await page.focus('#provider');
  while (!(await page.isVisible('#expected:focus'))) {
    await page.keyboard.press('Tab');
    const [control, verdict] = await Promise.all(
      [':focus', '#verdict'].map((each) => page.locator(each).boundingBox()),
    );
    expect(control.y + control.height).toBeLessThanOrEqual(verdict.y);
  }
});

test('searches a message of 1 MiB, and says that a longer one is too long', async () => {
  const { page, text } = await open();
  const check = async (size) => {
    const buffer = Buffer.from(bytes(size));
    await page.setInputFiles('#file', { name: 'message', mimeType: 'text/plain', buffer });
    await page.fill('#expected', nodeHmac('sha1', 'key', buffer));
  };
  await page.fill('#key', 'key');
  await check(2 ** 20);
  await text('verdict').toMatch(/This is the cause:.*use sha1 as the hash/);
  await check(2 ** 20 + 1);
  await text('verdict').toMatch(
    /does not match\W*The message is over 1 MiB, which is too long to search for the cause/,
  );
});

test('says so if the browser cannot run the search', async () => {
  const { page, text } = await open();
  await page.evaluate(() => {
    const broken = window.URL.createObjectURL(new Blob(['throw new Error()']));
    window.Worker = new Proxy(Worker, { construct: (Real) => new Real(broken) });
  });
  await page.fill('#key', 'key');
  await page.fill('#expected', nodeHmac('sha1', 'key', ''));
  await text('verdict').toMatch(/does not match.*could not run in this browser/);
});

test('masks the key until it is asked to show it', async () => {
  const { page } = await open();
  const state = async () => [
    await page.$eval('#key', (field) => getComputedStyle(field).webkitTextSecurity),
    await page.getAttribute('#reveal', 'aria-label'),
    await page.textContent('#reveal'),
  ];
  expect(await state()).toEqual(['disc', 'Show the key', 'Show']);
  await page.click('#reveal');
  expect(await state()).toEqual(['none', 'Hide the key', 'Hide']);
  await page.click('#reveal');
  expect(await state()).toEqual(['disc', 'Show the key', 'Show']);
});

test('selects the tag where it may not copy it', async () => {
  const { page, text } = await open({ permissions: [] });
  await page.click('#copy-hex');
  await text('copied').toBe('Selected the tag in hex.');
  expect(await page.evaluate(() => getSelection().toString())).toBe(nodeHmac('sha256', '', ''));
});

test('never puts the cause of an earlier mismatch over a newer verdict', async () => {
  const { page, text } = await open();
  await page.clock.install();
  await page.fill('#key', 'key');
  await page.clock.pauseAt(Date.now() + 60_000);
  await page.fill('#expected', nodeHmac('sha1', 'key', ''));
  await text('verdict').toMatch(/Looking for the cause/);
  await page.fill('#expected', nodeHmac('sha256', 'key', ''));
  await page.clock.runFor(1000);
  await page.waitForTimeout(1000);
  expect(await page.textContent('#verdict')).toBe('✓ The tag matches');
});

test('forbids requests by its own policy, and stores nothing', async () => {
  const { page, noise } = await open();
  await page.fill('#key', 'secret');
  await page.reload();
  const stored = await page.evaluate(async () => [
    localStorage.length,
    sessionStorage.length,
    document.cookie,
    await indexedDB.databases(),
    location.hash,
    document.getElementById('key').value,
  ]);
  expect(stored).toEqual([0, 0, '', [], '', '']);
  await expect(page.evaluate((url) => fetch(url), URL)).rejects.toThrow();
  expect(noise.join()).toMatch(/Content Security Policy.*default-src 'none'/);
});

test.each([
  ['light', 1100, ''],
  ['dark', 1100, ''],
  ['light', 360, ''],
  ['dark', 360, ''],
  ['light', 1100, 'square'],
  ['dark', 360, 'square'],
])('fits the screen in %s at %d pixels, with the provider %o', async (colorScheme, width, provider) => {
  const { page, text } = await open({ colorScheme, viewport: { width, height: 800 } });
  await page.fill('#key', 'whsec_ZGVtbyBrZXkgZm9yIHRoZSBkb2Nz');
  await page.fill('#message', '{\n  "event": "invoice.paid",\n  "id": 4217\n}');
  const url = provider && 'https://example.com/hook';
  const tag = nodeHmac('sha256', 'whsec_ZGVtbyBrZXkgZm9yIHRoZSBkb2Nz', `${url}{"event":"invoice.paid","id":4217}\n`);
  if (provider) {
    await page.selectOption('#provider', provider);
    await page.fill('#url', url);
    await page.fill('#headers', `X-Square-HmacSha256-Signature: ${Buffer.from(tag, 'hex').toString('base64')}`);
  } else await page.fill('#expected', tag);
  await text('verdict').toMatch(/write the JSON compactly; add a final newline/);
  const [scrollWidth, background] = await page.evaluate(() => [
    document.documentElement.scrollWidth,
    getComputedStyle(document.body).backgroundColor,
  ]);
  expect([scrollWidth, Number(/\d+/.exec(background)) < 128]).toEqual([width, colorScheme === 'dark']);
  await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
  if (process.env.HMACKIT_SCREENSHOTS)
    await page.screenshot({
      path: join(process.env.HMACKIT_SCREENSHOTS, `${colorScheme}-${width}${provider}.png`),
      fullPage: true,
    });
});
