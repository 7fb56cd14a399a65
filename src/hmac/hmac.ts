import type { Encoding } from '../bytes/encode.ts';
import { HmacError, invalid } from '../bytes/errors.ts';
import { type Bytes, type Chunk, checkInput, checkOutput, type Input, type NewBytes } from '../bytes/input.ts';
import { matchesScratch } from '../bytes/received.ts';
import { closeResult, openResult, scratchDigest } from '../bytes/result.ts';
import { Context, refusal } from '../engines/context.ts';
import type { Key } from '../engines/key.ts';
import { algorithmOf, type Hash } from '../hashes/hash.ts';
import { checkVerifier } from './rules.ts';
import { checkProgressOptions, checkSource, type ProgressOptions, Reading, type Source } from './source.ts';
import { DISPOSE, INSPECT } from './symbols.ts';

/** Takes back a wiped context. */
export type Recycle = (context: Context) => void;

/** Passed as the key by `adopt`, which is the only way to make a handle over an existing context. */
class Adoption {
  constructor(
    readonly context: Context,
    readonly tagLength: number,
    readonly allowEmptyKey: boolean,
    readonly recycle: Recycle | undefined,
  ) {}
}

export const adopt = (
  hash: Hash,
  context: Context,
  tagLength: number,
  allowEmptyKey: boolean,
  recycle?: Recycle,
): Hmac => new Hmac(hash, new Adoption(context, tagLength, allowEmptyKey, recycle) as never);

/** Gives the context this key, or throws and leaves its old one. */
export function setKey(context: Context, key: Chunk): Context {
  // Throws now, not at the first digest, if no engine can run the hash.
  context.algorithm.route().pick(0, true);
  context.key?.set(context.algorithm, key);
  return context;
}

/** The HMAC of one message, in pieces. */
export class Hmac {
  #hash: Hash;
  /** Undefined once destroyed, so a dead handle cannot reach state that a pool has lent again. */
  #context: Context | undefined;
  #tagLength: number;
  #allowEmptyKey = false;
  #reading: Reading | undefined;
  readonly #recycle: Recycle | undefined;

  constructor(hash: Hash, key: Input, firstChunk?: Input);
  constructor(hash: Hash, key: Input | Adoption, ...rest: (Input | undefined)[]) {
    this.#hash = hash;
    if (key instanceof Adoption) {
      this.#context = key.context;
      this.#tagLength = key.tagLength;
      this.#allowEmptyKey = key.allowEmptyKey;
      this.#recycle = key.recycle;
      return;
    }
    const algorithm = algorithmOf(hash);
    const secret = checkInput(key, 'key');
    // A body that is missing by mistake must not pass as an empty one.
    const first = rest.length > 0 ? checkInput(rest[0], 'firstChunk') : undefined;
    this.#context = setKey(new Context(algorithm, true), secret);
    this.#tagLength = algorithm.digestSize;
    if (first !== undefined) this.#context.update(first);
  }

  get hash(): Hash {
    return this.#hash;
  }

  get digestSize(): number {
    return this.#hash.digestSize;
  }

  get blockSize(): number {
    return this.#hash.blockSize;
  }

  /** The bytes in its tag: `digestSize`, unless it comes from an `HmacKey` with a `tagLength`. */
  get tagLength(): number {
    return this.#tagLength;
  }

  /** Adds to the message. Each string is encoded on its own, so do not split a surrogate pair. */
  update(chunk: Input): this {
    this.#live().update(checkInput(chunk, 'chunk'));
    return this;
  }

  /**
   * Adds all of a `Blob`, stream or iterable; `onProgress` gets the bytes read so far. Until it
   * ends, any other use but `destroy` throws `BUSY`. If it fails or is aborted, it cancels the
   * source, and the context throws `INCOMPLETE` until `reset` or `rekey`.
   */
  async updateFrom(source: Source, options?: ProgressOptions): Promise<this> {
    const checked = checkProgressOptions(options);
    const open = checkSource(source);
    const context = this.#live();
    this.#reading = new Reading();
    try {
      await this.#reading.run(open, checked, (chunk) => {
        if (this.#context !== context) throw refusal('DESTROYED');
        context.update(chunk);
      });
    } catch (error) {
      if (this.#context === context) context.refusal = 'INCOMPLETE';
      throw error;
    } finally {
      this.#reading = undefined;
    }
    this.#live();
    return this;
  }

  /** The tag of the message so far. The state stays as it was. */
  digest(): NewBytes;
  digest(encoding: Encoding): string;
  digest(encoding?: Encoding): NewBytes | string;
  digest(encoding?: Encoding): NewBytes | string {
    return this.#digest(encoding, false);
  }

  /** Writes the tag of the message so far, and returns the number of bytes. */
  digestInto(out: Bytes, offset = 0): number {
    const length = this.#tagLength;
    this.#live().digest(checkOutput(out, offset, length), offset, length);
    return length;
  }

  /** Checks a received tag in constant time. A missing or malformed tag gives `false`. */
  verify(tag: unknown, encoding: Encoding = 'hex'): boolean {
    const context = this.#live();
    const length = this.#tagLength;
    const alphabet = checkVerifier(length, (context.key as Key).size === 0 && !this.#allowEmptyKey, encoding);
    context.digest(scratchDigest, 0, length);
    return matchesScratch(length, tag, alphabet);
  }

  /** `digest`, then `destroy`. */
  final(): NewBytes;
  final(encoding: Encoding): string;
  final(encoding?: Encoding): NewBytes | string;
  final(encoding?: Encoding): NewBytes | string {
    const tag = this.#digest(encoding, true);
    this.destroy();
    return tag;
  }

  /** An independent copy, for messages that share a start. */
  clone(): Hmac {
    return adopt(this.#hash, this.#live().clone(), this.#tagLength, this.#allowEmptyKey);
  }

  /** Becomes a copy of `other`: its hash, key, options and message. */
  copyFrom(other: Hmac): this {
    if (!(#context in Object(other))) throw invalid('other', 'an Hmac', other);
    const own = this.#live();
    const source = other.#live();
    if (own === source) return this;
    this.#replace(own.algorithm === source.algorithm && !own.algorithm.runner ? own.copyFrom(source) : source.clone());
    this.#hash = other.#hash;
    this.#tagLength = other.#tagLength;
    this.#allowEmptyKey = other.#allowEmptyKey;
    return this;
  }

  /** Starts a new message with the same key. */
  reset(): this {
    const context = this.#live(true);
    const runner = context.algorithm.route().pick(0, true);
    context.restart();
    // A key that is used a second time is worth preparing.
    runner.prepare(context.key as Key);
    return this;
  }

  /** Starts a new message with a new key, and perhaps another hash. An `HmacKey`'s options end here. */
  rekey(key: Input, hash: Hash = this.#hash): this {
    const algorithm = algorithmOf(hash);
    const own = this.#live(true);
    const secret = checkInput(key, 'key');
    const reusable = own.algorithm === algorithm && !algorithm.runner;
    const context = setKey(reusable ? own : new Context(algorithm, true), secret);
    context.restart();
    this.#replace(context);
    this.#hash = hash;
    this.#tagLength = algorithm.digestSize;
    this.#allowEmptyKey = false;
    return this;
  }

  /** Wipes the key and the state, and stops an `updateFrom`. Any later use throws `DESTROYED`. */
  destroy(): void {
    const context = this.#context;
    if (!context) return;
    const idle = context.refusal !== 'BUSY';
    this.#context = undefined;
    context.destroy();
    if (idle) this.#recycle?.(context);
    this.#reading?.stop(refusal('DESTROYED'));
  }

  [DISPOSE](): void {
    this.destroy();
  }

  /** @internal */
  [INSPECT](): string {
    return `Hmac { hash: '${this.#hash.name}', tagLength: ${this.#tagLength} }`;
  }

  /** @internal Destroys `mac` for the pool that `recycle` belongs to. */
  static release(mac: Hmac, recycle: Recycle): void {
    if (!(#context in Object(mac))) throw invalid('mac', 'an Hmac', mac);
    if (mac.#recycle !== recycle) throw new HmacError('INVALID_INPUT', 'mac was not acquired from this pool.');
    if (mac.#context) mac.#live(true);
    mac.destroy();
  }

  #live(restarting = false): Context {
    if (!this.#context) throw refusal('DESTROYED');
    if (this.#reading) throw refusal('BUSY');
    return this.#context.check(restarting);
  }

  #digest(encoding: Encoding | undefined, last: boolean): NewBytes | string {
    const context = this.#live();
    const length = this.#tagLength;
    const out = openResult(length, encoding);
    context.digest(out, 0, length, last);
    return closeResult(out, length, encoding);
  }

  /** Moves on to `next`. A defined hash that ran while it was made may have destroyed this handle. */
  #replace(next: Context): void {
    if (next === this.#context) return;
    try {
      this.#live(true).destroy();
    } catch (error) {
      next.destroy();
      throw error;
    }
    this.#context = next;
  }
}
