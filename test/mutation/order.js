// A mutant's run ends at its first failure. Vitest would start with the slowest files, so this starts with those that
// last failed, and goes on from the quickest.

import { relative } from 'node:path';
import { BaseSequencer } from 'vitest/node';

/** The longest that each file has taken. Its last time says little, since most runs are cut short. */
const longest = new Map();

export class LikeliestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => {
      const last = this.ctx.cache.getFileTestResults(`:${relative(this.ctx.config.root, moduleId)}`);
      longest.set(moduleId, Math.max(longest.get(moduleId) ?? 0, last?.duration ?? 0));
      return last?.failed ? -1 / (1 + longest.get(moduleId)) : longest.get(moduleId);
    };
    return files.toSorted((a, b) => rank(a) - rank(b));
  }
}
