import { describe, expect, test } from 'vitest';
import { inBrowser } from './browser.js';
import { bundle, folder, put, ranOn } from './installed.js';

const POST = "const post = (result) => fetch('/result', { method: 'POST', body: JSON.stringify(result) });";

put('run-bundled.js', bundle("export * from './run.js';", { minify: true }));

describe.each(['chromium', 'firefox'])('%s', (browser) => {
  describe.each(['bundled', 'plain'])('%s', (form) => {
    const script = put(
      `${form}.js`,
      `${POST} import('./run-${form}.js').then(({ run }) => run()).catch((error) => ({ error: String(error) })).then(post);`,
    );

    test('in a page, runs on wasm', async () => {
      expect(await inBrowser(browser, folder, script)).toEqual(ranOn('wasm', 'js'));
    });

    test('in a worker, runs on wasm', async () => {
      const starter = put(
        `${form}-starter.js`,
        `${POST} new Worker('/${script}', { type: 'module' }).onerror = (event) => post({ error: event.message });`,
      );
      expect(await inBrowser(browser, folder, starter)).toEqual(ranOn('wasm', 'js'));
    });
  });
});

test.each([
  ['falls back to js', '', true],
  ["reports no violation after setEngines(['js'])", "kit.setEngines(['js']);", false],
])("under a policy without 'wasm-unsafe-eval', Chromium %s", async (_, prelude, violates) => {
  // Reports arrive in order, so a violation of our own marks the end of the suite's.
  const script = put(
    'policy.js',
    `${POST} import { kit, run } from './run-bundled.js';
    let violated = false;
    ${prelude}
    const report = run(1);
    document.addEventListener('securitypolicyviolation', async ({ blockedURI }) => blockedURI === 'eval' ? post({ ...(await report), violated }) : (violated = true));
    report.then(() => eval('0'));`,
  );
  expect(await inBrowser('chromium', folder, script, { 'content-security-policy': "default-src 'self'" })).toEqual({
    ...ranOn('js'),
    violated: violates,
  });
});
