// A message schedule: a list of words that the rounds select from. It lives in registers where
// rounds are written out, and in memory where they loop.

import { SCHEDULE } from '../layout.ts';
import { type Count, loop, times } from './counts.ts';
import { clear, load, store, storeAll } from './memory.ts';
import { BYTES, current, type Word } from './program.ts';

/** Words beyond the given ones, each made from earlier ones: `earlier(n)` is the word n places back. */
interface Extension {
  readonly length: number;
  next(earlier: (places: number) => Word): Word;
}

/** Returns the address of `size` bytes for a schedule. */
export function reserveSchedule(size: number): number {
  current().program.scheduleSize = size;
  return SCHEDULE;
}

/** Returns the function that gives word `index + ahead`. */
export function schedule(first: readonly Word[], more?: Extension): (index: Count, ahead: number) => Word {
  if (current().arithmetic.unrolls) {
    const words = [...first];
    const word = (t: number): Word => (words[t] ??= (more as Extension).next((places) => word(t - places)));
    return (index, ahead) => word((index as number) + ahead);
  }
  const { type } = first[0];
  const size = BYTES[type];
  const given = first.length * size;
  reserveSchedule((more ?? first).length * size);
  storeAll(first, SCHEDULE);
  if (more) {
    loop(more.length * size - given, size, (at) => {
      const word = more.next((places) => load(type, at, SCHEDULE + given - places * size));
      store(word, at, SCHEDULE + given);
    });
  }
  return (index, ahead) => load(type, times(index, size), SCHEDULE + ahead * size);
}

/** Wipes the schedule, if it is in memory. */
export function clearSchedule(): void {
  const { scheduleSize } = current().program;
  if (scheduleSize > 0) clear(SCHEDULE, scheduleSize);
}
