import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/scratch.js';

/** In Stryker's sandbox: the ids of the mutants in each source file whose path matches. */
export function mutantsByFile(pattern) {
  const files = readdirSync(join(ROOT, 'src'), { recursive: true }).filter((file) => pattern.test(file));
  return files.map((file) => {
    const text = readFileSync(join(ROOT, 'src', file), 'utf8');
    return Array.from(text.matchAll(/stryMutAct_\w+\("(\d+)"\)/g), ([, id]) => id);
  });
}
