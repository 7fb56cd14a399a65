import type { Encoding } from '../bytes/encode.ts';
import { equal } from '../bytes/equal.ts';
import { checkInteger, destroyed, HmacError, invalid } from '../bytes/errors.ts';
import { type Chunk, checkInput, type Input, type NewBytes, sizeOf } from '../bytes/input.ts';
import { closeResult, openResult } from '../bytes/result.ts';
import { utf8Size } from '../bytes/utf8.ts';
import { algorithmOf, type Hash } from '../hashes/hash.ts';
import { Context } from '../hmac/context.ts';
import { DISPOSE, INSPECT } from '../hmac/symbols.ts';

/** `equals` compares at least this many bytes of tags. */
const EVIDENCE = 16;

/** Keyed hashing of typed values, byte for byte as Rust's `Hasher` on a 64-bit little-endian machine. */
export class Hasher {
  readonly #hash: Hash;
  #context: Context | undefined;

  constructor(hash: Hash, key: Input) {
    this.#context = new Context(algorithmOf(hash)).rekey(checkInput(key, 'key'));
    this.#hash = hash;
  }

  /** Writes bytes as they are, with nothing to mark where they end. */
  write(bytes: Input): this {
    return this.#write(checkInput(bytes, 'bytes'));
  }

  writeU8(value: number): this {
    return this.#small(value, 1, false);
  }

  writeU16(value: number): this {
    return this.#small(value, 2, false);
  }

  writeU32(value: number): this {
    return this.#small(value, 4, false);
  }

  writeU64(value: bigint | number): this {
    return this.#large(value, 8, false);
  }

  writeU128(value: bigint | number): this {
    return this.#large(value, 16, false);
  }

  writeUsize(value: bigint | number): this {
    return this.#large(value, 8, false);
  }

  writeI8(value: number): this {
    return this.#small(value, 1, true);
  }

  writeI16(value: number): this {
    return this.#small(value, 2, true);
  }

  writeI32(value: number): this {
    return this.#small(value, 4, true);
  }

  writeI64(value: bigint | number): this {
    return this.#large(value, 8, true);
  }

  writeI128(value: bigint | number): this {
    return this.#large(value, 16, true);
  }

  writeIsize(value: bigint | number): this {
    return this.#large(value, 8, true);
  }

  /** Writes the number of items that follow, as a `usize`. */
  writeLengthPrefix(length: bigint | number): this {
    return this.writeUsize(length);
  }

  /** The length prefix, then the bytes: Rust's `Hash` for a byte slice. */
  writeSlice(bytes: Input): this {
    const chunk = checkInput(bytes, 'bytes');
    return this.writeLengthPrefix(typeof chunk === 'string' ? utf8Size(chunk) : sizeOf(chunk)).#write(chunk);
  }

  /** The UTF-8, then 0xff: Rust's `Hash` for a string. */
  writeStr(text: string): this {
    if (typeof text !== 'string') throw invalid('text', 'a string', text);
    return this.#write(text).writeU8(0xff);
  }

  /** The first 8 bytes of the inner hash, big-endian. It is for hash tables, and is not a tag. */
  finish(): bigint {
    const { stream, algorithm } = this.#live();
    checkInteger(algorithm.digestSize, "For finish, the hash's digestSize", 8, 1024);
    const bytes = new Uint8Array(8);
    stream.digest(undefined, bytes, 0, 8, false);
    return bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  }

  /** The HMAC of all that was written. The state stays as it was. */
  digest(): NewBytes;
  digest(encoding: Encoding): string;
  digest(encoding?: Encoding): NewBytes | string;
  digest(encoding?: Encoding): NewBytes | string {
    const { stream, key, algorithm } = this.#live();
    const out = openResult(algorithm.digestSize, encoding);
    stream.digest(key, out, 0, algorithm.digestSize, false);
    return closeResult(out, algorithm.digestSize, encoding);
  }

  /** Whether `other` has the same hash, key and bytes so far, in constant time. */
  equals(other: Hasher): boolean {
    if (!(#context in Object(other))) throw invalid('other', 'a Hasher', other);
    const [left, right] = [this.clone(), other.clone()];
    let same = Number(this.#hash.name === other.#hash.name);
    // Very short digests often agree by chance, so those of longer messages are compared too.
    for (let compared = 0; compared < EVIDENCE; compared += this.#hash.digestSize) {
      const tags = [left, right].map((hasher) => hasher.writeU8(0).digest());
      same &= Number(equal(tags[0], tags[1]));
      for (const tag of tags) tag.fill(0);
    }
    left.destroy();
    right.destroy();
    return same === 1;
  }

  clone(): Hasher {
    const context = this.#live();
    const copy = new Hasher(this.#hash, '');
    copy.#live().copyFrom(context);
    return copy;
  }

  /** Wipes the key and the state. Any later use throws `DESTROYED`. */
  destroy(): void {
    this.#context?.wipe();
    this.#context = undefined;
  }

  [DISPOSE](): void {
    this.destroy();
  }

  /** @internal */
  [INSPECT](): string {
    return `Hasher { hash: '${this.#hash.name}' }`;
  }

  #live(): Context {
    if (this.#context) return this.#context;
    throw destroyed();
  }

  #write(chunk: Chunk): this {
    this.#live().stream.update(chunk, sizeOf(chunk));
    return this;
  }

  #small(value: number, size: number, signed: boolean): this {
    if (typeof value !== 'number') throw invalid('value', 'a number', value);
    const least = signed ? -(2 ** (8 * size - 1)) : 0;
    if (!Number.isInteger(value) || value < least || value >= least + 2 ** (8 * size)) throw misfit(size, signed);
    return this.#write(new Uint8Array(size).map((_, i) => value >> (8 * i)));
  }

  #large(value: bigint | number, size: number, signed: boolean): this {
    if (typeof value !== 'bigint' && typeof value !== 'number') throw invalid('value', 'a bigint or a number', value);
    if (typeof value === 'number' && !Number.isSafeInteger(value)) {
      throw new HmacError('OUT_OF_RANGE', 'value must be a safe integer. Pass a larger one as a bigint.');
    }
    const exact = BigInt(value);
    if ((signed ? BigInt.asIntN : BigInt.asUintN)(8 * size, exact) !== exact) throw misfit(size, signed);
    return this.#write(new Uint8Array(size).map((_, i) => Number((exact >> BigInt(8 * i)) & 0xffn)));
  }
}

const misfit = (size: number, signed: boolean): HmacError =>
  new HmacError('OUT_OF_RANGE', `value must be an integer that fits in ${signed ? 'an i' : 'a u'}${8 * size}.`);
