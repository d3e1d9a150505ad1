import { readFileSync } from "node:fs";
import { mean, range } from "d3-array";
import { describe, expect, test } from "vitest";
import { gradientOf } from "../../server/src/engine/learning/anfis";
import { cMeans, subtractiveCentres } from "../../server/src/engine/learning/clusters";
import { squaredError, sugenoRules } from "../../server/src/engine/learning/sugeno";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { learnRules } from "../../server/src/study/learn-rules";
import { Sources } from "../../server/src/study/sources";
import { baseOf, HURRICANE, outputAt } from "../support/rules";
import { example } from "../support/study";

const DATA = example("hurricane-observations.csv");

const learnFrom = (csv: string, options = {}) =>
  learnRules(DATA, new Sources(new Map([[DATA, csv]])), { method: "subtractive", ...options });
const csvOf = (header: string, count: number, row: (i: number) => unknown[]) =>
  [header, ...range(count).map((i) => row(i).join())].join("\n");

describe("the hurricane surface from 400 samples", () => {
  const truth = baseOf(HURRICANE);

  test("the example data is what the example rules give", () => {
    const rows = readFileSync(DATA, "utf8")
      .trim()
      .split("\n")
      .slice(2)
      .map((line) => line.split(",").map(Number));
    expect(rows).toHaveLength(400);
    for (const [wind, rain, multiplier] of rows) expect(outputAt(truth, wind, rain)).toBeCloseTo(multiplier, 2);
  });

  test.each([
    ["subtractive", 0.05, "gaussian"],
    ["anfis", 0.05, "gaussian"],
    ["c-means", 0.12, "gaussian2"],
  ] as const)("%s is within %d of the range", (method, limit, kind) => {
    const { value, diagnostics } = learnRules(DATA, new Sources(), { method });
    expect(diagnostics).toEqual([]);
    expect(value.heldOut.rows).toBe(80);
    expect(value.heldOut.share).toBeLessThan(limit);

    const written = baseOf(value.text);
    expect(written).toEqual(value.base);
    expect(written.inputs[0]).toMatchObject({ name: "wind", unit: "mph", range: [0, 160] });
    expect(written.inputs[0].terms[0].shape.kind).toBe(kind);
    const random = stream(7);
    const fresh = range(300).map(() => [160 * random(), 30 * random()]);
    const rms = Math.sqrt(mean(fresh, (point) => (outputAt(written, ...point) - outputAt(truth, ...point)) ** 2));
    expect(rms / (200 / 9 - 4)).toBeLessThan(limit);
  });

  test("ANFIS improves on the rules that it starts from", () => {
    const errorOf = (method) => learnRules(DATA, new Sources(), { method, radius: 0.5 }).value.heldOut.rms;
    expect(errorOf("anfis")).toBeLessThan(errorOf("subtractive"));
  });
});

test("both clusterings find two blobs", () => {
  const blob = (at: number) => [0, -0.02, 0.02].flatMap((a) => [0, -0.02, 0.02].map((b) => [at + a, at + b]));
  const points = [...blob(0.2), ...blob(0.8)];
  expect(subtractiveCentres(points, 0.5, 10).sort()).toEqual([
    [0.2, 0.2],
    [0.8, 0.8],
  ]);
  const [low, high] = cMeans(points, [
    [0.4, 0.3],
    [0.5, 0.6],
  ]);
  expect(low.centre[0]).toBeCloseTo(0.2, 3);
  expect(high.members).toEqual(blob(0.8));
});

test("the gradient of ANFIS is that of its error", () => {
  const random = stream(1);
  const points = range(40).map(() => [random(), random(), random()]);
  const rules = sugenoRules(points, points.slice(0, 3), 0.6);
  rules[1].height += 0.3;
  for (const key of ["centre", "sd"]) {
    const errorAt = (step: number) =>
      squaredError(points, rules.with(1, { ...rules[1], [key]: rules[1][key].with(0, rules[1][key][0] + step) }));
    expect(2 * gradientOf(points, rules)[1][key][0]).toBeCloseTo((errorAt(1e-6) - errorAt(-1e-6)) / 2e-6, 6);
  }
});

test("a plane is learned almost exactly, far from 0 and at any scale", () => {
  const csv = csvOf("pressure,y", 60, (i) => [101000 + i, 1e-6 * (3 + i / 7)]);
  expect(learnFrom(csv).value.heldOut.share).toBeLessThan(1e-3);
});

test("pure noise is not reported as learned", () => {
  const random = stream(2);
  const csv = csvOf("a,b,y", 200, () => [random(), random(), random()]);
  expect(learnFrom(csv, { method: "anfis", radius: 0.3 }).value.heldOut.share).toBeGreaterThan(0.25);
});

test("columns can be chosen, and what is left out is named", () => {
  const csv = csvOf("storm,rate,gust speed,rain", 40, (i) => ["Ike", i * i, i === 3 ? "" : i, i % 5]);
  expect(learnFrom(csv).diagnostics.map(({ message }) => message)).toEqual([
    expect.stringContaining('"storm" holds times, or no numbers'),
    expect.stringContaining("left out: 1 in all"),
  ]);
  const { inputs, outputs } = baseOf(learnFrom(csv, { target: "Rate", inputs: ["gust speed"] }).value.text);
  expect([...inputs, ...outputs].map(({ name }) => name)).toEqual(["gust speed", "rate"]);
});

test.each([
  [csvOf("a,y", 5, (i) => [i, i]), "needs 20 whole rows"],
  [csvOf("a,y", 30, (i) => [1, i]), '"a" never changes'],
  [csvOf("y", 30, (i) => [i]), "needs two columns"],
  [csvOf("0.5,7", 30, (i) => [i, i]), "Add a header"],
  [csvOf("a,a,y", 30, (i) => [i, i, i]), "given twice"],
  [csvOf("a,y", 30, (i) => [i, i === 9 ? "high" : i]), 'Expected a number, not "high"'],
])("refusal %#", (csv, message) => {
  const { value, diagnostics } = learnFrom(csv);
  expect(value).toBeUndefined();
  expect(diagnostics.at(-1).message).toContain(message);
});
