// The command's tests run it in child processes, which Stryker cannot see. So this tells each child which mutant is
// active, and tells Stryker which of the command's mutants each test has reached.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach } from 'vitest';
import { ENV } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { mutantsByFile } from './mutants.js';

/** The mutants in code that only the command's tests cover. For the others, quicker tests are enough. */
const mutantsOfCommand = () => new Set(mutantsByFile(/^cli.*\.ts$|written-tag/).flat());

const RECORD = `process.on('exit', () => {
  const reached = Object.keys(globalThis.__stryker__?.mutantCoverage?.static ?? {});
  require('node:fs').appendFileSync(__dirname + '/reached', reached.join(' ') + ' ');
});`;

beforeEach(({ task, onTestFinished }) => {
  const stryker = globalThis.__stryker__;
  if (!/[\\/]cli[\\/]/.test(task.file.filepath)) return;
  ENV.__STRYKER_ACTIVE_MUTANT__ = stryker.activeMutant;
  if (stryker.activeMutant !== undefined) return;

  const [folder, test] = [scratch({ 'record.cjs': RECORD }), stryker.currentTestId];
  ENV.NODE_OPTIONS = `--require "${join(folder, 'record.cjs')}"`;
  onTestFinished(() => {
    if (!existsSync(join(folder, 'reached'))) return;
    const wanted = mutantsOfCommand();
    const reached = readFileSync(join(folder, 'reached'), 'utf8')
      .split(' ')
      .filter((id) => wanted.has(id));
    stryker.mutantCoverage ??= { static: {}, perTest: {} };
    stryker.mutantCoverage.perTest[test] = Object.fromEntries(reached.map((id) => [id, 1]));
  });
});
