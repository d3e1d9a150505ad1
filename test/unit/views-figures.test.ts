import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { exact } from "../../server/src/model/result";
import { changeFrom } from "../../server/src/views/change";
import { formatValue } from "../../server/src/views/figures";
import { formatNumber } from "../../server/src/views/numbers";
import { sampled, triangle } from "../support/sample-report.mjs";

const bounded = (value, lower, upper) => ({ value, lower, upper, basis: "bounds" as const });
const numbersIn = (text: string) =>
  text
    .replaceAll(",", "")
    .match(/-?[\d.]+(e-?\d+)?/g)
    .map(Number);

describe("a number", () => {
  it.each([
    [0, "0"],
    [-0, "0"],
    [0.1 + 0.2, "0.3"],
    [0.084612, "0.08461"],
    [0.99999123, "0.9999912"],
    [-2.5, "-2.5"],
    [128912.4, "128,912"],
    [9999.7, "10,000"],
    [1.23456e-7, "1.235e-7"],
    [2.5e12, "2.5e12"],
    [NaN, "–"],
    [Infinity, "–"],
  ])("%d reads %s", (value, text) => expect(formatNumber(value)).toBe(text));
});

describe("an estimate", () => {
  it.each([
    [sampled(0.084612, 0.00031), "0.0846 ± 0.0003"],
    [sampled(0.08, 0.00012), "0.08000 ± 0.00012"],
    [sampled(128912, 1204), "128,900 ± 1,200"],
    [sampled(3.456e-7, 4e-9), "3.46e-7 ± 0.04e-7"],
    [exact(9.394175), "9.394"],
    [exact(1234567.8), "1,235,000"],
    [exact(0.99999123), "0.9999912"],
    [bounded(1051.273, 1051.272, 1051.276), "1,051"],
    [sampled(1.04712, 0.0012), "1.047 ± 0.002"],
    [exact(0), "0"],
    [bounded(741, 737, 745), "741 [± 4]"],
    [bounded(0.0846, 0.0846, 0.0853), "0.0846 [0.0846 to 0.0853]"],
    [{ ...sampled(0.0012, 0), lower: 0.0004, upper: 0.0031 }, "0.0012 (0.0004 to 0.0031)"],
    [{ ...sampled(0, 0), upper: 3.69e-6 }, "0 (0 to 3.7e-6)"],
    [{ ...sampled(5e-30, 0), lower: 0, upper: 1.77e-8 }, "0 (0 to 1.8e-8)"],
    [{ ...sampled(9.1e-5, 0), lower: 0, upper: 3.4e-4 }, "9e-5 (0 to 0.00034)"],
    [sampled(14.701462, 0.00014), "14.7"],
    [{ ...sampled(0.013, 0.014), lower: 0 }, "0.013 (0 to 0.027)"],
    [bounded(2e-9, 2e-9, 0.0123), "2e-9 [2e-9 to 0.013]"],
    [{ ...sampled(5, 1), upper: Infinity }, "5 (error unknown)"],
  ])("reads as its error allows: %#", (value, text) => expect(formatValue(value)).toBe(text));

  it("is never printed with bounds tighter than those proven", () => {
    const share = fc.double({ min: 1e-5, max: 1, noNaN: true });
    const holds = fc.property(share, share, share, fc.integer({ min: -12, max: 12 }), (digits, down, up, power) => {
      const value = digits * 10 ** power;
      const estimate = bounded(value, value * (1 - down), value * (1 + up));
      // A figure without a range is right to a unit in its fourth digit.
      const [centre, first = 1e-3 * centre, second] = numbersIn(formatValue(estimate));
      const [lower, upper] = second === undefined ? [centre - first, centre + first] : [first, second];
      expect(lower).toBeLessThanOrEqual(estimate.lower + 1e-6 * value);
      expect(upper).toBeGreaterThanOrEqual(estimate.upper - 1e-6 * value);
    });
    fc.assert(holds, { seed: 1, numRuns: 2000 });
  });

  it("never prints NaN or Infinity", () => {
    const prints = fc.property(fc.double(), fc.double(), fc.double(), (a, b, c) => {
      const values = [a, bounded(a, b, c), sampled(a, Math.abs(b)), triangle(a, b, c)];
      const texts = values.flatMap((value) => [formatValue(value, "MW"), changeFrom(b, value).text]);
      expect(texts.join()).not.toMatch(/NaN|Infinity|undefined/);
    });
    fc.assert(prints, { seed: 1, numRuns: 2000 });
  });
});

describe("a fuzzy figure", () => {
  it("reads as its central value and its widest range", () => {
    expect(formatValue(triangle(100.04, 200.2, 412.3), "MWh")).toBe("about 200 (100 to 412) MWh");
  });

  it("keeps the digits in which a narrow range differs", () => {
    expect(formatValue(triangle(0.99981, 0.9999, 0.99995))).toBe("about 0.9999 (0.99981 to 0.99995)");
  });

  it("tells a probability near 1 from certainty", () => {
    const text = "about 0.9999999997 (0.99999997 to 0.999999999997)";
    expect(formatValue(triangle(1 - 3e-8, 1 - 3e-10, 1 - 3e-12))).toBe(text);
  });

  it("is a plain number when it is crisp", () => {
    expect(formatValue(triangle(2.5, 2.5, 2.5))).toBe("2.5");
  });
});

describe("a change from the baseline", () => {
  it("has its sign, unit and share", () => {
    expect(changeFrom(exact(200), exact(150), "MWh").text).toBe("-50 MWh (-25 %)");
    expect(changeFrom(0, 3).text).toBe("+3");
    expect(changeFrom(0.3, 0.1 + 0.2).text).toBe("no change");
  });

  it("adds sampling errors in quadrature", () => {
    expect(changeFrom(sampled(100, 3), sampled(104.9, 4)).text).toBe("+4.9 (+4.9 %), within the error");
    expect(changeFrom(sampled(100, 3), sampled(105.1, 4)).withinError).toBe(false);
  });

  it("is within proven bounds exactly when they overlap", () => {
    expect(changeFrom(bounded(100, 100, 106), bounded(107, 105, 120)).withinError).toBe(true);
    expect(changeFrom(bounded(100, 80, 104), bounded(107, 105, 120)).withinError).toBe(false);
  });
});
