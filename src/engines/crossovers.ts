// Where the host overtakes WebAssembly. `npm run bench -- routes` measures these.

/** `node20` stands for Node before 24. */
export type Runtime = 'node20' | 'node' | 'bun' | 'deno';

/** The message length in bytes from which the host is used: with a prepared key, a new one, and in a batch. */
export type Crossovers = readonly [prepared: number, fresh: number, batch: number];

/** By runtime and kernel. Where the two stay level, the search ends at 12,032. `other` is a guess for a new kernel. */
export const CROSSOVERS: Record<Runtime, Record<string, Crossovers>> = {
  node20: {
    md5: [2048, 3072, 12032],
    sha1: [512, 512, 8192],
    sha256: [256, 192, 1280],
    sha512: [640, 384, 0],
    keccak: [1360, 816, 0],
    ripemd160: [12032, 12032, 12032],
    blake2b: [12032, 12032, 0],
    blake2s: [12032, 6144, 0],
    sm3: [12032, 12032, 12032],
    other: [256, 256, 1024],
  },
  node: {
    md5: [6144, 6144, 12032],
    sha1: [768, 640, 12032],
    sha256: [384, 256, 1280],
    sha512: [1024, 512, 0],
    keccak: [1632, 408, 0],
    ripemd160: [768, 1024, 12032],
    blake2b: [6144, 6144, 0],
    blake2s: [4096, 2048, 0],
    sm3: [6144, 3072, 12032],
    other: [256, 256, 1024],
  },
  bun: {
    md5: [1024, 640, 2048],
    sha1: [64, 0, 384],
    sha256: [0, 0, 128],
    sha512: [0, 0, 0],
    keccak: [1360, 0, 0],
    ripemd160: [0, 0, 64],
    blake2b: [0, 0, 0],
    blake2s: [384, 256, 0],
    other: [0, 0, 0],
  },
  deno: {
    md5: [12032, 12032, 12032],
    sha1: [4096, 3072, 12032],
    sha256: [1536, 1536, 6144],
    sha512: [12032, 8192, 0],
    keccak: [12032, 12032, 0],
    ripemd160: [12032, 12032, 12032],
    blake2b: [12032, 12032, 0],
    blake2s: [12032, 12032, 0],
    sm3: [12032, 12032, 12032],
    other: [4096, 4096, 4096],
  },
};

/** The kernels whose PBKDF2 loop the host beats. */
export const HOST_PBKDF2: Record<Runtime, readonly string[]> = {
  node20: [],
  node: [],
  bun: [],
  deno: [],
};

/** With fewer iterations, the call to the host costs more than it saves. */
export const HOST_PBKDF2_FROM = 64;
