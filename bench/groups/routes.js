// Finds where the host overtakes WebAssembly: the table in `src/engines/crossovers.ts`.

import { pbkdf2Sync } from 'node:crypto';
import { pbkdf2 } from '../../dist/node/kdf.js';
import { bytes, KEY } from '../inputs.js';
import { median, race } from '../measure.js';

/** One hash of each kernel. */
const KERNELS = {
  md5: 'md5',
  sha1: 'sha1',
  sha256: 'sha256',
  sha512: 'sha512',
  keccak: 'sha3-256',
  ripemd160: 'ripemd160',
  blake2b: 'blake2b512',
  blake2s: 'blake2s256',
  sm3: 'sm3',
};

const LONGEST = 12032;

/** The first length of each number of blocks, thinning out as they grow. @type {(blockSize: number) => number[]} */
const lengths = (blockSize) =>
  [0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 96, 128]
    .map((blocks) => blocks * blockSize)
    .filter((size) => size < LONGEST);

/**
 * Sets the crossovers of one hash by hand, through the library's internals, and times both sides.
 * @param {import('../inputs.js').Kit} kit
 */
export async function* routes(kit) {
  const hostPbkdf2 = [];
  for (const [kernel, name] of Object.entries(KERNELS)) {
    const hash = kit.hashByName(name);
    if (!kit.enginesOf(hash).includes('host')) continue;
    const algorithm = hash[Symbol.for('hmackit.algorithm.1')]();
    const route = algorithm.route();
    const sides = [
      [LONGEST, LONGEST, LONGEST],
      [0, 0, 0],
    ];
    route.crossovers = sides[0];
    const key = new kit.HmacKey(hash, KEY);
    const out = new Uint8Array(64 * 32);
    /** @type {((message: Uint8Array) => () => unknown)[]} */
    const kinds = [
      (message) => () => key.signInto(message, out),
      (message) => () => kit.hmacInto(hash, KEY, message, out),
      (message, many = Array(32).fill(message)) =>
        () =>
          key.signManyInto(many, out),
    ];
    const found = [];
    for (const kind of algorithm.kernel.lanes ? kinds : kinds.slice(0, 2)) {
      // A batch that leaves the lanes goes by the first crossover.
      if (found.length === 2) for (const side of sides) side[0] = found[0];
      const hostWins = async (/** @type {number} */ size) => {
        const run = kind(bytes(size + 8));
        const [wasm, host] = await race(
          sides.map((side) => () => {
            route.crossovers = side;
            return run();
          }),
          15,
          6,
        );
        return median(wasm.map((ns, round) => ns / host[round])) > 1;
      };
      let open = [...lengths(hash.blockSize), LONGEST];
      while (open.length > 1) {
        const middle = (open.length - 1) >> 1;
        open = (await hostWins(open[middle])) ? open.slice(0, middle + 1) : open.slice(middle + 1);
      }
      found.push(open[0]);
    }
    yield { text: `${kernel}: [${found[0]}, ${found[1]}, ${found[2] ?? 0}],` };

    const length = hash.digestSize;
    try {
      pbkdf2Sync(KEY, KEY, 1, length, name);
    } catch {
      // Bun and Deno have hashes that their PBKDF2 does not take.
      continue;
    }
    kit.setEngines(['wasm']);
    const [ours, theirs] = await race(
      [
        () => pbkdf2(hash, KEY, { salt: KEY, iterations: 2000, length }),
        () => pbkdf2Sync(KEY, KEY, 2000, length, name),
      ],
      15,
      10,
    );
    // A tie goes to the host, which can then never be the faster.
    if (median(ours.map((ns, round) => ns / theirs[round])) > 0.9) hostPbkdf2.push(kernel);
    kit.setEngines();
  }
  yield { text: `PBKDF2 on the host: ${JSON.stringify(hostPbkdf2)}` };
}
