// The `wasm` and `js` engines. Both are the same generated kernel over the same memory layout, so
// one driver serves them. Each call copies state in, runs, and leaves the memory all zero.

import { roomFor, write } from '../bytes/chunks.ts';
import { encodeRange, HEX } from '../bytes/encode.ts';
import type { Chunk } from '../bytes/input.ts';
import {
  digestByStream,
  ifAvailable,
  type Kernel,
  type KernelExports,
  type Runner,
  type Shape,
  type Stream,
} from './algorithm.ts';
import { INNER, KEY, MESSAGE, MESSAGE_ROOM, OUTER } from './generated/layout.ts';
import { KernelMemory } from './kernel-memory.ts';
import { KernelStream } from './kernel-stream.ts';
import { Key } from './key.ts';

export class KernelRunner implements Runner {
  readonly exports: KernelExports;
  readonly memory: KernelMemory;
  readonly blockSize: number;
  readonly digestSize: number;
  readonly initial: Int32Array;

  constructor(exports: KernelExports, memory: KernelMemory, stateSize: number, shape: Shape) {
    this.exports = exports;
    this.memory = memory;
    this.blockSize = shape.blockSize;
    this.digestSize = shape.digestSize;
    this.initial = new Int32Array(stateSize / 4);
    memory.open().message.set(shape.salt ?? []);
    exports.init(shape.variant ?? 0);
    memory.message.fill(0, 0, 32);
    memory.takeState(this.initial, INNER);
    memory.inUse = false;
  }

  prepare(key: Key): readonly [Int32Array, Int32Array] {
    const states = key.allocateStates(this.initial.length);
    if (!key.prepared) {
      this.memory.open();
      this.putKey(key);
      this.memory.takeState(states[0], INNER);
      this.memory.takeState(states[1], OUTER);
      this.memory.inUse = false;
      key.prepared = true;
    }
    return states;
  }

  /** Leaves the two keyed states in the kernel's memory, or without a key, the initial state. */
  putKey(key: Key | undefined): void {
    const { memory } = this;
    if (key?.prepared && key.states) {
      memory.putStates(key.states[0], key.states[1]);
      return;
    }
    memory.putStates(this.initial, this.initial);
    if (!key) return;
    write(key.padded, key.size, memory.bytes, KEY);
    this.exports.prepare(this.blockSize);
  }

  digest(key: Key | undefined, message: Chunk, size: number, out: Uint8Array, offset: number, length: number): void {
    if (roomFor(message, size) > MESSAGE_ROOM) {
      digestByStream(this, key, message, size, out, offset, length);
      return;
    }
    const written = write(message, size, this.memory.open().message, 0);
    this.putKey(key);
    this.finish(key !== undefined, written, out, offset, length);
  }

  /** Ends the message of `size` bytes whose states are in memory. */
  finish(keyed: boolean, size: number, out: Uint8Array, offset: number, length: number): void {
    if (keyed) this.exports.sign(MESSAGE, size, this.blockSize, this.digestSize);
    else this.exports.digest(MESSAGE, size, this.blockSize, this.digestSize);
    this.memory.takeDigest(this.digestSize, out, offset, length);
  }

  stream(): Stream {
    return new KernelStream(this);
  }
}

/** One instance of each kernel serves its whole family. Undefined marks one that cannot be used. */
const instances = new Map<() => KernelExports, KernelRunner | undefined>();

/** Compilers have miscompiled hashes, so an instance is trusted only once it gives a known answer. */
function instantiate({ stateSize, knownAnswer }: Kernel, load: () => KernelExports): KernelRunner | undefined {
  const exports = load();
  const runner = new KernelRunner(exports, new KernelMemory(exports.memory.buffer), stateSize, knownAnswer);
  const message = 'hmackit'.repeat(29);
  const tag = new Uint8Array(8);
  runner.digest(new Key(runner.blockSize), message, message.length, tag, 0, 8);
  return encodeRange(tag, 0, 8, HEX) === knownAnswer.tag ? runner : undefined;
}

export function kernelRunner(kernel: Kernel, engine: 'wasm' | 'js', shape: Shape): KernelRunner | undefined {
  for (const load of kernel[engine]) {
    if (!instances.has(load))
      instances.set(
        load,
        ifAvailable(() => instantiate(kernel, load)),
      );
    const checked = instances.get(load);
    if (checked) return new KernelRunner(checked.exports, checked.memory, kernel.stateSize, shape);
  }
  return undefined;
}
