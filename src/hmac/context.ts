import type { Chunk } from '../bytes/input.ts';
import type { Algorithm, Stream } from '../engines/algorithm.ts';
import { Key } from '../engines/key.ts';

/** The memory behind an `Hmac`: a key, and the message under way with it. A pool lends it again. */
export class Context {
  readonly algorithm: Algorithm;
  readonly key: Key;
  /** Set by `start`, `rekey` or `copyFrom`, one of which comes first. */
  stream!: Stream;

  constructor(algorithm: Algorithm) {
    this.algorithm = algorithm;
    this.key = new Key(algorithm.blockSize);
  }

  /** Starts a new message, on the engines that are allowed now. */
  start(): this {
    this.stream = this.algorithm.route().open(this.key, this.stream);
    return this;
  }

  /** If no engine can run the hash, this throws before it changes anything. */
  rekey(key: Chunk): this {
    this.algorithm.route().pick(0, true);
    this.key.set(this.algorithm, key);
    return this.start();
  }

  /** `other` is another context for the same hash. */
  copyFrom(other: Context): this {
    this.stream?.wipe();
    if (this.stream?.maker !== other.stream.maker) this.stream = other.stream.maker.stream();
    this.stream.copyFrom(other.stream, this.key.copyFrom(other.key));
    return this;
  }

  wipe(): void {
    this.stream.wipe();
    this.key.wipe();
  }
}

/** A burst of contexts beyond this is left to the garbage collector. */
const MOST_IDLE = 256;

/** Wiped contexts of one hash, kept because their arrays cost more to make than a short message to hash. */
export class SpareContexts {
  readonly algorithm: Algorithm;
  /** A stack of `#count`. It never shrinks, since `pop` and `push` would reallocate it. */
  readonly #idle: (Context | undefined)[] = [];
  #count = 0;

  constructor(algorithm: Algorithm) {
    this.algorithm = algorithm;
  }

  take(key: Chunk): Context {
    if (this.#count === 0) return new Context(this.algorithm).rekey(key);
    const context = this.#idle[--this.#count] as Context;
    this.#idle[this.#count] = undefined;
    return context.rekey(key);
  }

  /** Wipes the context, which its last user must no longer reach. */
  give(context: Context): void {
    context.wipe();
    // A defined hash may still be running on the context, and its states are not ours to reuse.
    const reusable = context.algorithm === this.algorithm && !this.algorithm.runner;
    if (reusable && this.#count < MOST_IDLE) this.#idle[this.#count++] = context;
  }
}
