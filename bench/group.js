import { mixShapes } from './inputs.js';
import { measure } from './measure.js';

/**
 * @typedef {object} Job One group, in a process or page of its own.
 * @property {string} file
 * @property {string} group
 * @property {string} filter
 * @property {boolean} mixed
 * @property {number} [rounds]
 * @property {number} [ms]
 */

/** @typedef {Awaited<ReturnType<typeof measure>>} Result */

/** @type {(kit: import('./inputs.js').Kit, groups: Record<string, Function>, job: Job) => Promise<(Result | { text: string })[]>} */
export async function runGroup(kit, groups, { group, filter, mixed, rounds, ms }) {
  const results = [];
  if (mixed) mixShapes(kit);
  for await (const item of groups[group](kit)) {
    if (item.text) results.push(item);
    else if (item.work.includes(filter)) results.push(await measure(item, rounds, ms));
  }
  return results;
}
