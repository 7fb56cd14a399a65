import { inSlices, roomFor, write } from '../bytes/chunks.ts';
import type { Chunk } from '../bytes/input.ts';
import type { Stream } from './algorithm.ts';
import { INNER, MESSAGE, MESSAGE_ROOM } from './generated/layout.ts';
import type { KernelRunner } from './kernel-runner.ts';
import type { Key } from './key.ts';

/** A message in pieces on a kernel. It owns its state, so any number can be alive at once. */
export class KernelStream implements Stream {
  readonly maker: KernelRunner;
  readonly state: Int32Array;
  /** The unfinished block: `size` bytes, then zeros. */
  readonly block: Uint8Array;
  size = 0;

  constructor(maker: KernelRunner) {
    this.maker = maker;
    this.state = new Int32Array(maker.initial.length);
    this.block = new Uint8Array(maker.blockSize);
  }

  start(key: Key | undefined): void {
    this.state.set(key ? this.maker.prepare(key)[0] : this.maker.initial);
  }

  update(chunk: Chunk, size: number): void {
    if (roomFor(chunk, size) > MESSAGE_ROOM) this.#updateInSlices(chunk, size);
    else this.#absorb(chunk, size);
  }

  // A method of its own, since a closure makes its function allocate even when it is not reached.
  #updateInSlices(chunk: Chunk, size: number): void {
    inSlices(chunk, size, MESSAGE_ROOM / 3, (slice, sliceSize) => this.#absorb(slice, sliceSize));
  }

  #absorb(chunk: Chunk, size: number): void {
    const { maker, state, block } = this;
    const { memory, blockSize } = maker;
    // The unfinished block goes just before the chunk, so that the chunk always lands at MESSAGE.
    const at = MESSAGE - this.size;
    memory.open().bytes.set(block, at);
    const length = this.size + write(chunk, size, memory.message, 0);
    this.size = length % blockSize;
    const whole = length - this.size;
    block.fill(0);
    for (let i = 0; i < this.size; i++) block[i] = memory.bytes[at + whole + i];
    memory.words.set(state, INNER / 4);
    maker.exports.update(at, whole, length, blockSize);
    memory.takeState(state, INNER);
    memory.inUse = false;
  }

  digest(key: Key | undefined, out: Uint8Array, offset: number, length: number): void {
    const { maker } = this;
    const outer = key ? maker.prepare(key)[1] : this.state;
    maker.memory.open().putStates(this.state, outer);
    maker.memory.message.set(this.block);
    maker.finish(key !== undefined, this.size, out, offset, length);
  }

  copyFrom(other: this): void {
    this.state.set(other.state);
    this.block.set(other.block);
    this.size = other.size;
  }

  wipe(): void {
    this.state.fill(0);
    this.block.fill(0);
    this.size = 0;
  }
}
