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
  readonly runner: DefinedRunner;
  #state: DefinedState | undefined;
  #outerPad: NewBytes | undefined;

  constructor(runner: DefinedRunner) {
    this.runner = runner;
  }

  start(key: Key | undefined): void {
    // Both pads are made before the definition runs, since it could then change or destroy the key.
    const innerPad = key?.padded.map((byte) => byte ^ IPAD);
    this.#outerPad = key?.padded.map((byte) => byte ^ OPAD);
    this.#state = this.runner.create();
    if (innerPad) this.#state.update(innerPad);
  }

  update(chunk: Chunk, size: number): void {
    inSlices(chunk, size, 65536, (slice) =>
      this.#state?.update(typeof slice === 'string' ? utf8(slice) : slice.slice()),
    );
  }

  digest(key: Key | undefined, out: Uint8Array, offset: number, length: number, last: boolean): void {
    const { runner } = this;
    const state = this.#state as DefinedState;
    let digest = runner.finish(last ? state : runner.copy(state));
    if (key && this.#outerPad)
      digest = runner.finish(runner.feed(runner.feed(runner.create(), this.#outerPad.slice()), digest));
    if (offset + length > sizeOf(out)) throw new HmacError('OUTPUT_TOO_SMALL', 'out shrank while the hash ran.');
    for (let i = 0; i < length; i++) out[offset + i] = digest[i];
    digest.fill(0);
  }

  copyFrom(other: this): void {
    this.#outerPad = other.#outerPad?.slice();
    this.#state = other.#state && this.runner.copy(other.#state);
  }

  wipe(): void {
    this.#outerPad?.fill(0);
    this.#state = this.#outerPad = undefined;
  }
}
