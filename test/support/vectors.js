import { existsSync, readFileSync } from 'node:fs';

const folder = new URL('../../../shared/vectors/', import.meta.url);

/** The published vectors are optional: without them, their tests are reported as skipped. */
export const hasVectors = existsSync(folder);

export const rowsOf = (name) =>
  readFileSync(new URL(`${name}.jsonl`, folder), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
