// Signs many messages at once, in lanes where a kernel has them. They are tested on their first use.

import { attempt, once } from './engine.ts';
import { LANE_ROOM } from './generated/layout.ts';
import type { FusedHmac } from './kernel/hmac.ts';
import type { Kernel, LanesExports } from './kernel/kernel.ts';
import { type Job, Lanes } from './kernel/lanes.ts';
import type { Key } from './key.ts';
import { native } from './native/native.ts';
import type { Route, Selector } from './select.ts';
import { signsBatches } from './self-test.ts';

const running = new Map<() => LanesExports, Lanes>();
/** Whether each set of lanes agrees with a kernel. A wrong answer is remembered, and an error is not. */
const verdicts = new WeakMap<FusedHmac, Map<Lanes, boolean>>();
const lanesByRoute = new WeakMap<Route, Lanes | undefined>();

export function lanesAgree(lanes: Lanes, kernel: FusedHmac): boolean {
  const { digestSize } = kernel.plain;
  return signsBatches(kernel, lanes.width, LANE_ROOM, (key, messages) => {
    const tagWords = new Int32Array((lanes.width * digestSize) / 4);
    const job = { messages, count: lanes.width, tagWords, signOne: () => {} };
    lanes.sign(job, kernel.prepare(key), digestSize, LANE_ROOM);
    return new Uint8Array(tagWords.buffer);
  });
}

function findLanes(code: Kernel, { kernel, isNative }: Route): Lanes | undefined {
  const known = once(verdicts, kernel as FusedHmac, () => new Map<Lanes, boolean>());
  for (const load of native && isNative ? native.lanesOf(code.name) : code.wasm.lanes) {
    const lanes = attempt(() => once(running, load, () => new Lanes(load())));
    if (lanes && attempt(() => once(known, lanes, () => lanesAgree(lanes, kernel as FusedHmac)))) return lanes;
  }
  return undefined;
}

export function signAll(selector: Selector, key: Key, job: Job): void {
  const route = selector.route();
  const { kernel } = route;
  if (kernel && job.count >= 4 && !lanesByRoute.has(route))
    lanesByRoute.set(route, findLanes(selector.algorithm.kernel as Kernel, route));
  const lanes = lanesByRoute.get(route);
  if (kernel && lanes) {
    // Lanes are at least twice as fast as their kernel, so they beat the host for longer.
    const below = Math.min(2 * route.longFrom, LANE_ROOM);
    lanes.sign(job, kernel.prepare(key), selector.digestSize, below);
  } else for (let i = 0; i < job.count; i++) job.signOne(i);
}
