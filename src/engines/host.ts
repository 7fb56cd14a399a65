// The `host` engine: finds the runtime's own hashes, and which of ours it has.

import { createRequire } from 'node:module';
import type * as stream from 'node:stream';
import type * as timers from 'node:timers/promises';
import { type Algorithm, ifAvailable, type StreamMaker } from './algorithm.ts';
import { BunRunner } from './bun-runner.ts';
import { CROSSOVERS, type Crossovers, HOST_PBKDF2, HOST_PBKDF2_FROM, type Runtime } from './crossovers.ts';
import { HoldingStream } from './holding-stream.ts';
import { HostRunner, type NodeCrypto } from './host-runner.ts';
import type { Key } from './key.ts';
import type { Route } from './router.ts';

export interface Host {
  /** The runtime's modules. They load on demand, which keeps them out of a cold start, and only this file names them. */
  crypto(): NodeCrypto;
  stream(): typeof stream;
  timers(): typeof timers;
  crossovers(algorithm: Algorithm): Crossovers;
  /** Undefined if the host lacks or refuses the hash, as it may in FIPS mode. */
  runner(route: Route): HostRunner | undefined;
  /** Streams that move to the host once they are long, if the host is allowed. */
  streams(route: Route): StreamMaker | undefined;
  /** Fills `out` with the host's PBKDF2 if that is allowed and faster, and says whether it did. */
  pbkdf2(route: Route, password: Key, salt: Uint8Array, iterations: number, out: Uint8Array): boolean;
}

const builtin = <Module>(name: string): Module =>
  (process.getBuiltinModule?.(name) ?? createRequire(process.execPath)(name)) as Module;

function runtime(): Runtime {
  const { bun, deno, node } = process.versions;
  if (bun) return 'bun';
  if (deno) return 'deno';
  return Number.parseInt(node, 10) < 24 ? 'node20' : 'node';
}

export const host: Host | undefined = {
  crypto: () => builtin('node:crypto'),
  stream: () => builtin('node:stream'),
  timers: () => builtin('node:timers/promises'),
  crossovers: ({ kernel }) => CROSSOVERS[runtime()][kernel?.name ?? ''] ?? CROSSOVERS[runtime()].other,
  streams(route) {
    const maker: StreamMaker = { stream: () => new HoldingStream(maker, route) };
    return route.allowed.includes('host') ? maker : undefined;
  },
  pbkdf2(route, password, salt, iterations, out) {
    const { name, kernel } = route.algorithm;
    const faster = HOST_PBKDF2[runtime()].includes(kernel?.name ?? '') || !route.on('wasm');
    if (!faster || iterations < HOST_PBKDF2_FROM || name.startsWith('shake') || !route.on('host')) return false;
    try {
      const derived = this.crypto().pbkdf2Sync(password.padded, salt, iterations, out.length, name);
      out.set(derived);
      derived.fill(0);
      return true;
    } catch {
      // The host has limits of its own, on iterations and in FIPS mode.
      return false;
    }
  },
  runner(route) {
    const kinds = runtime() === 'bun' ? [BunRunner, HostRunner] : [HostRunner];
    // The host may throw, or ignore the length asked of SHAKE.
    return kinds
      .map((Kind) => new Kind(this.crypto(), route))
      .find((runner) => ifAvailable(() => runner.probe()) === runner.digestSize);
  },
};
