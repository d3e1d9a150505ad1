import { expect, test } from "vitest";
import { intervalsOf, METHODS, shareOf } from "../support/coverage";

// One of each kind of trap, and four plain systems. The benchmark has all two hundred.
const SEEDS = [0, 1, 3, 4, 2, 5, 8, 11, 14, 17, 20, 23];

test.each(Object.keys(METHODS))(
  "the intervals of %s hold the exact answer, and are narrow enough to use",
  async (method) => {
    const intervals = await intervalsOf(SEEDS, [method]);
    const [ofSystem, ofBuses] = [true, false].map((wanted) =>
      intervals.filter(({ site }) => (site === "system") === wanted),
    );
    // With 24 honest intervals, more than three misses has a chance of 3 %.
    expect(shareOf(ofSystem)).toBeGreaterThanOrEqual(21 / 24);
    expect(shareOf(ofBuses)).toBeGreaterThanOrEqual(0.9);
    const cities = ofBuses.filter(({ site }) => site === "city");
    expect(cities.filter(({ estimate, truth }) => estimate.upper > 10 * truth)).toEqual([]);
  },
);
