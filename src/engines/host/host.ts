// The `host` engine: the hashes of Node, Bun or Deno. It also hands out their other modules, so that
// a build without the host names none of them.

import type * as crypto from 'node:crypto';
import type * as stream from 'node:stream';
import type * as timers from 'node:timers/promises';
import type { Algorithm } from '../engine.ts';
import { builtin, isKnownBroken, runsHostJobs } from '../runtime.ts';
import { HostHash } from './hash.ts';

export interface Host {
  crypto(): typeof crypto;
  stream(): typeof stream;
  timers(): typeof timers;
  /** It has not been tested, and the host may not even have it. */
  hashFor(algorithm: Algorithm): HostHash;
  /** What a call into the host costs, as a multiple of what it costs on Node. */
  callCost(): number;
  /** Whether its PBKDF2 can safely run on its own threads. */
  hasPool(): boolean;
}

const nodeCrypto = (): typeof crypto => builtin('node:crypto');

/** Undefined in the builds for other runtimes; see `../absent.ts`. */
export const host: Host | undefined = {
  crypto: nodeCrypto,
  stream: () => builtin('node:stream'),
  timers: () => builtin('node:timers/promises'),
  hashFor(algorithm: Algorithm): HostHash {
    if (isKnownBroken()) throw new Error('This release may crash.');
    return new HostHash(nodeCrypto(), algorithm);
  },
  callCost: () => (process.versions.deno ? 8 : 1),
  hasPool: runsHostJobs,
};
