// Runs every example in the README and the docs.
//
// In a `js` block, the comment after each `console.log` is what it must print. In a `console` block,
// lines that start with `$` are run, and the others are their output. An `sh` block holds commands
// that need a clone or the registry, which test/runtimes/packaging.test.js runs.

import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { shell } from './support/cli.js';
import { ROOT, scratch } from './support/scratch.js';

const PAGES = [
  'README.md',
  'SECURITY.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json')));

/** Each gives what the example did, and what it says that it does. */
const RUNNERS = {
  js(code) {
    const cwd = scratch({
      'example.mjs': code,
      'node_modules/hmackit': { link: ROOT },
      'node_modules/@noble': { link: join(ROOT, 'node_modules/@noble') },
    });
    const { stdout, stderr } = spawnSync(process.execPath, ['example.mjs'], { cwd, encoding: 'utf8', env: {} });
    return [
      stdout + stderr,
      [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, printed]) => `${printed}\n`).join(''),
    ];
  },
  console(code) {
    const lines = code.trimEnd().split('\n');
    const commands = lines.filter((line) => line.startsWith('$ ')).map((line) => line.slice(2));
    return [
      shell(scratch(), `exec 2>&1\n${commands.join('\n')}`).stdout,
      lines
        .filter((line) => !line.startsWith('$ '))
        .map((line) => `${line}\n`)
        .join(''),
    ];
  },
  sh: (code) => [
    [...code.matchAll(/npm run ([\w:]+)/g)].map(([, name]) => name).filter((name) => !(name in scripts)),
    [],
  ],
};

describe.each(PAGES)('%s', (page) => {
  const text = readFileSync(join(ROOT, page), 'utf8');
  const blocks = [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)].filter(([, language]) => language !== 'text');

  for (const [i, [, language, code]] of blocks.entries()) {
    test(`example ${i + 1} does what it says`, () => {
      const [actual, said] = RUNNERS[language](code);
      expect(actual).toEqual(said);
    });
  }

  test('links only to files that exist', () => {
    const targets = [...text.matchAll(/\]\(([^)#:]+)[)#]/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });
});

test.each([
  ['js', 'console.log(1); // 2\n'],
  ['js', "import { nothing } from 'hmackit';\n"],
  ['console', '$ hmackit sing\n'],
  ['sh', 'npm run nothing\n'],
])('the check catches a wrong %s example (%#)', (language, code) => {
  const [actual, said] = RUNNERS[language](code);
  expect(actual).not.toEqual(said);
});
