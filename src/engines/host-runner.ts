// HMAC over `node:crypto`'s hashes. Its `createHmac` spends microseconds on objects before it hashes,
// and its one-shot `hash` does not, so a message that fits is copied behind its pad and hashed so.

import type * as crypto from 'node:crypto';
import { inSlices, roomFor, wipe, write } from '../bytes/chunks.ts';
import { type Chunk, sizeOf } from '../bytes/input.ts';
import { digestByStream, type Runner, type Stream } from './algorithm.ts';
import { MESSAGE } from './generated/layout.ts';
import type { KernelRunner } from './kernel-runner.ts';
import { IPAD, type Key, OPAD } from './key.ts';
import type { Route } from './router.ts';

export type NodeCrypto = typeof crypto;

/** Beyond this, copying the message costs more than `createHash` does. */
const ROOM = 49152;

/** A pad block, then a message or an inner digest. It is all zero between calls. */
let shared: ArrayBuffer | undefined;

/** A digest from the host. A string avoids allocating a Buffer, which costs more than a short hash. */
type HostDigest = string | Uint8Array;

/** Moves the first `length` bytes of a digest, wiping the original if it can be wiped. */
function takeDigest(digest: HostDigest, out: Uint8Array, offset: number, length: number): void {
  if (typeof digest !== 'string') {
    for (let i = 0; i < length; i++) out[offset + i] = digest[i];
    digest.fill(0);
    return;
  }
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    out[offset + i] = digest.charCodeAt(i);
    out[offset + i + 1] = digest.charCodeAt(i + 1);
    out[offset + i + 2] = digest.charCodeAt(i + 2);
    out[offset + i + 3] = digest.charCodeAt(i + 3);
  }
  for (; i < length; i++) out[offset + i] = digest.charCodeAt(i);
}

/** Writes K0 xor `pad` to `bytes`, of which `words` is another view. */
function putPad(key: Key, pad: number, bytes: Uint8Array, words: Int32Array, at: number): void {
  const { padded } = key;
  const mask = pad * 0x01010101;
  bytes.set(padded, at);
  for (let i = at >> 2, end = (at + padded.length) >> 2; i < end; i += 2) {
    words[i] ^= mask;
    words[i + 1] ^= mask;
  }
}

export class HostRunner implements Runner {
  readonly crypto: NodeCrypto;
  readonly name: string;
  readonly options: crypto.HashOptions | undefined;
  readonly blockSize: number;
  readonly digestSize: number;
  readonly #route: Route;
  readonly #oneShot: NodeCrypto['hash'] | undefined;
  readonly #bytes: Uint8Array;
  readonly #pad: Uint8Array;
  readonly #padWords: Int32Array;
  readonly #message: Uint8Array;
  readonly #outer: Uint8Array;
  /** The view of the last message's length, which the next often shares. */
  #inner: Uint8Array;
  #kernel: KernelRunner | false | undefined;

  constructor(nodeCrypto: NodeCrypto, route: Route) {
    const { name, blockSize, digestSize } = route.algorithm;
    this.crypto = nodeCrypto;
    this.name = name;
    this.options = name.startsWith('shake') ? { outputLength: digestSize } : undefined;
    this.blockSize = blockSize;
    this.digestSize = digestSize;
    this.#route = route;
    // `hash` is missing before Node 20.12, and takes no output length before 24.4.
    this.#oneShot = this.options ? undefined : nodeCrypto.hash;
    shared ??= new ArrayBuffer(256 + ROOM);
    this.#bytes = new Uint8Array(shared);
    this.#pad = new Uint8Array(shared, 0, blockSize);
    this.#padWords = new Int32Array(shared, 0, blockSize / 4);
    this.#message = new Uint8Array(shared, blockSize);
    this.#inner = this.#pad;
    this.#outer = new Uint8Array(shared, 0, blockSize + digestSize);
  }

  /** The size of the digest that the host gives. */
  probe(): number {
    return Math.min(this.createHash().copy(this.options).digest().length, this.#hash(this.#pad, false).length);
  }

  prepare(): void {
    // Copying one of the host's states costs more than hashing the pad again.
  }

  digest(key: Key | undefined, message: Chunk, size: number, out: Uint8Array, offset: number, length: number): void {
    if (!key || roomFor(message, size) > ROOM) {
      digestByStream(this, key, message, size, out, offset, length);
      return;
    }
    this.#putPad(key, IPAD);
    const total = this.blockSize + write(message, size, this.#message, 0);
    if (this.#inner.length !== total) this.#inner = new Uint8Array(shared as ArrayBuffer, 0, total);
    let inner: HostDigest;
    try {
      inner = this.#hash(this.#inner, false);
    } finally {
      wipe(this.#bytes, total);
    }
    this.finishOuter(key, inner, out, offset, length);
  }

  finishOuter(key: Key, inner: HostDigest, out: Uint8Array, offset: number, length: number): void {
    const { blockSize, digestSize } = this;
    this.#kernel ??= this.#route.on('wasm') ?? false;
    const kernel = this.#kernel;
    if (kernel) {
      // The outer hash is a block or two, which costs the kernel less than a call to the host.
      const { memory } = kernel;
      const state = key.prepared ? kernel.prepare(key)[1] : kernel.initial;
      const at = key.prepared ? 0 : blockSize;
      memory.open().putStates(state, state);
      if (at > 0) putPad(key, OPAD, memory.bytes, memory.words, MESSAGE);
      takeDigest(inner, memory.message, at, digestSize);
      kernel.finish(false, at + digestSize, out, offset, length);
      return;
    }
    this.#putPad(key, OPAD);
    takeDigest(inner, this.#message, 0, digestSize);
    try {
      takeDigest(this.#hash(this.#outer, key.derives), out, offset, length);
    } finally {
      this.#outer.fill(0);
    }
  }

  /** A state of the host's, after the inner pad if there is a key. */
  createHash(key?: Key): crypto.Hash {
    const state = this.crypto.createHash(this.name, this.options);
    if (!key) return state;
    this.#putPad(key, IPAD);
    try {
      return state.update(this.#pad);
    } finally {
      this.#pad.fill(0);
    }
  }

  stream(): Stream {
    return new HostStream(this);
  }

  #putPad(key: Key, pad: number): void {
    putPad(key, pad, this.#pad, this.#padWords, 0);
  }

  #hash(bytes: Uint8Array, secret: boolean): HostDigest {
    if (this.#oneShot && !secret) return this.#oneShot(this.name, bytes, 'latin1' as 'binary');
    const state = this.createHash().update(bytes);
    return secret ? state.digest() : state.digest('binary');
  }
}

class HostStream implements Stream {
  readonly maker: HostRunner;
  #state: crypto.Hash | undefined;

  constructor(maker: HostRunner) {
    this.maker = maker;
  }

  start(key: Key | undefined): void {
    this.#state = this.maker.createHash(key);
  }

  update(chunk: Chunk, size: number): void {
    const state = this.#state as crypto.Hash;
    // The host takes under 2 GiB a call, and copies a string whole before it hashes it.
    const limit = typeof chunk === 'string' ? 2 ** 20 : 2 ** 30;
    if (size <= limit && size === sizeOf(chunk)) state.update(chunk);
    else inSlices(chunk, size, limit, (slice) => state.update(slice));
  }

  digest(key: Key | undefined, out: Uint8Array, offset: number, length: number, last: boolean): void {
    const live = this.#state as crypto.Hash;
    const state = last ? live : live.copy(this.maker.options);
    // A plain digest may be that of a long key, so it does not pass through a string.
    if (key) this.maker.finishOuter(key, state.digest('binary'), out, offset, length);
    else takeDigest(state.digest(), out, offset, length);
  }

  copyFrom(other: this): void {
    this.#state = other.#state?.copy(this.maker.options);
  }

  wipe(): void {
    this.#state = undefined;
  }
}
