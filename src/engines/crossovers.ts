// Where the host overtakes WebAssembly. `npm run bench -- routes` measures these.

/** `node20` stands for Node before 24. */
export type Runtime = 'node20' | 'node' | 'bun' | 'deno';

/** The message length in bytes from which the host is used: with a prepared key, a new one, and in a batch. */
export type Crossovers = readonly [prepared: number, fresh: number, batch: number];

/** By runtime and kernel. */
export const CROSSOVERS: Record<Runtime, Record<string, Crossovers>> = {
  node20: { other: [192, 128, 1024] },
  node: { other: [192, 128, 1024] },
  bun: { other: [0, 0, 0] },
  deno: { other: [2048, 2048, 4096] },
};
