// On Bun, the runtime's own keyed hasher is cheap to make and writes into our array, so a whole
// call goes to it. Messages in pieces take the common path.

import { wipe } from '../bytes/chunks.ts';
import { type Chunk, sizeOf, viewOf } from '../bytes/input.ts';
import { HostRunner } from './host-runner.ts';
import type { Key } from './key.ts';

interface CryptoHasher {
  update(chunk: Chunk): this;
  digest(into: Uint8Array): unknown;
}

declare const Bun: { CryptoHasher: new (name: string, key: Uint8Array) => CryptoHasher };

const LIMIT = 2 ** 24;

export class BunRunner extends HostRunner {
  readonly #tag = new Uint8Array(this.digestSize);

  override probe(): number {
    new Bun.CryptoHasher(this.name, new Uint8Array(this.blockSize)).digest(new Uint8Array(this.digestSize));
    return this.options ? 0 : super.probe();
  }

  override digest(
    key: Key | undefined,
    message: Chunk,
    size: number,
    out: Uint8Array,
    offset: number,
    length: number,
  ): void {
    if (!key || size > LIMIT) {
      super.digest(key, message, size, out, offset, length);
      return;
    }
    const exact = typeof message === 'string' || size === sizeOf(message) ? message : viewOf(message, 0, size);
    const hasher = new Bun.CryptoHasher(this.name, key.padded).update(exact);
    if (offset === 0 && length === this.digestSize) {
      hasher.digest(out);
      return;
    }
    const tag = this.#tag;
    hasher.digest(tag);
    for (let i = 0; i < length; i++) out[offset + i] = tag[i];
    wipe(tag, this.digestSize);
  }
}
