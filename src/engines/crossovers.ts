// Where the host overtakes WebAssembly. `npm run bench -- routes` measures these.

/** `node20` stands for Node before 24. */
export type Runtime = 'node20' | 'node' | 'bun' | 'deno';

/** The message length in bytes from which the host is used: with a prepared key, a new one, and in a batch. */
export type Crossovers = readonly [prepared: number, fresh: number, batch: number];

/** By runtime and kernel. Where the two stay level, the search ends at 12,032. `other` is a guess for a new kernel. */
export const CROSSOVERS: Record<Runtime, Record<string, Crossovers>> = {
  node20: {
    md5: [3072, 1280, 12032],
    sha1: [640, 512, 12032],
    sha256: [256, 192, 1280],
    sha512: [640, 384, 0],
    keccak: [1360, 1632, 0],
    ripemd160: [12032, 12032, 12032],
    blake2b: [4096, 4096, 0],
    blake2s: [3072, 12032, 0],
    sm3: [12032, 12032, 12032],
    other: [256, 256, 1024],
  },
  node: {
    md5: [4096, 4096, 12032],
    sha1: [768, 512, 8192],
    sha256: [320, 192, 1536],
    sha512: [1280, 384, 0],
    keccak: [1088, 680, 0],
    ripemd160: [768, 512, 12032],
    blake2b: [4096, 3072, 0],
    blake2s: [4096, 1536, 0],
    sm3: [3072, 2048, 12032],
    other: [256, 256, 1024],
  },
  bun: {
    md5: [1024, 192, 1280],
    sha1: [64, 0, 512],
    sha256: [0, 0, 64],
    sha512: [0, 0, 0],
    keccak: [2176, 0, 0],
    ripemd160: [0, 0, 64],
    blake2b: [0, 0, 0],
    blake2s: [512, 320, 0],
    other: [0, 0, 0],
  },
  deno: {
    md5: [12032, 12032, 12032],
    sha1: [6144, 4096, 12032],
    sha256: [3072, 2048, 6144],
    sha512: [8192, 12032, 0],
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
  node20: ['sha1', 'sha256', 'sha512', 'keccak'],
  node: ['sha1', 'sha256', 'sha512', 'keccak', 'ripemd160'],
  bun: ['md5', 'sha1', 'sha256', 'sha512', 'keccak', 'ripemd160', 'blake2b'],
  deno: ['sha1'],
};

/** With fewer iterations, the call to the host costs more than it saves. */
export const HOST_PBKDF2_FROM = 64;
