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
