// Signs a batch, four messages at a time in SIMD lanes where that is faster.
//
// Lanes run in step, so a message waits for three more with as many blocks. No lane then idles,
// whatever the mix of lengths; long messages, and those left waiting at the end, go one by one.

import { roomFor, write } from '../bytes/chunks.ts';
import { equal } from '../bytes/equal.ts';
import { type Chunk, checkInput, sizeOf } from '../bytes/input.ts';
import { ifAvailable, type LanesExports } from './algorithm.ts';
import { LANE_ROOM, LANE_STRIDE, MESSAGE, TAG } from './generated/layout.ts';
import { KernelMemory } from './kernel-memory.ts';
import type { KernelRunner } from './kernel-runner.ts';
import { Key } from './key.ts';
import type { Route } from './router.ts';

/** The blocks after the first that a message takes, with its 9 bytes of padding. */
const extraBlocks = (size: number): number => (size + 8) >> 6;

const QUEUES = extraBlocks(LANE_ROOM) + 1;

class Lanes {
  readonly #exports: LanesExports;
  readonly #memory: KernelMemory;
  readonly #areas: Uint8Array[];
  /** For each number of blocks, the indexes of up to four messages. */
  readonly #queues = new Int32Array(4 * QUEUES);
  readonly #waiting = new Uint8Array(QUEUES);
  /** Where the kernel leaves four tags. */
  #tags: Int32Array = new Int32Array(0);

  constructor(exports: LanesExports) {
    const { buffer } = exports.memory;
    this.#exports = exports;
    this.#memory = new KernelMemory(buffer);
    this.#areas = [0, 1, 2, 3].map((lane) => new Uint8Array(buffer, MESSAGE + lane * LANE_STRIDE, LANE_ROOM));
  }

  sign(job: Job, route: Route, key: Key, scalar: KernelRunner, below: number): void {
    const memory = this.#memory;
    const queues = this.#queues;
    const waiting = this.#waiting;
    const states = scalar.prepare(key);
    let longest = 0;
    waiting.fill(0);
    try {
      memory.open().putStates(states[0], states[1]);
      for (let i = 0; i < job.count; i++) {
        const message = job.messages[i];
        const size = sizeOf(message);
        if (size >= below || roomFor(message, size) > LANE_ROOM) {
          signOne(job, route, key, i);
          continue;
        }
        const queue = extraBlocks(size);
        longest = Math.max(longest, queue);
        queues[4 * queue + waiting[queue]] = i;
        waiting[queue] = (waiting[queue] + 1) & 3;
        if (waiting[queue] === 0) this.#signFour(job, route, key, 4 * queue);
      }
      for (let queue = 0; queue <= longest; queue++) {
        for (let i = 0; i < waiting[queue]; i++) signOne(job, route, key, queues[4 * queue + i]);
      }
      memory.inUse = false;
    } finally {
      this.#exports.wipe();
    }
  }

  #signFour(job: Job, route: Route, key: Key, first: number): void {
    const { digestSize } = route.algorithm;
    const a = this.#put(job, first, 0);
    const b = this.#put(job, first, 1);
    const c = this.#put(job, first, 2);
    const d = this.#put(job, first, 3);
    // A string is queued by its length, which is its size only if it is ASCII.
    const inStep = extraBlocks(Math.min(a, b, c, d)) === extraBlocks(Math.max(a, b, c, d));
    if (!inStep) {
      for (let lane = 0; lane < 4; lane++) {
        this.#areas[lane].fill(0, 0, Math.max(a, b, c, d));
        signOne(job, route, key, this.#queues[first + lane]);
      }
      return;
    }
    this.#exports.signLanes(a, b, c, d, digestSize);
    this.#takeTags(job.tagWords, first, digestSize >> 2);
  }

  #takeTags(out: Int32Array, first: number, words: number): void {
    const queues = this.#queues;
    if (this.#tags.length !== 4 * words) this.#tags = new Int32Array(this.#exports.memory.buffer, TAG, 4 * words);
    const tags = this.#tags;
    if (queues[first + 3] === queues[first] + 3) {
      out.set(tags, queues[first] * words);
      return;
    }
    for (let lane = 0; lane < 4; lane++) {
      for (let i = 0, to = queues[first + lane] * words; i < words; i++) out[to + i] = tags[lane * words + i];
    }
  }

  #put(job: Job, first: number, lane: number): number {
    const message = job.messages[this.#queues[first + lane]];
    return write(message, sizeOf(message), this.#areas[lane], 0);
  }
}

/** A batch of checked messages, and the room for their tags, `stride` bytes apart. */
export interface Job {
  readonly messages: readonly Chunk[];
  readonly count: number;
  readonly stride: number;
  readonly tags: Uint8Array;
  /** The same memory as `tags`. */
  readonly tagWords: Int32Array;
}

function signOne({ messages, tags, stride }: Job, route: Route, key: Key, index: number): void {
  // A defined hash may have detached it since it was first checked.
  const message = checkInput(messages[index], 'A message');
  const size = sizeOf(message);
  route.pick(size, true).digest(key, message, size, tags, index * stride, route.algorithm.digestSize);
}

/** The lanes are trusted once they agree with the scalar kernel, which has given its known answer. */
function instantiate(load: () => LanesExports, route: Route, scalar: KernelRunner): Lanes | undefined {
  const { blockSize, digestSize: stride } = scalar;
  const messages = ['a', 'bc', 'def', 'ghij'].map((text, i) => text.repeat(90).slice(0, 87 + i));
  const [tags, expected] = [new Uint8Array(4 * stride), new Uint8Array(4 * stride)];
  const key = new Key(blockSize);
  for (const [i, message] of messages.entries())
    scalar.digest(key, message, message.length, expected, i * stride, stride);
  const lanes = new Lanes(load());
  lanes.sign(
    { messages, count: 4, stride, tags, tagWords: new Int32Array(tags.buffer) },
    route,
    key,
    scalar,
    LANE_ROOM,
  );
  return equal(tags, expected) ? lanes : undefined;
}

/** The length from which one message at a time is faster. */
const lanesBelow = (route: Route): number =>
  route.crossovers[2] < LANE_ROOM && route.on('host') ? route.crossovers[2] : LANE_ROOM;

const instances = new Map<() => LanesExports, Lanes | undefined>();

// Apart from `signAll`, which a closure would make allocate on every call.
function remember(load: () => LanesExports, route: Route, scalar: KernelRunner): void {
  instances.set(
    load,
    ifAvailable(() => instantiate(load, route, scalar)),
  );
}

export function signAll(job: Job, route: Route, key: Key): void {
  const { count } = job;
  const load = route.algorithm.kernel?.lanes;
  const below = load && count >= 4 ? lanesBelow(route) : 0;
  const scalar = below > 0 ? route.on('wasm') : undefined;
  if (load && scalar && !instances.has(load)) remember(load, route, scalar);
  const lanes = load && instances.get(load);
  if (lanes && scalar) lanes.sign(job, route, key, scalar, below);
  else for (let i = 0; i < count; i++) signOne(job, route, key, i);
}
