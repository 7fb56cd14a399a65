// What the engines know of a hash, and the one interface that they all offer.

import type { Chunk } from '../bytes/input.ts';
import type { Key } from './key.ts';
import type { Route } from './router.ts';

/** The entry points that `kernels/constructions/hmac.ts` declares. */
export interface KernelExports {
  readonly memory: { readonly buffer: ArrayBuffer };
  init(variant: number): void;
  prepare(blockSize: number): void;
  update(at: number, whole: number, length: number, blockSize: number): void;
  digest(at: number, length: number, blockSize: number, digestSize: number): void;
  sign(at: number, length: number, blockSize: number, digestSize: number): void;
  iterate(count: number, blockSize: number, digestSize: number): void;
}

export interface LanesExports {
  readonly memory: { readonly buffer: ArrayBuffer };
  signLanes(a: number, b: number, c: number, d: number, digestSize: number): void;
  wipe(): void;
}

/** One hash of a kernel's family. */
export interface Shape {
  readonly blockSize: number;
  readonly digestSize: number;
  readonly variant?: number | undefined;
  readonly salt?: Uint8Array | undefined;
}

/** A loader makes an instance, or throws where it cannot. */
export type Loaders = readonly (() => KernelExports)[];

/** The generated code of a family. */
export interface Kernel {
  readonly name: string;
  readonly stateSize: number;
  readonly knownAnswer: Shape & { readonly tag: string };
  /** For each engine, the loaders to try, best first. */
  readonly js: Loaders;
  readonly wasm: Loaders;
  readonly lanes: (() => LanesExports) | undefined;
}

/** A built-in hash has a `kernel`; one from `defineHash` brings its own `runner`. */
export interface Description extends Shape {
  readonly name: string;
  readonly kernel?: Kernel | undefined;
  readonly runner?: Runner | undefined;
}

export interface Algorithm extends Description {
  /** The engines that are allowed now. */
  route(): Route;
  /** The key of a one-shot call, wiped before the call returns. */
  scratchKey: Key | undefined;
}

/**
 * One hash on one engine. With a key it computes the HMAC, and without, the plain hash. It writes the
 * first `length` bytes of the result to `out`, only after it has read all of the input.
 */
export interface Runner extends StreamMaker {
  /** Does, once, the work that depends on the key alone. */
  prepare(key: Key): void;
  digest(key: Key | undefined, message: Chunk, size: number, out: Uint8Array, offset: number, length: number): void;
}

export interface StreamMaker {
  stream(): Stream;
}

/** A message in pieces. It begins with `start` or `copyFrom`, and can begin again after `wipe`. */
export interface Stream {
  readonly maker: StreamMaker;
  start(key: Key | undefined): void;
  update(chunk: Chunk, size: number): void;
  /** Without a key, this is the inner hash. The state stays as it was, unless this is the `last` use. */
  digest(key: Key | undefined, out: Uint8Array, offset: number, length: number, last: boolean): void;
  /** `other` is from the same maker, and `key` is this stream's copy of its key. */
  copyFrom(other: this, key: Key | undefined): void;
  wipe(): void;
}

/** `Runner.digest` by way of a stream. */
export function digestByStream(
  runner: Runner,
  key: Key | undefined,
  message: Chunk,
  size: number,
  out: Uint8Array,
  offset: number,
  length: number,
): void {
  const stream = runner.stream();
  try {
    stream.start(key);
    stream.update(message, size);
    stream.digest(key, out, offset, length, true);
  } finally {
    stream.wipe();
  }
}

/** The result of loading an engine, or undefined where the runtime refuses, which it does with errors of many types. */
export function ifAvailable<Result>(load: () => Result): Result | undefined {
  try {
    return load();
  } catch (error) {
    // A full stack is the caller's passing trouble, and must not rule the engine out for good.
    if (/call stack|recursion/.test(`${error}`)) throw error;
    return undefined;
  }
}
