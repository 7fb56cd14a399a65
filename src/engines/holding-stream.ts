// A message in pieces where there is a host. It holds its first bytes back, so that a message which
// stays short costs one call on the best engine for its length, and only a long one opens a stream.

import { roomFor, wipe, write } from '../bytes/chunks.ts';
import type { Chunk } from '../bytes/input.ts';
import type { Stream, StreamMaker } from './algorithm.ts';
import type { Key } from './key.ts';
import type { Route } from './router.ts';

const HELD_LIMIT = 4096;
const NOTHING = new Uint8Array(0);

export class HoldingStream implements Stream {
  readonly maker: StreamMaker;
  readonly #route: Route;
  #key: Key | undefined;
  /** Bytes not yet hashed: `#size` of them, then zeros. */
  #held: Uint8Array = NOTHING;
  #size = 0;
  #streaming = false;
  /** Outlives its message, so that the next one allocates nothing. */
  #long: Stream | undefined;

  constructor(maker: StreamMaker, route: Route) {
    this.maker = maker;
    this.#route = route;
  }

  start(key: Key | undefined): void {
    // Throws now, not at the first digest, if no engine can run the hash.
    this.#route.pick(0, true);
    this.#key = key;
  }

  update(chunk: Chunk, size: number): void {
    const room = roomFor(chunk, size);
    if (room > HELD_LIMIT) {
      this.#flush().update(chunk, size);
      return;
    }
    if (this.#size + room > HELD_LIMIT) this.#flush();
    this.#reserve(this.#size + room);
    this.#size += write(chunk, size, this.#held, this.#size);
  }

  digest(key: Key | undefined, out: Uint8Array, offset: number, length: number, last: boolean): void {
    if (this.#streaming) {
      this.#flush().digest(key, out, offset, length, last);
      return;
    }
    const runner = this.#route.pick(this.#size, this.#key?.prepared ?? false);
    if (key === this.#key) {
      runner.digest(key, this.#held, this.#size, out, offset, length);
      return;
    }
    // The inner hash of a keyed message has no one-shot call.
    const inner = runner.stream();
    inner.start(this.#key);
    inner.update(this.#held, this.#size);
    inner.digest(undefined, out, offset, length, true);
    inner.wipe();
  }

  copyFrom(other: this, key: Key | undefined): void {
    this.#key = key;
    this.#reserve(other.#held.length);
    this.#size = write(other.#held, other.#size, this.#held, 0);
    if (other.#streaming) this.#open().copyFrom(other.#long as Stream, key);
  }

  wipe(): void {
    wipe(this.#held, this.#size);
    if (this.#streaming) this.#long?.wipe();
    this.#size = 0;
    this.#streaming = false;
  }

  #reserve(size: number): void {
    const old = this.#held;
    if (size <= old.length) return;
    // V8 makes an array of up to 64 bytes many times faster than a larger one.
    this.#held = new Uint8Array(size <= 64 ? 64 : Math.min(2 * size, HELD_LIMIT));
    this.#held.set(old);
    wipe(old, this.#size);
  }

  #open(): Stream {
    this.#long ??= this.#route.pick(Number.POSITIVE_INFINITY, true).stream();
    this.#streaming = true;
    return this.#long;
  }

  #flush(): Stream {
    if (!this.#streaming) this.#open().start(this.#key);
    const stream = this.#long as Stream;
    if (this.#size > 0) stream.update(this.#held, this.#size);
    wipe(this.#held, this.#size);
    this.#size = 0;
    return stream;
  }
}
