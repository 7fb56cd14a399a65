import type { Encoding } from '../bytes/encode.ts';
import { type Bytes, checkInput, checkOutput, type Input, type NewBytes } from '../bytes/input.ts';
import { closeResult, openResult } from '../bytes/result.ts';
import type { Context } from '../engines/context.ts';

/** The plain hash of one message, in pieces. */
export interface HashState {
  update(chunk: Input): this;
  /** The digest so far. The state stays as it was. */
  digest(): NewBytes;
  digest(encoding: Encoding): string;
  digest(encoding?: Encoding): NewBytes | string;
  /** Writes the digest so far, and returns the number of bytes. */
  digestInto(out: Bytes, offset?: number): number;
  clone(): HashState;
  /** Starts a new message. */
  reset(): this;
  /** Wipes the state. Any later use throws `DESTROYED`. */
  destroy(): void;
}

export class PlainState implements HashState {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  update(chunk: Input): this {
    this.#context.update(checkInput(chunk, 'chunk'));
    return this;
  }

  digest(): NewBytes;
  digest(encoding: Encoding): string;
  digest(encoding?: Encoding): NewBytes | string {
    const { digestSize } = this.#context.algorithm;
    const out = openResult(digestSize, encoding);
    this.#context.digest(out, 0, digestSize);
    return closeResult(out, digestSize, encoding);
  }

  digestInto(out: Bytes, offset = 0): number {
    const { digestSize } = this.#context.algorithm;
    this.#context.digest(checkOutput(out, offset, digestSize), offset, digestSize);
    return digestSize;
  }

  clone(): HashState {
    return new PlainState(this.#context.clone());
  }

  reset(): this {
    this.#context.restart();
    return this;
  }

  destroy(): void {
    this.#context.destroy();
  }
}
