// A static mutant takes effect as its module loads, in a table or in the definition of an arrow function. Stryker would
// switch it on only after that, and try it only with tests that load the module again. So this switches it on first,
// and counts it as reached by each test that runs any code of its file.

import { beforeEach, inject } from 'vitest';
import { mutantsByFile } from './mutants.js';

const stryker = globalThis.__stryker__;

if (inject('mode') === 'mutant') stryker.activeMutant = inject('activeMutant');
else {
  const files = mutantsByFile(/\.ts$/);
  // Most providers are only a table, so their tests run no code of that file.
  const providers = mutantsByFile(/providers\.ts$/);
  beforeEach(({ task, onTestFinished }) => {
    const test = stryker.currentTestId;
    onTestFinished(() => {
      const { static: atLoad = {}, perTest = {} } = stryker.mutantCoverage ?? {};
      perTest[test] ??= {};
      const reached = perTest[test];
      const used = files.filter((ids) => task.file.name.includes('loads.test') || ids.some((id) => id in reached));
      if (task.file.name.includes('providers.test')) used.push(...providers);
      for (const id of used.flat()) if (id in atLoad) reached[id] ??= atLoad[id];
    });
  });
}
