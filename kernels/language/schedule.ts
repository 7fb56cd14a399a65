// A message schedule: a list of words, each made from earlier ones. It lives in registers where
// rounds are written out, and in memory where they loop and a count must select from it.

import { SCHEDULE } from '../layout.ts';
import { type Count, loop, times } from './counts.ts';
import { clear, load, store, storeAll } from './memory.ts';
import { BYTES, current, type Word } from './program.ts';

/**
 * Extends `first` to `length` words. In `next`, `earlier(n)` is the word n places back.
 * The result gives word `index + ahead`.
 */
export function schedule(
  first: readonly Word[],
  length: number,
  next: (earlier: (places: number) => Word) => Word,
): (index: Count, ahead: number) => Word {
  const { arithmetic, program } = current();
  if (arithmetic.unrolls) {
    const words = [...first];
    const word = (t: number): Word => (words[t] ??= next((places) => word(t - places)));
    return (index, ahead) => word((index as number) + ahead);
  }
  const { type } = first[0];
  const size = BYTES[type];
  const start = SCHEDULE + first.length * size;
  program.scheduleSize = length * size;
  storeAll(first, SCHEDULE);
  loop((length - first.length) * size, size, (at) => {
    const word = next((places) => load(type, at, start - places * size));
    store(word, at, start);
  });
  return (index, ahead) => load(type, times(index, size), SCHEDULE + ahead * size);
}

/** Wipes what `schedule` has left in memory. */
export function clearSchedule(): void {
  const { scheduleSize } = current().program;
  if (scheduleSize > 0) clear(SCHEDULE, scheduleSize);
}
