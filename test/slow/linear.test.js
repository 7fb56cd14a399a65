// Looks for input on which a parser takes more than linear time. It compares two sizes in one run,
// and asks nothing of the machine's speed.

import { expect, test } from 'vitest';
import { PARSERS, survive } from '../security/parsers.js';

/** Under the 8 KiB at which a header is refused unread, and under a manifest's 64 KiB. */
const sizeFor = ({ name }) => (name.includes('header') ? 8000 : 64_000);

async function fastest(parser, text, tries) {
  let best = Number.POSITIVE_INFINITY;
  for (let i = 0; i < tries; i++) {
    const start = performance.now();
    await survive(parser, text);
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

/** Sixteen times the input takes a linear parser 16 times as long, and a quadratic one 256. */
async function isSuperlinear(parser, [before, unit, after]) {
  const [small, large] = [sizeFor(parser) / 16, sizeFor(parser)].map(
    (size) => before + unit.repeat(size / unit.length) + after,
  );
  const grows = async (tries) => (await fastest(parser, large, tries)) > 80 * (await fastest(parser, small, tries));
  return (await grows(1)) && (await grows(15));
}

/** A run of one piece or of two, between any other piece and a letter. */
async function slowInputs(parser) {
  const { pieces } = parser;
  const shapes = pieces.flatMap((a) =>
    pieces.flatMap((b) => [
      [a, b, '!'],
      [a, b, 'A'],
      ['', a + b, '!'],
    ]),
  );
  const slow = [];
  for (const shape of shapes) if (await isSuperlinear(parser, shape)) slow.push(shape);
  return slow;
}

test.each(PARSERS)('$name takes linear time', async (parser) => {
  expect(await slowInputs(parser)).toEqual([]);
});

test('the check catches a quadratic parser', async () => {
  expect(await slowInputs({ name: 'a header', pieces: [' '], parse: (text) => text.replace(/ +$/, '') })).not.toEqual(
    [],
  );
});
