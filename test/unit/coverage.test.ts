import { describe, expect, test } from "vitest";
import { intervalsOf, METHODS, shareOf } from "../support/coverage";

// One of each kind of trap, and four plain systems. The benchmark has all two hundred.
const SEEDS = [0, 1, 3, 4, 2, 5, 8, 11, 14, 17, 20, 23];

// The hourly method takes minutes on these, so only the benchmark runs it.
const QUICK = Object.keys(METHODS).filter((method) => METHODS[method].method !== "hourly");

describe.each(QUICK)("the intervals of %s", (method) => {
  // Each system is run once, by the first test that asks for it.
  const known = {};
  const intervalsFor = async (seed: number) => (known[seed] ??= await intervalsOf([seed], [method]));

  test.each(SEEDS)("are narrow enough to use on system %i", async (seed) => {
    const intervals = await intervalsFor(seed);
    expect(intervals).not.toEqual([]);
    expect(intervals.filter(({ site, estimate, truth }) => site === "city" && estimate.upper > 10 * truth)).toEqual([]);
  });

  test("hold the exact answer", async () => {
    const intervals = (await Promise.all(SEEDS.map(intervalsFor))).flat();
    // With 24 honest intervals, more than three misses has a chance of 3 %.
    expect(shareOf(intervals.filter(({ site }) => site === "system"))).toBeGreaterThanOrEqual(21 / 24);
    expect(shareOf(intervals.filter(({ site }) => site !== "system"))).toBeGreaterThanOrEqual(0.9);
  });
});
