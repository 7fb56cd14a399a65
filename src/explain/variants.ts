// The distinct values that a key or a message takes under its suspects, made as they are needed.

import { sha256 } from '../hashes/sha256.ts';
import { type Change, type Edit, type Stage, Subject } from './suspect.ts';

export const MAX_CHANGES = 3;

export interface Variant {
  readonly bytes: Uint8Array;
  readonly changes: readonly Change[];
  /** The first stage that may still apply. */
  readonly nextStage: number;
}

/** Counts work in bytes hashed, and says whether there is any budget left. */
export type Spend = (bytes: number) => boolean;

/** Making a byte by an edit takes about as long as hashing this many; finding that it does not apply, one. */
const EDIT_COST = 4;

function apply(edit: Edit, subject: Subject): Uint8Array | undefined {
  try {
    const result = edit(subject);
    return result === undefined ? undefined : new Subject(result).bytes;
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
    // The last level is by far the largest. It is used once, so trying a repeat costs no more than finding it.
    const keep = count < MAX_CHANGES;
    const level: Variant[] = [];
    for (const parent of this.#levels[count - 1] ?? []) {
      const subject = new Subject(parent.bytes);
      for (let stage = parent.nextStage; stage < this.#stages.length; stage++) {
        for (const [description, edit] of Object.entries(this.#stages[stage])) {
          const bytes = apply(edit, subject);
          if (!this.#spend(parent.bytes.length + EDIT_COST * (bytes?.length ?? 0))) return;
          if (!bytes || (keep && !this.#isNew(bytes))) continue;
          const variant = {
            bytes,
            changes: [...parent.changes, { target: this.#target, description }],
            nextStage: stage + 1,
          };
          if (keep) level.push(variant);
          yield variant;
        }
      }
    }
    if (keep) this.#levels.push(level);
  }

  #isNew(bytes: Uint8Array): boolean {
    return this.#seen.size < this.#seen.add(sha256.digest(bytes, 'hex')).size;
  }
}
