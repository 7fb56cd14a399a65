import { checkInput, type Input } from '../bytes/input.ts';
import type { Algorithm } from '../engines/algorithm.ts';
import { algorithmOf, type Hash } from '../hashes/hash.ts';
import { Context } from './context.ts';
import { adopt, Hmac, type Recycle } from './hmac.ts';

/** A burst of contexts beyond this is left to the garbage collector. */
const MOST_IDLE = 256;

/** Reuses the memory of contexts, for a new key on every message. It never keeps a key. */
export class HmacPool {
  readonly #hash: Hash;
  readonly #algorithm: Algorithm;
  /** A stack of `#count`. It never shrinks, since `pop` and `push` would reallocate it. */
  readonly #idle: (Context | undefined)[] = [];
  #count = 0;

  readonly #recycle: Recycle = (context) => {
    // A defined hash may still be running on the context, and its states are not ours to reuse.
    const reusable = context.algorithm === this.#algorithm && !context.algorithm.runner;
    if (reusable && this.#count < MOST_IDLE) this.#idle[this.#count++] = context;
  };

  constructor(hash: Hash) {
    this.#algorithm = algorithmOf(hash);
    this.#hash = hash;
  }

  /** A new handle over pooled state. `release`, `final`, `destroy` and `using` all give the state back. */
  acquire(key: Input): Hmac {
    const secret = checkInput(key, 'key');
    const context = this.#take() ?? new Context(this.#algorithm);
    return adopt(this.#hash, context.rekey(secret), this.#algorithm.digestSize, false, this.#recycle);
  }

  /** Wipes the state and takes it back. The handle is dead for good; releasing it again does nothing. */
  release(mac: Hmac): void {
    Hmac.release(mac, this.#recycle);
  }

  #take(): Context | undefined {
    if (this.#count === 0) return undefined;
    const context = this.#idle[--this.#count];
    this.#idle[this.#count] = undefined;
    return context;
  }
}
