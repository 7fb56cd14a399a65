// The dudect method (Reparaz, Balasch and Verbauwhede, "Dude, is my code constant time?"): time an
// operation on a fixed and on random input, in random order, and compare the two by Welch's t-test.

/** Slow outliers are noise, so the test also runs on the samples below each of these percentiles. */
const CROPS = [0.5, 0.75, 0.9, 0.99, 1];

export function welch(a, b) {
  const [x, y] = [a, b].map((samples) => {
    const mean = samples.reduce((sum, each) => sum + each, 0) / samples.length;
    const variance = samples.reduce((sum, each) => sum + (each - mean) ** 2, 0) / (samples.length - 1);
    return { mean, spread: variance / samples.length };
  });
  return (x.mean - y.mean) / Math.sqrt(x.spread + y.spread);
}

/** The largest |t| over the crops. `classes[i]` is 0 or 1. */
export function largestT(times, classes) {
  const sorted = times.toSorted((a, b) => a - b);
  const values = CROPS.map((share) => {
    const limit = sorted[Math.ceil(share * sorted.length) - 1];
    const [fixed, random] = [0, 1].map((kind) => times.filter((time, i) => classes[i] === kind && time <= limit));
    // A crop may hold hardly any of one class, which a wider crop then shows as a large t.
    return Math.min(fixed.length, random.length) < 100 ? 0 : Math.abs(welch(fixed, random));
  });
  return Math.max(...values);
}
