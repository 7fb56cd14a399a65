// HMAC over a hash from `defineHash`. Its code is not ours: it may keep or change what it is given,
// throw, or call back in. So it gets only copies, and runs only while no shared memory is in use.

import { inSlices } from '../bytes/chunks.ts';
import { HmacError, invalid } from '../bytes/errors.ts';
import { type Bytes, type Chunk, checkBytes, type NewBytes, sizeOf } from '../bytes/input.ts';
import { utf8 } from '../bytes/utf8.ts';
import { digestByStream, type Runner, type Stream } from './algorithm.ts';
import { IPAD, type Key, OPAD } from './key.ts';

/** One message in a defined hash. It needs `clone` or `copy`, and is never used after `digest`. */
export interface DefinedState {
  update(bytes: NewBytes): unknown;
  digest(): Bytes;
  clone?(): DefinedState;
  copy?(): DefinedState;
}

export interface HashDefinition {
  readonly name: string;
  /** In bytes. For a sponge, this is the rate. */
  readonly blockSize: number;
  /** In bytes, at most 1,024. */
  readonly digestSize: number;
  /** A new state on every call. */
  create(): DefinedState;
}

export class DefinedRunner implements Runner {
  readonly #definition: HashDefinition;
  readonly #seen = new WeakSet<DefinedState>();

  constructor(definition: HashDefinition) {
    this.#definition = definition;
  }

  prepare(): void {
    // The states would be the definition's, which cannot be wiped.
  }

  digest(key: Key | undefined, message: Chunk, size: number, out: Uint8Array, offset: number, length: number): void {
    digestByStream(this, key, message, size, out, offset, length);
  }

  stream(): Stream {
    return new DefinedStream(this);
  }

  create(): DefinedState {
    return this.#checkNew(this.#definition.create(), 'create');
  }

  copy(state: DefinedState): DefinedState {
    return this.#checkNew(typeof state.clone === 'function' ? state.clone() : state.copy?.(), 'clone or copy');
  }

  feed(state: DefinedState, bytes: NewBytes): DefinedState {
    state.update(bytes);
    return state;
  }

  /** Our own copy of the digest. */
  finish(state: DefinedState): NewBytes {
    const { name, digestSize } = this.#definition;
    const digest = checkBytes(state.digest(), `The digest of ${name}`);
    if (sizeOf(digest) === digestSize) return new Uint8Array(digest);
    throw new HmacError(
      'INVALID_INPUT',
      `The digest of ${name} has ${sizeOf(digest)} bytes, but digestSize is ${digestSize}.`,
    );
  }

  #checkNew(state: DefinedState | undefined, maker: string): DefinedState {
    const methods = [state?.update, state?.digest, state?.clone ?? state?.copy];
    if (!state || methods.some((method) => typeof method !== 'function')) {
      throw invalid(`The result of ${maker}`, 'an object with update, digest, and clone or copy', state);
    }
    if (this.#seen.has(state))
      throw new HmacError('INVALID_INPUT', `${maker} must return a new object, but returned the same one twice.`);
    this.#seen.add(state);
    return state;
  }
}

class DefinedStream implements Stream {
  readonly maker: DefinedRunner;
  /** Undefined after a failure, which may have left half a chunk in it. */
  #state: DefinedState | undefined;
  #outerPad: NewBytes | undefined;
  #busy = false;

  constructor(maker: DefinedRunner) {
    this.maker = maker;
  }

  start(key: Key | undefined): void {
    // Both pads are made before the definition runs, since it could then change or destroy the key.
    const innerPad = key?.padded.map((byte) => byte ^ IPAD);
    this.#outerPad = key?.padded.map((byte) => byte ^ OPAD);
    const state = this.maker.create();
    this.#state = innerPad ? this.maker.feed(state, innerPad) : state;
  }

  update(chunk: Chunk, size: number): void {
    this.#use((state) => {
      // All is copied before the definition runs, which could detach or change the original.
      const copy = typeof chunk === 'string' ? chunk : new Uint8Array(checkBytes(chunk, 'The message'));
      if (sizeOf(copy) !== size) throw new HmacError('INVALID_INPUT', 'The message changed size while the hash ran.');
      inSlices(copy, size, 65536, (slice) =>
        state.update(typeof slice === 'string' ? utf8(slice) : (slice as NewBytes)),
      );
    });
  }

  digest(key: Key | undefined, out: Uint8Array, offset: number, length: number, last: boolean): void {
    const { maker } = this;
    const outerPad = key && this.#outerPad?.slice();
    const digest = this.#use((state) => {
      const inner = maker.finish(last ? state : maker.copy(state));
      return outerPad ? maker.finish(maker.feed(maker.feed(maker.create(), outerPad), inner)) : inner;
    });
    if (offset + length > sizeOf(out)) throw new HmacError('OUTPUT_TOO_SMALL', 'out shrank while the hash ran.');
    for (let i = 0; i < length; i++) out[offset + i] = digest[i];
    digest.fill(0);
  }

  copyFrom(other: this): void {
    this.#outerPad = other.#outerPad?.slice();
    this.#state = other.#use((state) => this.maker.copy(state));
  }

  wipe(): void {
    this.#outerPad?.fill(0);
    this.#state = this.#outerPad = undefined;
  }

  #use<Result>(work: (state: DefinedState) => Result): Result {
    if (this.#busy) throw new HmacError('BUSY', 'The hash called back into the context that is running it.');
    if (!this.#state)
      throw new HmacError('INCOMPLETE', 'The hash failed partway through the message. Call reset to start again.');
    this.#busy = true;
    try {
      return work(this.#state);
    } catch (error) {
      this.wipe();
      throw error;
    } finally {
      this.#busy = false;
    }
  }
}
