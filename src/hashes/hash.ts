import type { Encoding } from '../bytes/encode.ts';
import { invalid } from '../bytes/errors.ts';
import { checkInput, type Input, type NewBytes, sizeOf } from '../bytes/input.ts';
import { closeResult, openResult } from '../bytes/result.ts';
import type { Algorithm, Description } from '../engines/algorithm.ts';
import { allowedEngines, ENGINES, type Engine, Route } from '../engines/router.ts';
import { type HashState, PlainState } from './state.ts';

/** A hash function, as a value: import one, such as `sha256`, or make one with `defineHash`. */
export interface Hash {
  /** Node's spelling where it has one: `sha256`, `sha512-256`, `sha3-256`. */
  readonly name: string;
  readonly blockSize: number;
  readonly digestSize: number;
  /** The plain hash, with no key. It authenticates nothing. */
  digest(message: Input): NewBytes;
  digest(message: Input, encoding: Encoding): string;
  digest(message: Input, encoding?: Encoding): NewBytes | string;
  /** The plain hash of a message in pieces. */
  create(): HashState;
}

// A registered symbol lets the ESM and CommonJS builds take each other's hashes.
// Its number changes whenever `Algorithm`, `Key` or a kernel's layout does.
const ALGORITHM = Symbol.for('hmackit.algorithm.1');

export function makeHash({ name, blockSize, digestSize, kernel, variant, salt, runner }: Description): Hash {
  let route: Route | undefined;
  // Every field is always present, so that all algorithms have one shape and reading them stays fast.
  const algorithm: Algorithm = {
    name,
    blockSize,
    digestSize,
    kernel,
    variant,
    salt,
    runner,
    scratchKey: undefined,
    route(): Route {
      if (route?.allowed !== allowedEngines) route = new Route(algorithm);
      return route;
    },
  };

  function digest(message: Input, encoding?: Encoding): NewBytes | string {
    const chunk = checkInput(message, 'message');
    const out = openResult(digestSize, encoding);
    algorithm.route().pick(sizeOf(chunk), false).digest(undefined, chunk, sizeOf(chunk), out, 0, digestSize);
    return closeResult(out, digestSize, encoding);
  }

  const create = (): HashState => new PlainState(algorithm, algorithm.route().open(undefined));
  const hash = { name, blockSize, digestSize, digest, create } as Hash;
  // Behind a function, so that no inspector shows a salt.
  return Object.freeze(Object.defineProperty(hash, ALGORITHM, { value: () => algorithm }));
}

export function algorithmOf(hash: Hash): Algorithm {
  const reveal = (hash as { [ALGORITHM]?: () => Algorithm } | undefined)?.[ALGORITHM];
  if (reveal) return reveal();
  throw invalid('hash', 'a hash such as sha256 or shake128(32)', hash, ' See also hashByName and defineHash.');
}

/** The engines that are allowed and can run this hash here. One from `defineHash` needs none. */
export function enginesOf(hash: Hash): Engine[] {
  const route = algorithmOf(hash).route();
  return ENGINES.filter((engine) => route.on(engine));
}
