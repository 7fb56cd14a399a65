// The `host` engine: finds the runtime's own hashes, and which of ours it has.

import { createRequire } from 'node:module';
import type { Algorithm, StreamMaker } from './algorithm.ts';
import { BunRunner } from './bun-runner.ts';
import { CROSSOVERS, type Crossovers, type Runtime } from './crossovers.ts';
import { HoldingStream } from './holding-stream.ts';
import { HostRunner, type NodeCrypto } from './host-runner.ts';
import type { Route } from './router.ts';

export interface Host {
  /** One of the runtime's modules. It is loaded on demand, which keeps it out of a cold start. */
  builtin<Module>(name: string): Module;
  runtime(): Runtime;
  crossovers(algorithm: Algorithm): Crossovers;
  /** Undefined if the host lacks or refuses the hash, as it may in FIPS mode. */
  runner(route: Route): HostRunner | undefined;
  /** Streams that move to the host once they are long, if the host is allowed. */
  streams(route: Route): StreamMaker | undefined;
}

const builtin = <Module>(name: string): Module =>
  (process.getBuiltinModule?.(name) ?? createRequire(process.execPath)(name)) as Module;

function runtime(): Runtime {
  const { bun, deno, node } = process.versions;
  if (bun) return 'bun';
  if (deno) return 'deno';
  return Number.parseInt(node, 10) < 24 ? 'node20' : 'node';
}

/** Whether the runner works: it may throw, or ignore the length asked of SHAKE. */
function works(runner: HostRunner, { digestSize }: Algorithm): boolean {
  try {
    return runner.probe() === digestSize;
  } catch {
    return false;
  }
}

export const host: Host | undefined = {
  builtin,
  runtime,
  crossovers: ({ kernel }) => CROSSOVERS[runtime()][kernel?.name ?? ''] ?? CROSSOVERS[runtime()].other,
  streams(route) {
    const maker: StreamMaker = { stream: () => new HoldingStream(maker, route) };
    return route.allowed.includes('host') ? maker : undefined;
  },
  runner(route) {
    const crypto = builtin<NodeCrypto>('node:crypto');
    const kinds = runtime() === 'bun' ? [BunRunner, HostRunner] : [HostRunner];
    return kinds.map((Kind) => new Kind(crypto, route)).find((runner) => works(runner, route.algorithm));
  },
};
