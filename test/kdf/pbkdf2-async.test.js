// Where pbkdf2Async does its work. `security/erasure/derivations.js` sees that our own copies are wiped.

import node from 'node:crypto';
import { getEventListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { BUILD_ID, Field } from '../../src/engines/generated/calls.ts';
import { CALL } from '../../src/engines/generated/layout.ts';
import { unlessAborted } from '../../src/kdf/abort.ts';
import { freshLibrary, tamper } from '../support/fresh.js';
import { hasNative, loadAddon } from '../support/paths.js';
import { atAnyPlace } from '../support/places.js';
import { bytes, hex, range } from '../support/reference.js';

const { pbkdf2: realPbkdf2, pbkdf2Sync } = node;
const realDeriveBits = crypto.subtle.deriveBits.bind(crypto.subtle);

const JOB = { salt: 'salt', iterations: 700, length: 40 };
const expected = ({ salt, iterations, length } = JOB, password = 'password', name = 'sha256') =>
  hex(pbkdf2Sync(password, salt, iterations, length, name));

/**
 * The routes to other threads. `intercept` passes each job through `around(iterations, run)`, where `run` does it and
 * gives the buffer that the library is about to get.
 */
const ROUTES = {
  "the addon's thread pool": {
    engines: ['native', 'js'],
    intercept(around) {
      const spy = vi.fn((run, memory, done) => {
        const count = new Int32Array(memory, CALL)[Field.iterations];
        const job = new Promise((resolve) => run(memory, resolve));
        around(count, () => job).then(done, () => done());
      });
      const watched = Object.entries(loadAddon()).map(([name, run]) => [
        name,
        (memory, done) => (done ? spy(run, memory, done) : run(memory)),
      ]);
      vi.spyOn(process, 'dlopen').mockImplementation((addon) => {
        addon.exports[BUILD_ID] = Object.fromEntries(watched);
      });
      return spy;
    },
  },
  "Node's PBKDF2": {
    engines: ['host', 'wasm'],
    intercept: (around) =>
      vi.spyOn(node, 'pbkdf2').mockImplementation((password, salt, iterations, length, name, done) => {
        const run = () =>
          new Promise((resolve) => realPbkdf2(password, salt, iterations, length, name, (_, key) => resolve(key)));
        around(iterations, run).then((key) => done(null, key), done);
      }),
  },
  WebCrypto: {
    engines: ['host', 'wasm'],
    isWeb: true,
    intercept: (around) =>
      vi
        .spyOn(crypto.subtle, 'deriveBits')
        .mockImplementation((...args) => around(args[0].iterations, () => realDeriveBits(...args))),
  },
};

/** A new copy of the library, as the web build if `isWeb`, and a function that derives with it. */
async function load({ engines, isWeb }) {
  for (const file of isWeb ? ['../../src/engines/host/host.ts', '../../src/engines/native/native.ts'] : []) {
    vi.doMock(file, () => ({ host: undefined, native: undefined }));
    onTestFinished(() => vi.doUnmock(file));
  }
  const kit = await freshLibrary();
  const { pbkdf2Async } = await import('../../src/kdf/index.ts');
  kit.setEngines(engines);
  const derive = async (more, password = 'password', name = 'sha256') =>
    hex(await pbkdf2Async(kit.hashByName(name), password, { ...JOB, ...more }));
  return { kit, derive };
}

const THREADS = Math.min(availableParallelism() + 1, 4);

const isTrial = (iterations) => iterations < 10;
const viewOf = (buffer) => (ArrayBuffer.isView(buffer) ? buffer : new Uint8Array(buffer));

describe.each(Object.entries(ROUTES).slice(hasNative ? 0 : 1))('on %s', (_, route) => {
  /** `jobs` lists the buffers of the jobs that were not the gate's. */
  async function open(change = (_, run) => run()) {
    const [library, jobs] = [await load(route), []];
    const spy = await route.intercept(async (iterations, run) => {
      const buffer = await change(iterations, run);
      if (!isTrial(iterations)) jobs.push(buffer);
      return buffer;
    });
    return { ...library, jobs, spy };
  }

  test('many jobs at once get their own keys, from input that was copied, and what the route returns is wiped', async () => {
    const { derive, jobs } = await open();
    const inputs = () => [0, 20, 64, 65, 200].map((size) => [bytes(size), bytes(size, 1)]);
    const given = inputs();
    const keys = Promise.all(given.map(([password, salt]) => derive({ salt }, password)));
    for (const each of given.flat()) each.fill(0);
    expect(await keys).toEqual(inputs().map(([password, salt]) => expected({ ...JOB, salt }, password)));
    expect(jobs.length).toBeGreaterThanOrEqual(5);
    expect(jobs.map((buffer) => hex(viewOf(buffer))).join('')).toMatch(/^0+$/);

    for (const name of ['sha1', 'sha384', 'sha512', 'sha512-256', 'sha3-256', 'blake2s256', 'md5'])
      expect(await derive({}, 'password', name), name).toBe(expected(JOB, 'password', name));
  });

  test.each([0, 31, 63])('a route that is wrong at byte %d is given no job, and is not tried again', async (at) => {
    const { derive, jobs, spy } = await open(async (_, run) => {
      const buffer = await run();
      viewOf(buffer)[at]++;
      return buffer;
    });
    expect(await derive()).toBe(expected());
    expect(spy).toHaveBeenCalled();
    spy.mockClear();
    expect([await derive(), jobs, spy.mock.calls]).toEqual([expected(), [], []]);
  });

  test.each([
    ['the gate', () => true],
    ['many iterations, as Cloudflare does', (iterations) => !isTrial(iterations)],
  ])('a route that refuses %s gives way, and is asked again next time', async (_, isRefused) => {
    let refuses = true;
    const { derive, jobs } = await open((iterations, run) =>
      refuses && isRefused(iterations) ? Promise.reject(new Error('Not supported.')) : run(),
    );
    expect([await derive(), jobs]).toEqual([expected(), []]);
    refuses = false;
    expect(await derive()).toBe(expected());
    expect(jobs).not.toEqual([]);
  });

  test('a route that throws at once gives way', async () => {
    const { derive, spy } = await open();
    spy.mockImplementation(() => JSON.parse(''));
    expect(await derive()).toBe(expected());
    expect(spy).toHaveBeenCalled();
  });

  test('a route that setEngines leaves out is not used', async () => {
    const { kit, derive, spy } = await open();
    kit.setEngines(['wasm', 'js']);
    expect([await derive(), spy.mock.calls]).toEqual([expected(), []]);
  });

  test.skipIf(route.isWeb)('a crowd is served in order, with a job in flight for each core, and one more', async () => {
    let [inFlight, most] = [0, 0];
    const begun = [];
    const { derive } = await open(async (iterations, run) => {
      if (isTrial(iterations)) return run();
      begun.push(iterations);
      most = Math.max(most, ++inFlight);
      return run().finally(() => inFlight--);
    });
    await derive();
    begun.length = 0;
    // The number of iterations shows whose turn it is.
    await Promise.all(range(1, 20).map((job) => derive({ iterations: 1000 + job, length: 32 })));
    expect(begun.map((iterations) => iterations - begun[0])).toEqual(range(0, 19));
    expect(most).toBe(THREADS);
  });

  if (route.engines.includes('host')) {
    test('a job with a signal or onProgress is kept from it', async () => {
      const { derive, spy } = await open();
      const keys = [await derive({ signal: new AbortController().signal }), await derive({ onProgress() {} })];
      expect([keys, spy.mock.calls]).toEqual([[expected(), expected()], []]);
    });

    test('a key of the wrong length is not returned', async () => {
      const { derive } = await open((iterations, run) =>
        isTrial(iterations) ? run() : Promise.resolve(Buffer.alloc(8)),
      );
      expect(await derive()).toBe(expected());
    });
  } else {
    test('a job of 512 iterations is done there alone, and one of fewer is not sent', async () => {
      const { derive, jobs } = await open();
      const progress = [];
      await derive({ iterations: 511 });
      expect(jobs).toEqual([]);
      await derive({ iterations: 512, length: 64, onProgress: (done) => progress.push(done) });
      expect([jobs.length, progress]).toEqual([2, [0.5, 1]]);
    });

    test('a job keeps its thread from slice to slice, so that the first to come end first', async () => {
      const { derive } = await open();
      const [begun, underWay] = [new Set(), []];
      const job = (id) => ({ iterations: 140_000, length: 32, onProgress: () => underWay.push(begun.add(id).size) });
      await Promise.all(range(1, 10).map((id) => derive(job(id)).then(() => begun.delete(id))));
      // A job may report just before the one that it follows is seen to end.
      expect(Math.max(...underWay)).toBeLessThanOrEqual(THREADS + 1);
    });

    test('aborted jobs reject while the pool is still busy, and give it no more work', async () => {
      let release;
      const [held, slices] = [new Promise((resolve) => (release = resolve)), []];
      const { derive } = await open((count, run) => (isTrial(count) ? run() : held.then(run, slices.push(count))));
      const controller = new AbortController();
      const crowd = range(1, 100).map(() => derive({ iterations: 600_000, signal: controller.signal }));
      await vi.waitUntil(() => slices.length >= THREADS, { timeout: 60_000, interval: 1 });
      controller.abort('gone');
      expect((await Promise.allSettled(crowd)).map(({ reason }) => reason)).toEqual(Array(100).fill('gone'));
      release();
      expect(await derive({ length: 32 })).toBe(expected({ ...JOB, length: 32 }));
      expect(slices).toEqual([...Array(THREADS).fill(65_536), 699]);
    });

    test('a job with onProgress runs there too, and if the pool fails partway, its progress never goes back', async () => {
      let slices = 0;
      const { derive, jobs } = await open((count, run) => (isTrial(count) || slices++ < 1 ? run() : Promise.reject()));
      const [progress, job] = [[], { ...JOB, iterations: 70_000, length: 32 }];
      expect(await derive({ ...job, onProgress: (done) => progress.push(done) })).toBe(expected(job));
      expect([jobs.length, progress]).toEqual([1, [...new Set(progress)].sort((a, b) => a - b)]);
    });
  }
});

test('with no WebCrypto, as on an insecure page, the calling thread serves', async () => {
  const { derive } = await load(ROUTES.WebCrypto);
  vi.stubGlobal('crypto', {});
  expect(await derive()).toBe(expected());
});

describe.each([...(hasNative ? ['native'] : []), 'wasm'])('a job on %s', (engine) => {
  test('reports progress that rises to 1', async () => {
    const { derive } = await load({ engines: [engine] });
    const [progress, job] = [[], { ...JOB, iterations: 70_000 }];
    expect(await derive({ ...job, onProgress: (done) => progress.push(done) })).toBe(expected(job));
    expect(progress).toEqual([...new Set(progress)].sort((a, b) => a - b));
    expect([progress.length > 2, progress[0] > 0, progress.at(-1)]).toEqual([true, true, 1]);
    // The job has two blocks, and the last report before the end is from the second.
    expect(progress.at(-2)).toBeGreaterThan(0.5);
    expect(progress.at(-2)).toBeLessThan(1);
  });

  test("rejects with the signal's reason or the error of onProgress, past any host's limit on iterations", async () => {
    const { derive } = await load({ engines: [engine] });
    const [iterations, controller] = [2 ** 40, new AbortController()];
    const onProgress = () => setTimeout(() => controller.abort('later'));
    await expect(derive({ iterations, signal: controller.signal, onProgress })).rejects.toBe('later');
    await expect(derive({ iterations: 1, signal: AbortSignal.abort('before') })).rejects.toBe('before');
    await expect(derive({ iterations, onProgress: () => JSON.parse('') })).rejects.toThrow(SyntaxError);
  });

  test('gives no key if it is aborted at any report but the last', async () => {
    const { derive } = await load({ engines: [engine] });
    const job = { ...JOB, iterations: 70_000 };
    function abortedAt(isTime) {
      const controller = new AbortController();
      const onProgress = (done) => isTime(done) && controller.abort('stopped');
      return derive({ ...job, signal: controller.signal, onProgress }).catch((reason) => reason);
    }
    const times = [() => true, (done) => done > 0.5, (done) => done === 1];
    expect(await Promise.all(times.map(abortedAt))).toEqual(['stopped', 'stopped', expected(job)]);
  });

  test('shares one listener with all the others on its signal, and leaves none', async () => {
    const { derive } = await load({ engines: [engine] });
    const { signal } = new AbortController();
    for (const count of [30, 1]) {
      const keys = Promise.all(range(1, count).map(() => derive({ signal })));
      expect(getEventListeners(signal, 'abort')).toHaveLength(1);
      expect(await keys).toEqual(Array(count).fill(expected()));
      expect(getEventListeners(signal, 'abort')).toEqual([]);
    }
  });
});

describe('the calling thread', () => {
  /** For each round of the event loop, the jobs that had a turn in it. */
  async function turnsOf(derive, count, iterations) {
    const rounds = [[]];
    let next = setImmediate(function round() {
      rounds.push([]);
      next = setImmediate(round);
    });
    const onProgress = (job) => (done) => done < 1 && rounds.at(-1).push(job);
    await Promise.all(range(1, count).map((job) => derive({ iterations, length: 32, onProgress: onProgress(job) })));
    clearImmediate(next);
    return rounds.filter((round) => round.length > 0);
  }

  test('gives one turn in each round of the event loop, and all its turns to the first job before the next', async () => {
    const { derive } = await load({ engines: ['wasm'] });
    let time = 0;
    vi.spyOn(Date, 'now').mockImplementation(() => (time += 10));
    expect(await turnsOf(derive, 8, 1000)).toEqual(range(1, 8).flatMap((job) => [[job], [job], [job]]));
  });

  test.each([
    [256, 32, true],
    [128, 64, true],
    [257, 32, false],
    [129, 33, false],
  ])('whether %i iterations for %i bytes are done without a wait is %s', async (iterations, length, expected) => {
    const { derive } = await load({ engines: ['wasm'] });
    const key = derive({ iterations, length });
    // This tick comes once every promise that needs no round of the event loop has settled.
    const tick = new Promise((resolve) => process.nextTick(resolve, false));
    expect(await Promise.race([key.then(() => true), tick])).toBe(expected);
    await key;
  });

  test('does no work for jobs that were aborted while they waited', async () => {
    const steps = [];
    tamper((exports) => ({ ...exports, iterate: (...args) => exports.iterate(...args, steps.push(args[0])) }));
    const { derive } = await load({ engines: ['wasm'] });
    await derive();
    const controller = new AbortController();
    const crowd = range(1, 100).map(() => derive({ iterations: 600_000, signal: controller.signal }));
    await new Promise(setImmediate);
    steps.length = 0;
    controller.abort('gone');
    const [key] = await Promise.all([derive({ length: 32 }), Promise.allSettled(crowd)]);
    expect([key, steps]).toEqual([expected({ ...JOB, length: 32 }), [256, 256, 187]]);
  });

  test('passes over a job that never wakes, as when its request has ended on an edge worker', async () => {
    const { derive } = await load({ engines: ['wasm'], isWeb: true });
    vi.spyOn(await import('../../src/hmac/pause.ts'), 'pause').mockReturnValueOnce(new Promise(() => {}));
    const stuck = vi.fn();
    derive({ onProgress: stuck });
    expect([await derive({ onProgress() {} }), stuck.mock.calls]).toEqual([expected(), []]);
  });

  test('ends a turn even where the clock stands still', async () => {
    const { derive } = await load({ engines: ['wasm'] });
    vi.spyOn(Date, 'now').mockReturnValue(0);
    expect(await turnsOf(derive, 1, 40_000)).toEqual([[1], [1]]);
  });

  test.each([
    [['setImmediate'], undefined],
    [['setImmediate', 'MessageChannel'], undefined],
    [['setImmediate', 'MessageChannel'], () => expect.unreachable('It is not supported.')],
  ])('pauses where there is no working %s', async (names, standIn) => {
    for (const name of names) vi.stubGlobal(name, standIn);
    const { derive } = await load({ engines: ['wasm'], isWeb: true });
    const signal = AbortSignal.timeout(1);
    await expect(derive({ iterations: 2 ** 40, signal })).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(await Promise.all([derive(), derive()])).toEqual([expected(), expected()]);
  });
});

describe.each([
  ['before', true],
  ['after', false],
])('under timers that are faked %s the library loads,', (_, isBefore) => {
  async function compatOn(options) {
    const fake = () => vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    if (isBefore) fake();
    await load(options);
    const compat = await import('../../src/compat/index.ts');
    if (!isBefore) fake();
    return compat;
  }

  // With no host, timers that were faked before the library loaded are the only ones that it can find.
  const setups = [{}, { engines: ['host'] }, { engines: ['js'] }, ...(isBefore ? [] : [{ isWeb: true }])];

  test.each(setups)('the pbkdf2 and hkdf of compat call back, with %j', async (options) => {
    const { hkdf, pbkdf2 } = await compatOn(options);
    for (const iterations of [1, 700]) {
      const key = await promisify(pbkdf2)('password', 'salt', iterations, 40, 'sha3-256');
      expect(hex(key)).toBe(expected({ ...JOB, iterations }, 'password', 'sha3-256'));
    }
    const args = ['sha256', 'key', 'salt', 'info', 40];
    expect(await promisify(hkdf)(...args)).toEqual(node.hkdfSync(...args));
  });
});

test('one signal stops any number of callers at once, before their jobs end', () =>
  atAnyPlace(300, async (_, length) => {
    const controller = new AbortController();
    const work = new Promise((resolve) => setImmediate(resolve));
    const crowd = range(1, length).map(() => unlessAborted(work, controller.signal));
    controller.abort('gone');
    expect((await Promise.allSettled(crowd)).map(({ reason }) => reason)).toEqual(Array(length).fill('gone'));
  }));

test('a signal still stops the other callers once one job has ended', async () => {
  const controller = new AbortController();
  const [quick, slow] = ['done', new Promise(() => {})].map((work) =>
    unlessAborted(Promise.resolve(work), controller.signal),
  );
  await quick;
  controller.abort('gone');
  expect(await Promise.race([slow.catch((reason) => reason), new Promise(setImmediate)])).toBe('gone');
});
