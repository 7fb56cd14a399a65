// Loads one engine for one hash, and puts it through `self-test.ts`. A wrong answer is remembered for good. An
// error is not: the stack may have been full, or no file descriptor free.

import { type Algorithm, attempt, type KeyedHash, once } from './engine.ts';
import { type Host, host } from './host/host.ts';
import { HostHmac } from './host-hmac.ts';
import { KernelHash } from './kernel/hash.ts';
import { FusedHmac } from './kernel/hmac.ts';
import type { Kernel, KernelExports, Loaders } from './kernel/kernel.ts';
import { KernelMemory } from './kernel/memory.ts';
import { native } from './native/native.ts';
import { givesKnownAnswer, signsLongMessages, writesText } from './self-test.ts';
import type { Engine } from './setting.ts';

/** Makes the HMAC of any hash of a family. One running copy of a kernel serves them all, and is tested for each. */
interface Family {
  hmacFor(algorithm: Algorithm): KeyedHash;
  readonly verdicts: Map<Algorithm, boolean>;
}

const families = new Map<object, Family>();

function kernelFamily(load: () => KernelExports): Family {
  const exports = load();
  const memory = new KernelMemory(exports.memory.buffer);
  return { hmacFor: (algorithm) => new FusedHmac(new KernelHash(exports, memory, algorithm)), verdicts: new Map() };
}

function proven(family: Family, algorithm: Algorithm, engine: Engine): KeyedHash | undefined {
  const tested = algorithm.testedAs ?? algorithm;
  const passes = once(family.verdicts, tested, () => {
    const hmac = family.hmacFor(tested);
    if (!givesKnownAnswer(hmac, tested.knownAnswer)) return false;
    // Only these two have code of their own beyond the kernel's.
    if (native && engine === 'native') return signsLongMessages(hmac) && writesText(hmac);
    return !host || engine !== 'host' || signsLongMessages(hmac);
  });
  return passes ? family.hmacFor(algorithm) : undefined;
}

/** The first of a kernel's forms that loads and passes. */
function firstProven(loaders: Loaders<KernelExports>, algorithm: Algorithm, engine: Engine): KeyedHash | undefined {
  for (const load of loaders) {
    const hmac = attempt(() =>
      proven(
        once(families, load, () => kernelFamily(load)),
        algorithm,
        engine,
      ),
    );
    if (hmac) return hmac;
  }
  return undefined;
}

/** Undefined if this engine cannot run this built-in hash now. */
export function loadKernel(engine: 'native' | 'wasm' | 'js', algorithm: Algorithm): KeyedHash | undefined {
  const kernel = algorithm.kernel as Kernel;
  if (engine === 'native') return native && firstProven(native.kernelsOf(kernel.name), algorithm, engine);
  return firstProven(engine === 'wasm' ? kernel.wasm.single : [kernel.js], algorithm, engine);
}

const wrongOnHost = new WeakSet<Algorithm>();

/** As `loadKernel`. Each time, the host is tested together with `kernel`, which is for the same hash and will help it. */
export function loadHost(from: Host, algorithm: Algorithm, kernel: FusedHmac | undefined): KeyedHash | undefined {
  const tested = algorithm.testedAs ?? algorithm;
  if (wrongOnHost.has(tested)) return undefined;
  const hmacFor = (each: Algorithm): KeyedHash =>
    new HostHmac(from.hashFor(each), each === algorithm ? kernel : undefined);
  return attempt(() => {
    const hmac = proven({ hmacFor, verdicts: new Map() }, algorithm, 'host');
    if (!hmac) wrongOnHost.add(tested);
    return hmac;
  });
}
