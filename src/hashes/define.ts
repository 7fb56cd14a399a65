// Makes a `Hash` from someone else's implementation, and refuses one that would give wrong tags.

import { equal } from '../bytes/equal.ts';
import { checkInteger, HmacError, invalid, kindOf } from '../bytes/errors.ts';
import { MAX_DIGEST_SIZE } from '../bytes/result.ts';
import { DefinedRunner, type HashDefinition } from '../engines/defined-runner.ts';
import { type Hash, makeHash } from './hash.ts';

const MAX_BLOCK_SIZE = 65536;

/** States that share memory pass the check for one object, but not this. */
function checkIndependence(runner: DefinedRunner): void {
  const feed = (byte: number) => runner.feed(runner.create(), Uint8Array.of(byte));
  const alone = runner.finish(feed(1));
  const first = feed(1);
  feed(2);
  runner.feed(runner.copy(first), Uint8Array.of(3));
  if (!equal(runner.finish(runner.copy(first)), alone)) {
    throw new HmacError(
      'INVALID_INPUT',
      'The states from create and clone must be independent, but one changed another.',
    );
  }
}

/**
 * Any other hash, from a `create` such as a noble hash's or `() => createHash(name)`. It runs on its
 * own code, whatever `setEngines` allows, and is given copies of the padded key that we cannot wipe.
 */
export function defineHash(definition: HashDefinition): Hash {
  if (kindOf(definition) !== 'an object') throw invalid('definition', 'an object', definition);
  const { name, blockSize, digestSize, create } = definition;
  if (typeof name !== 'string' || name === '') throw invalid('name', 'a string that is not empty', name);
  checkInteger(blockSize, 'blockSize', 1, MAX_BLOCK_SIZE);
  checkInteger(digestSize, 'digestSize', 1, MAX_DIGEST_SIZE);
  if (typeof create !== 'function') throw invalid('create', 'a function', create);
  const runner = new DefinedRunner({ name, blockSize, digestSize, create: () => create.call(definition) });
  checkIndependence(runner);
  return makeHash({ name, blockSize, digestSize, runner });
}
