// Moves words between four messages in memory and vectors that hold one word of each.

import type { Count } from '../language/counts.ts';
import { type ByteOrder, load, store } from '../language/memory.ts';
import { range, shuffle32, type Word } from '../language/words.ts';
import { LANE_STRIDE, MESSAGE } from '../layout.ts';

/** The address of each lane's message. */
export const LANES = range(4).map((lane) => MESSAGE + lane * LANE_STRIDE);

function transpose([a, b, c, d]: Word[]): Word[] {
  return [0, 2].flatMap((i) => {
    const interleave = [i, i + 4, i + 1, i + 5];
    const [ab, cd] = [shuffle32(interleave, a, b), shuffle32(interleave, c, d)];
    return [shuffle32([0, 1, 4, 5], ab, cd), shuffle32([2, 3, 6, 7], ab, cd)];
  });
}

/** Loads `count` words, a multiple of 4, from `offset` in every lane. */
export const loadLanes = (count: number, offset: Count, order: ByteOrder): Word[] =>
  range(count / 4).flatMap((i) => transpose(LANES.map((lane) => load('u32x4', offset, lane + 16 * i, order))));

/** Stores words at the start of every lane, repeating the last to fill a group of four. */
export function storeLanes(words: Word[], order: ByteOrder): void {
  for (let i = 0; i < words.length; i += 4) {
    const rows = transpose(range(4).map((j) => words[Math.min(i + j, words.length - 1)]));
    for (const [lane, row] of rows.entries()) store(row, LANES[lane], 4 * i, order);
  }
}
