import { type Finding, type Mismatch, search } from './search.ts';

export type { Change } from './suspect.ts';
export type { Finding, Mismatch };

/**
 * Finds what the other side did differently to get this tag, trying up to three things at once.
 * The result is simplest first, and empty when nothing reproduces the tag.
 *
 * It is for debugging. Never let it decide whether to accept a message.
 */
export const explain = (mismatch: Mismatch): Finding[] => search(mismatch).findings;
