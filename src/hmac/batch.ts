// The working space of a batch. All messages are read from the caller's array before any is hashed,
// and all are hashed before a tag is written, so neither a getter nor an overlap can spoil a result.

import { invalid } from '../bytes/errors.ts';
import { bytesOf, type Chunk, checkInput, type NewBytes } from '../bytes/input.ts';
import type { Algorithm } from '../engines/algorithm.ts';
import type { Key } from '../engines/key.ts';
import { type Job, signAll } from '../engines/lanes.ts';

/** Held weakly: a run of batches allocates nothing, and a huge one pins no memory afterwards. */
let spare: WeakRef<Batch> | undefined;

export class Batch implements Job {
  count = 0;
  /** The distance between tags, which are whole words apart. */
  stride = 0;
  #open = false;
  readonly messages: Chunk[] = [];
  tags = new Uint8Array(0);
  tagWords = new Int32Array(0);

  /** Checks the messages. The caller must `close` the result. */
  static open(messages: unknown): Batch {
    if (!Array.isArray(messages)) throw invalid('messages', 'an array', messages);
    let batch = spare?.deref();
    if (!batch || batch.#open) {
      batch = new Batch();
      if (typeof WeakRef === 'function') spare = new WeakRef(batch);
    }
    batch.#open = true;
    try {
      batch.#read(messages);
    } catch (error) {
      batch.close();
      throw error;
    }
    return batch;
  }

  #read(messages: readonly unknown[]): void {
    const own: unknown[] = this.messages;
    for (const { length } = messages; this.count < length; this.count++) {
      own[this.count] = messages[this.count];
      // Stops at once in a huge sparse array.
      if (own[this.count] === undefined) checkInput(undefined, `messages[${this.count}]`);
    }
    for (let i = 0; i < this.count; i++) {
      if (typeof own[i] !== 'string') own[i] = bytesOf(own[i]) ?? checkInput(own[i], `messages[${i}]`);
    }
  }

  /** The whole tags, `stride` bytes apart. */
  sign(algorithm: Algorithm, key: Key): NewBytes {
    this.stride = (algorithm.digestSize + 3) & ~3;
    if (this.tags.length < this.count * this.stride) {
      this.tags = new Uint8Array(this.count * this.stride);
      this.tagWords = new Int32Array(this.tags.buffer);
    }
    signAll(this, algorithm.route(), key);
    return this.tags;
  }

  /** Copies the first `length` bytes of each tag, back to back. */
  copyTags(out: Uint8Array, offset: number, length: number): void {
    const tags = this.tags;
    if (this.count * length === tags.length) {
      Uint8Array.prototype.set.call(out, tags, offset);
      return;
    }
    for (let i = 0, at = offset; i < this.count; i++) {
      for (let from = i * this.stride, end = from + length; from < end; from++) out[at++] = tags[from];
    }
  }

  close(): void {
    this.messages.fill('', 0, this.count);
    this.tags.fill(0, 0, this.count * this.stride);
    this.count = 0;
    this.#open = false;
  }
}
