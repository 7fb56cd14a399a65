import type { Encoding } from '../bytes/encode.ts';
import { destroyed } from '../bytes/errors.ts';
import { type Bytes, checkInput, checkOutput, type Input, type NewBytes, sizeOf } from '../bytes/input.ts';
import { closeResult, openResult } from '../bytes/result.ts';
import type { Algorithm, Stream } from '../engines/algorithm.ts';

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
  readonly #algorithm: Algorithm;
  #stream: Stream | undefined;

  constructor(algorithm: Algorithm, stream: Stream) {
    this.#algorithm = algorithm;
    this.#stream = stream;
  }

  update(chunk: Input): this {
    const checked = checkInput(chunk, 'chunk');
    this.#live().update(checked, sizeOf(checked));
    return this;
  }

  digest(): NewBytes;
  digest(encoding: Encoding): string;
  digest(encoding?: Encoding): NewBytes | string {
    const out = openResult(this.#algorithm.digestSize, encoding);
    return closeResult(out, this.digestInto(out), encoding);
  }

  digestInto(out: Bytes, offset = 0): number {
    const { digestSize } = this.#algorithm;
    this.#live().digest(undefined, checkOutput(out, offset, digestSize), offset, digestSize, false);
    return digestSize;
  }

  clone(): HashState {
    const copy = this.#live().maker.stream();
    copy.copyFrom(this.#live(), undefined);
    return new PlainState(this.#algorithm, copy);
  }

  reset(): this {
    this.#stream = this.#algorithm.route().open(undefined, this.#live());
    return this;
  }

  destroy(): void {
    this.#stream?.wipe();
    this.#stream = undefined;
  }

  #live(): Stream {
    if (this.#stream) return this.#stream;
    throw destroyed();
  }
}
