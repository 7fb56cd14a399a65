// The addon's functions in the shape of any other kernel's. A call's fields travel through the memory, since each
// argument would cost a call to Node-API. `kernels/calls.ts` lists them, and `native/binding.c` is the other side.

import type { TextForm } from '../../bytes/digest.ts';
import { BASE64, HEX } from '../../bytes/encode.ts';
import { Field, Operation } from '../generated/calls.ts';
import { CALL, LANE_LENGTHS, LANE_STRIDE, MEMORY_SIZE, MESSAGE } from '../generated/layout.ts';
import type { KernelExports, LanesExports } from '../kernel/kernel.ts';
import type { NativeFunction } from './addon.ts';

class NativeCalls {
  readonly memory: { readonly buffer: ArrayBuffer };
  protected readonly fields: Int32Array;
  readonly #run: NativeFunction;

  constructor(run: NativeFunction, size: number) {
    this.memory = { buffer: new ArrayBuffer(size) };
    this.fields = new Int32Array(this.memory.buffer, CALL, Object.keys(Field).length);
    this.#run = run;
    this.run(Operation.LOAD_TABLES);
  }

  protected run(operation: number, done?: (result?: ArrayBuffer) => void): unknown {
    this.fields[Field.operation] = operation;
    return this.#run(this.memory.buffer, done);
  }
}

const toText = ({ alphabet }: TextForm): number =>
  alphabet === HEX
    ? Operation.SIGN_TO_HEX
    : alphabet === BASE64
      ? Operation.SIGN_TO_BASE64
      : Operation.SIGN_TO_BASE64URL;

export class NativeExports extends NativeCalls implements KernelExports {
  readonly hasShaInstructions: boolean;

  constructor(run: NativeFunction, hasShaInstructions: boolean) {
    super(run, MEMORY_SIZE);
    this.hasShaInstructions = hasShaInstructions;
  }

  init(variant: number): void {
    this.fields[Field.variant] = variant;
    this.run(Operation.INIT);
  }

  prepare(blockSize: number): void {
    this.fields[Field.blockSize] = blockSize;
    this.run(Operation.PREPARE);
  }

  update(at: number, _whole: number, length: number, blockSize: number): void {
    this.#describe(at, length, blockSize, 0);
    this.run(Operation.UPDATE);
  }

  digest(at: number, length: number, blockSize: number, digestSize: number): void {
    this.#describe(at, length, blockSize, digestSize);
    this.run(Operation.DIGEST);
  }

  signInOneCall(
    length: number,
    blockSize: number,
    digestSize: number,
    isKeyNew: boolean,
    text?: TextForm,
  ): string | undefined {
    this.#describe(MESSAGE, length, blockSize, digestSize);
    this.fields[Field.isKeyNew] = isKeyNew ? 1 : 0;
    if (text) this.fields[Field.tagLength] = text.length;
    return this.run(text ? toText(text) : Operation.SIGN) as string | undefined;
  }

  iterate(count: number, blockSize: number, digestSize: number): void {
    this.#describe(MESSAGE, 0, blockSize, digestSize);
    this.fields[Field.iterations] = count;
    this.run(Operation.ITERATE);
  }

  iterateOnPool(count: number, blockSize: number, digestSize: number, done: (result?: ArrayBuffer) => void): void {
    this.#describe(MESSAGE, 0, blockSize, digestSize);
    this.fields[Field.iterations] = count;
    this.run(Operation.ITERATE_ON_POOL, done);
  }

  #describe(at: number, length: number, blockSize: number, digestSize: number): void {
    const { fields } = this;
    fields[Field.at] = at;
    fields[Field.length] = length;
    fields[Field.blockSize] = blockSize;
    fields[Field.digestSize] = digestSize;
  }
}

export class NativeLanes extends NativeCalls implements LanesExports {
  readonly lengths: Int32Array;

  constructor(run: NativeFunction, width: number) {
    super(run, Math.max(MEMORY_SIZE, MESSAGE + width * LANE_STRIDE));
    this.lengths = new Int32Array(this.memory.buffer, LANE_LENGTHS, width);
  }

  signLanes(digestSize: number): void {
    this.fields[Field.digestSize] = digestSize;
    this.run(Operation.SIGN_LANES);
  }

  wipe(): void {
    this.run(Operation.WIPE_LANES);
  }
}
