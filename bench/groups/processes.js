// What can be timed only as a whole process, or once: a cold start, the command, and `explain`.

import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { appendFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { explain as findCause } from '../../dist/node/explain.js';
import { median, race } from '../measure.js';

/** @typedef {(kit: import('../inputs.js').Kit) => AsyncIterable<import('../measure.js').Case | { text: string }>} Group */

const root = fileURLToPath(new URL('../..', import.meta.url));
const CLI = join(root, 'dist/node/cli.js');

// With NODE_EXTRA_CA_CERTS, every Node process starts by reading certificates.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, KEY: 'key' };

/** @type {(command: string, args: string[]) => string} */
const run = (command, args) => execFileSync(command, args, { cwd: root, encoding: 'utf8', env });

/** A script in a project that has the package installed, beside an empty one. @type {Group} */
export async function* cold() {
  const folder = mkdtempSync(join(tmpdir(), 'hmackit-bench-'));
  /** @type {(name: string, code: string) => () => string} */
  const script = (name, code) => {
    writeFileSync(join(folder, name), code);
    return () => run(process.execPath, [join(folder, name)]);
  };
  try {
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(root, join(folder, 'node_modules/hmackit'), 'junction');
    for (const [how, extension, load] of [
      ['import', 'mjs', "import * as kit from 'hmackit';"],
      ['require', 'cjs', "const kit = require('hmackit');"],
    ]) {
      const signs = script(`signs.${extension}`, `${load} kit.hmac(kit.sha256, 'key', 'message', 'hex');`);
      const [ours, bare] = await race([signs, script(`empty.${extension}`, '')], 61, 1);
      const added = median(ours.map((ns, round) => ns - bare[round])) / 1e6;
      yield {
        text: `Loading by \`${how}\` and signing once adds ${added.toFixed(1)} ms to a process of ${(median(bare) / 1e6).toFixed(0)} ms (must: under 15).`,
      };
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The files are in the page cache, so this times the work and not the disk. @type {Group} */
export async function* command() {
  const folder = mkdtempSync(join(tmpdir(), 'hmackit-bench-'));
  try {
    const [whole, part] = [join(folder, 'whole'), randomBytes(128 * 2 ** 20)];
    const parts = Array.from({ length: 8 }, (_, i) => join(folder, `part${i}`));
    for (const [i, path] of parts.entries()) {
      writeFileSync(path, part.fill(i, 0, 1));
      appendFileSync(whole, part);
    }
    run('sync', []);
    const sign = [CLI, 'sign', '--key-env', 'KEY', '--format', 'openssl'];
    for (const [work, must, files] of /** @type {const} */ ([
      ['`hmackit sign`, 1 GiB', 1, [whole]],
      ['`hmackit sign`, 8 of 128 MiB', 1.5, parts],
    ])) {
      const tags = (/** @type {string} */ output) => output.match(/\w+$/gm);
      yield {
        work,
        must,
        ours: () => tags(run(process.execPath, [...sign, ...files])),
        peers: { 'openssl dgst': () => tags(run('openssl', ['dgst', '-sha256', '-hmac', 'key', ...files])) },
      };
    }
    const report = "data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS))";
    // By way of a shell, since a direct child would inherit this process's peak.
    const kibibytes = Number(
      run('sh', ['-c', '"$@"; :', 'sh', process.execPath, '--import', report, ...sign, whole])
        .trim()
        .split('\n')
        .at(-1),
    );
    yield { text: `Signing 1 GiB peaks at ${((kibibytes * 1024) / 1e6).toFixed(0)} MB of memory (must: under 150).` };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The worst case: JSON to which most suspects apply, and a tag that none explains. @type {Group} */
export async function* explain(kit) {
  for (const [size, count, limit] of [
    ['10 KiB', 235, 'under 2'],
    ['1 MiB', 21_000, 'about 5 at most'],
  ]) {
    const message = JSON.stringify(
      Array.from({ length: Number(count) }, (_, id) => ({ url: `https://example.com/é/${id}`, id })),
    );
    const [times] = await race(
      [() => findCause({ key: 'whsec_c0ffee', message, tag: 'ab'.repeat(32), hash: kit.sha256 })],
      3,
      1,
    );
    yield {
      text: `\`explain\` gives up on ${size} of JSON after ${(median(times) / 1e9).toFixed(1)} s (must: ${limit}).`,
    };
  }
}
