// One message in pieces, keyed or plain. It holds its first bytes back, so that a message which
// stays short costs one call on the best engine for its length, and only a long one opens a stream.

import { roomFor, wipe, write } from '../bytes/chunks.ts';
import { HmacError } from '../bytes/errors.ts';
import { type Chunk, sizeOf } from '../bytes/input.ts';
import type { Algorithm, Runner, Stream } from './algorithm.ts';
import { Key } from './key.ts';
import type { Route } from './router.ts';

const HELD_LIMIT = 4096;
const NOTHING = new Uint8Array(0);

const REFUSALS = {
  BUSY: 'is in use by a call that has not finished',
  INCOMPLETE: 'holds part of a message that failed: reset it',
  DESTROYED: 'has been destroyed',
};

export type Refusal = keyof typeof REFUSALS;

export const refusal = (code: Refusal): HmacError => new HmacError(code, `This object ${REFUSALS[code]}.`);

export class Context {
  readonly algorithm: Algorithm;
  readonly key: Key | undefined;
  /** Why it cannot be used now. It is `BUSY` during a call, in which a defined hash may call back. */
  refusal: Refusal | undefined;
  /** Fixed by the first chunk, so that `setEngines` does not disturb a message under way. */
  route: Route | undefined;
  /** Bytes not yet hashed: `heldSize` of them, then zeros. */
  held: Uint8Array = NOTHING;
  heldSize = 0;
  streaming = false;
  /** Outlives its message, so that the next one allocates nothing. */
  stream: Stream | undefined;

  constructor(algorithm: Algorithm, keyed: boolean) {
    this.algorithm = algorithm;
    this.key = keyed ? new Key(algorithm.blockSize) : undefined;
  }

  /** Throws unless it can be used, or where the use is to start afresh, restarted. */
  check(restarting = false): this {
    if (this.refusal && !(restarting && this.refusal === 'INCOMPLETE')) throw refusal(this.refusal);
    return this;
  }

  update(chunk: Chunk): void {
    this.check().refusal = 'BUSY';
    let outcome: Refusal | undefined = 'INCOMPLETE';
    try {
      this.route ??= this.algorithm.route();
      const size = sizeOf(chunk);
      const room = roomFor(chunk, size);
      if (room > HELD_LIMIT) this.#flush().update(chunk, size);
      else {
        if (this.heldSize + room > HELD_LIMIT) this.#flush();
        this.#reserve(this.heldSize + room);
        this.heldSize += write(chunk, size, this.held, this.heldSize);
      }
      outcome = undefined;
    } finally {
      this.settle(outcome);
    }
  }

  /** The state stays as it was, unless this is the `last` use before a restart. */
  digest(out: Uint8Array, offset: number, length: number, last = false): void {
    this.check().refusal = 'BUSY';
    let outcome: Refusal | undefined = 'INCOMPLETE';
    try {
      const { key, held, heldSize } = this;
      if (this.streaming) this.#flush().digest(key, out, offset, length, last);
      else this.runnerFor(heldSize).digest(key, held, heldSize, out, offset, length);
      outcome = undefined;
    } finally {
      this.settle(outcome);
    }
  }

  clone(): Context {
    return new Context(this.algorithm, this.key !== undefined).copyFrom(this);
  }

  /** `other` is another context of the same kind and hash. */
  copyFrom(other: Context): this {
    other.check();
    this.restart();
    this.refusal = other.refusal = 'BUSY';
    let outcome: Refusal | undefined = 'INCOMPLETE';
    try {
      if (other.key) this.key?.copyFrom(other.key);
      this.route = other.route;
      this.#reserve(other.held.length);
      this.heldSize = write(other.held, other.heldSize, this.held, 0);
      if (other.streaming && other.stream) this.#open(other.stream.runner).copyFrom(other.stream);
      outcome = undefined;
    } finally {
      other.settle(undefined);
      this.settle(outcome);
    }
    return this;
  }

  /** Forgets the message, and keeps the key. */
  restart(): void {
    this.check(true).refusal = undefined;
    this.#forget();
  }

  destroy(): void {
    // A call in progress still needs the state, and wipes it when it settles.
    if (this.refusal !== 'BUSY') {
      this.#forget();
      this.key?.wipe();
    }
    this.refusal = 'DESTROYED';
  }

  /** Ends a call that made the context `BUSY`. */
  settle(outcome: Refusal | undefined): void {
    if (this.refusal === 'DESTROYED') this.destroy();
    else this.refusal = outcome;
  }

  runnerFor(size: number): Runner {
    return (this.route ?? this.algorithm.route()).pick(size, this.key?.prepared ?? false);
  }

  #forget(): void {
    wipe(this.held, this.heldSize);
    if (this.streaming) this.stream?.wipe();
    this.heldSize = 0;
    this.streaming = false;
    this.route = undefined;
  }

  #reserve(size: number): void {
    const old = this.held;
    if (size <= old.length) return;
    // V8 makes an array of up to 64 bytes many times faster than a larger one.
    this.held = new Uint8Array(size <= 64 ? 64 : Math.min(2 * size, HELD_LIMIT));
    this.held.set(old);
    wipe(old, this.heldSize);
  }

  #open(runner: Runner): Stream {
    if (this.stream?.runner !== runner) this.stream = runner.stream();
    this.streaming = true;
    return this.stream;
  }

  #flush(): Stream {
    if (!this.streaming) this.#open(this.runnerFor(Number.POSITIVE_INFINITY)).start(this.key);
    const stream = this.stream as Stream;
    if (this.heldSize > 0) stream.update(this.held, this.heldSize);
    wipe(this.held, this.heldSize);
    this.heldSize = 0;
    return stream;
  }
}
