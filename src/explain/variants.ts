// The distinct values that a key or a message takes under its suspects, made as they are needed.

import { utf8 } from '../bytes/utf8.ts';
import { sha256 } from '../hashes/sha256.ts';
import type { Change, Edit, Stage } from './suspect.ts';

export interface Variant {
  readonly bytes: Uint8Array;
  readonly changes: readonly Change[];
  /** The first stage that may still apply. */
  readonly nextStage: number;
}

/** Counts work in bytes hashed, and says whether there is any budget left. */
export type Spend = (bytes: number) => boolean;

/** Editing a byte takes about as long as hashing this many. */
const EDIT_COST = 4;

function apply(edit: Edit, bytes: Uint8Array): Uint8Array | undefined {
  try {
    const result = edit(bytes);
    return typeof result === 'string' ? utf8(result) : result;
  } catch {
    return undefined;
  }
}

export class Variants {
  readonly #target: 'key' | 'message';
  readonly #stages: readonly Stage[];
  readonly #spend: Spend;
  readonly #seen = new Set<string>();
  /** By number of changes, each complete. */
  readonly #levels: Variant[][];

  constructor(target: 'key' | 'message', stages: readonly Stage[], bytes: Uint8Array, spend: Spend) {
    this.#target = target;
    this.#stages = stages;
    this.#spend = spend;
    this.#levels = [[{ bytes, changes: [], nextStage: 0 }]];
    this.#seen.add(sha256.digest(bytes, 'hex'));
  }

  /** The values that take exactly `count` changes and no fewer. Ask for the counts in order. */
  *with(count: number): Generator<Variant> {
    if (count < this.#levels.length) {
      yield* this.#levels[count];
      return;
    }
    const level: Variant[] = [];
    for (const parent of this.#levels[count - 1] ?? []) {
      for (let stage = parent.nextStage; stage < this.#stages.length; stage++) {
        for (const [description, edit] of Object.entries(this.#stages[stage])) {
          if (!this.#spend(EDIT_COST * parent.bytes.length)) return;
          const bytes = apply(edit, parent.bytes);
          if (!bytes || !this.#isNew(bytes)) continue;
          level.push({
            bytes,
            changes: [...parent.changes, { target: this.#target, description }],
            nextStage: stage + 1,
          });
          yield level[level.length - 1];
        }
      }
    }
    this.#levels.push(level);
  }

  #isNew(bytes: Uint8Array): boolean {
    this.#spend(bytes.length);
    return this.#seen.size < this.#seen.add(sha256.digest(bytes, 'hex')).size;
  }
}
