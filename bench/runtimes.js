// Starts a job on each runtime. All but `node` come from the package in `test/runtimes`.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findChromium, findFirefox } from '../scripts/browsers.js';
import { inBrowser } from '../test/runtimes/browser.js';
import { OFFLINE, RUNTIMES } from '../test/runtimes/tools.js';

const here = fileURLToPath(new URL('.', import.meta.url));

/** @type {Record<string, () => string | undefined>} */
const BROWSERS = { chromium: findChromium, firefox: findFirefox };

/** @type {(command: string[]) => string} */
const run = ([command, ...args]) =>
  execFileSync(command, args, { cwd: here, env: OFFLINE, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

/** Installs the runtime if need be, and returns its name and version. @type {(runtime: string) => string} */
export function prepare(runtime) {
  if (runtime !== 'node') run([process.execPath, '../scripts/ensure.js', 'test/runtimes']);
  if (runtime in BROWSERS) run([process.execPath, '../scripts/browsers.js']);
  const [version] = /\d+\.\d+/.exec(run([BROWSERS[runtime]?.() ?? RUNTIMES[runtime][0], '--version'])) ?? [];
  return `${runtime[0].toUpperCase()}${runtime.split('-')[0].slice(1)} ${version}`;
}

/** @type {(runtime: string, job: import('./group.js').Job) => ReturnType<typeof import('./group.js').runGroup>} */
export async function runJob(runtime, job) {
  if (!(runtime in BROWSERS))
    return JSON.parse(
      run([
        ...RUNTIMES[runtime],
        ...(runtime === 'deno' ? ['--allow-read', '--allow-env'] : []),
        'child.js',
        JSON.stringify(job),
      ]),
    );

  const { buildSync } = await import('esbuild');
  const folder = mkdtempSync(join(tmpdir(), 'hmackit-bench-'));
  const contents = `import * as kit from '../dist/web/index.js'; import * as groups from './groups/${job.file}.js'; import { runGroup } from './group.js';
    runGroup(kit, groups, ${JSON.stringify(job)}).catch(String).then((result) => fetch('/result', { method: 'POST', body: JSON.stringify(result) }));`;
  try {
    buildSync({ stdin: { contents, resolveDir: here }, bundle: true, format: 'esm', outfile: join(folder, 'job.js') });
    // An isolated page gets a finer clock.
    const result = await inBrowser(runtime, folder, 'job.js', {
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    });
    if (typeof result === 'string') throw new Error(result);
    return result;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
