// Picks the engine for each message, from public facts alone: the runtime, the hash and the length.

import { HmacError, invalid } from '../bytes/errors.ts';
import type { Algorithm, Runner, Stream, StreamMaker } from './algorithm.ts';
import type { Crossovers } from './crossovers.ts';
import { host } from './host.ts';
import { type KernelRunner, kernelRunner } from './kernel-runner.ts';
import type { Key } from './key.ts';

/** `host` is the runtime's own hashes, `wasm` our WebAssembly, and `js` our plain JavaScript. */
export type Engine = 'host' | 'wasm' | 'js';

export const ENGINES: readonly Engine[] = ['host', 'wasm', 'js'];

export let allowedEngines = ENGINES;

/**
 * Allows only these engines from now on; no argument allows all again. It is meant for start-up:
 * a message already under way finishes on the engines that it began with.
 */
export function setEngines(engines: readonly Engine[] = ENGINES): void {
  if (!Array.isArray(engines)) throw invalid('engines', 'an array', engines);
  const listed = [...engines];
  if (listed.some((engine) => !ENGINES.includes(engine))) {
    throw new HmacError('INVALID_INPUT', "engines may hold only 'host', 'wasm' and 'js'.");
  }
  allowedEngines = listed;
}

/** The engines of one hash under one `setEngines`. Each is loaded when it is first needed. */
export class Route {
  readonly algorithm: Algorithm;
  readonly allowed: readonly Engine[];
  readonly crossovers: Crossovers;
  readonly #runners = new Map<Engine, Runner | undefined>();
  #short: Runner | undefined;
  #long: Runner | undefined;
  #streams: StreamMaker | undefined;

  constructor(algorithm: Algorithm) {
    this.algorithm = algorithm;
    this.allowed = allowedEngines;
    this.crossovers = host?.crossovers(algorithm) ?? [0, 0, 0];
    this.#short = this.#long = this.#streams = algorithm.runner;
  }

  /** The runner on one engine, if that is allowed and can run this hash here. */
  on(engine: 'wasm' | 'js'): KernelRunner | undefined;
  on(engine: Engine): Runner | undefined;
  on(engine: Engine): Runner | undefined {
    const { algorithm } = this;
    if (algorithm.kernel && this.allowed.includes(engine) && !this.#runners.has(engine)) {
      const runner = engine === 'host' ? host?.runner(this) : kernelRunner(algorithm.kernel, engine, algorithm);
      this.#runners.set(engine, runner);
    }
    return this.#runners.get(engine);
  }

  pick(size: number, prepared: boolean): Runner {
    if (size < this.crossovers[prepared ? 0 : 1]) {
      this.#short ??= this.#first('wasm', 'host');
      return this.#short;
    }
    this.#long ??= this.#first('host', 'wasm');
    return this.#long;
  }

  /** Starts a message in pieces. `spent` is wiped, and used again if it is from this route. */
  open(key: Key | undefined, spent?: Stream): Stream {
    this.#streams ??= host?.streams(this) ?? this.pick(0, true);
    spent?.wipe();
    const stream = spent?.maker === this.#streams ? spent : this.#streams.stream();
    stream.start(key);
    return stream;
  }

  #first(best: Engine, next: Engine): Runner {
    const runner = this.on(best) ?? this.on(next) ?? this.on('js');
    if (runner) return runner;
    throw new HmacError('UNSUPPORTED_HASH', `No allowed engine (${this.allowed}) can run ${this.algorithm.name} here.`);
  }
}
