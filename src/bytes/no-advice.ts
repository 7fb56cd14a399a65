// Stands in for `advice.ts` in the smallest build.

export const adviceOn = undefined;
