// Finds the browsers that tests and benchmarks use. Run as a script, it installs missing ones where it can.

import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** @type {(...names: string[]) => string | undefined} */
const onPath = (...names) =>
  names
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);

export const findChromium = () => process.env.CHROMIUM ?? onPath('chromium', 'chromium-browser', 'google-chrome');
export const findFirefox = () => process.env.FIREFOX ?? onPath('firefox-esr', 'firefox');

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const missing = [...(findChromium() ? [] : ['chromium']), ...(findFirefox() ? [] : ['firefox-esr'])];
  if (missing.length > 0 && (process.getuid?.() !== 0 || !onPath('apt-get'))) {
    console.error(`Install ${missing.join(' and ')}, or set CHROMIUM and FIREFOX to their paths.`);
    process.exit(2);
  }
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  for (const args of missing.length > 0
    ? [['update'], ['install', '--yes', '--no-install-recommends', ...missing]]
    : []) {
    execFileSync('apt-get', ['--quiet', ...args], { env, stdio: ['ignore', 2, 2] });
  }
}
