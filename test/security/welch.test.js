import { expect, test } from 'vitest';
import { bytes } from '../support/reference.js';
import { largestT, welch } from '../timing/welch.js';

test("Welch's t follows its formula", () => {
  // Means 2 and 6, variances 1 and 20/3.
  expect(welch([1, 2, 3], [3, 5, 7, 9])).toBeCloseTo(-4 / Math.sqrt(1 / 3 + 20 / 12));
});

test('the timing test finds a small difference under large outliers, and none where there is none', () => {
  const classes = bytes(50_000, 'classes').map((byte) => byte & 1);
  const noise = Float64Array.from(bytes(50_000, 'noise'), (byte) => (byte > 250 ? 1e6 : byte));
  expect(largestT(noise, classes)).toBeLessThan(4.5);
  expect(
    largestT(
      noise.map((time, i) => time + 15 * classes[i]),
      classes,
    ),
  ).toBeGreaterThan(10);
});
