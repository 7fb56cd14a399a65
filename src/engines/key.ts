import type { Chunk } from '../bytes/input.ts';

/** A kernel's states after the inner and the outer pad. They are the same on every engine. */
export type States = readonly [inner: Int32Array, outer: Int32Array];

/** A key in the form that the engines take. `rfc2104.ts` fills it. */
export class Key {
  /** The key, padded with zeros to one block: K0 in FIPS 198-1 §4. */
  readonly block: Uint8Array;
  /** Whether the secret had no bytes. */
  isEmpty = true;
  /** Whether `states` belong to this key. */
  isPrepared = false;
  /** Whether its tags are themselves secrets, which must never pass through a string. */
  derives = false;
  states: States | undefined = undefined;

  constructor(blockSize: number) {
    this.block = new Uint8Array(blockSize);
  }

  allocateStates(words: number): States {
    // Two arrays, since V8 makes one of up to 64 bytes many times faster than a larger one.
    this.states ??= [new Int32Array(words), new Int32Array(words)];
    return this.states;
  }

  wipe(): void {
    this.block.fill(0);
    if (this.isPrepared && this.states) for (const state of this.states) state.fill(0);
    this.isEmpty = true;
    this.isPrepared = false;
  }
}

/** Not `instanceof`, since a `Key` may come from the other of the ESM and CommonJS builds. */
export const isSecret = (key: Key | Chunk): key is Chunk => typeof key === 'string' || ArrayBuffer.isView(key);

/** Makes `key` a copy of `other`, which is a key for the same hash. */
export function copyKey(key: Key, other: Key): Key {
  key.wipe();
  key.block.set(other.block);
  key.isEmpty = other.isEmpty;
  if (other.isPrepared && other.states) {
    const [inner, outer] = key.allocateStates(other.states[0].length);
    inner.set(other.states[0]);
    outer.set(other.states[1]);
    key.isPrepared = true;
  }
  return key;
}
