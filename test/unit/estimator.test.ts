import { describe, expect, test } from "vitest";
import { estimateFrom } from "../../server/src/engine/estimation/estimator";
import { StoppingRule } from "../../server/src/engine/estimation/stopping-rule";
import { keyedUniform, keyOfId, sampleKeyOf } from "../../server/src/engine/numerics/statistics/random";

const SAMPLES = 1e6;
const counted = (hits) => ({ samples: SAMPLES, sum: hits, squares: hits, largest: Math.min(hits, 1) });

describe("the estimator", () => {
  // Garwood's exact 95 % limits on a Poisson mean.
  test.each([
    [0, 0, 3.689],
    [1, 0.0253, 5.572],
    [10, 4.795, 18.39],
    [100, 81.36, 121.63],
  ])("with %i events is near the exact Poisson interval, and no narrower", (hits, lower, upper) => {
    const found = estimateFrom(counted(hits), { above: 1 }, 1);
    expect(SAMPLES * found.lower).toBeLessThanOrEqual(lower);
    expect(SAMPLES * found.lower).toBeGreaterThanOrEqual(0.75 * lower);
    expect((SAMPLES * found.upper) / upper).toBeGreaterThan(0.999);
    expect((SAMPLES * found.upper) / upper).toBeLessThan(1.05);
  });

  test("gives Student's lower end", () => {
    // Thirty samples with a mean of 10 and a deviation of 2; t is 2.045.
    const { lower } = estimateFrom({ samples: 30, sum: 300, squares: 3116, largest: 14 }, { above: 0 }, Infinity);
    expect(lower).toBeCloseTo(10 - (2.045 * 2) / Math.sqrt(30), 2);
  });

  test("assumes only where the proven interval is too wide, and keeps its end", () => {
    const assumption = { above: 1, tolerance: 0.05, text: "Nothing larger." };
    expect(estimateFrom(counted(1e4), { above: 10 }, 1, assumption)).not.toHaveProperty("assumes");
    const proven = estimateFrom(counted(1e4), { above: 1e4 }, 1);
    expect(estimateFrom(counted(1e4), { above: 1e4 }, 1, assumption)).toMatchObject({
      assumes: "Nothing larger.",
      ceiling: proven.upper,
    });
  });
});

describe("the stopping rule", () => {
  const stopsAfter = (needed: (chunks: number) => number) => {
    const rule = new StoppingRule();
    let chunks = 1;
    while (rule.progress(chunks, () => needed(chunks) / chunks) < 1) chunks++;
    return chunks;
  };

  test("stops at the first look that has the size asked for", () =>
    expect(stopsAfter(() => 1000) / 1000).toBeCloseTo(1.01, 1));

  test("does not stop because the interval is narrow for a moment", () =>
    expect(stopsAfter((chunks) => (chunks >= 500 && chunks < 540 ? 100 : 1000))).toBeGreaterThanOrEqual(1000));
});

test("keyed draws are uniform, and independent between components and between samples", () => {
  const draw = (id, sample) => keyedUniform(sampleKeyOf(1, sample), keyOfId(id));
  const counts = [0, 0, 0];
  for (let sample = 0; sample < SAMPLES; sample++) {
    if (draw("G1", sample) >= 0.1) continue;
    counts[0]++;
    counts[1] += Number(draw("G2", sample) < 0.1);
    counts[2] += Number(draw("G1", sample + 1) < 0.1);
  }
  [1e5, 1e4, 1e4].forEach((mean, i) => expect(Math.abs(counts[i] - mean)).toBeLessThan(4 * Math.sqrt(mean)));
});
