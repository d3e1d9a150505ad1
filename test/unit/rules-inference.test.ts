import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { cross, range } from "d3-array";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findGaps } from "../../server/src/engine/inference/coverage";
import { infer } from "../../server/src/engine/inference/infer";
import { membership } from "../../server/src/engine/inference/membership";
import { writeRules } from "../../server/src/formats/rules/write";
import { SETTINGS, SHAPES } from "../../server/src/model/rules";
import { CASES, GRID } from "../fuzzylite/cases.mjs";
import { evaluate } from "../fuzzylite/evaluate.mjs";
import recorded from "../fuzzylite/recorded.json";
import { baseOf, HURRICANE, outputAt } from "../support/rules";

/** Rule i concludes term i, and fires as strongly as `strengths[i]`. */
function outputOf(terms: string[], strengths: number[], settings = "") {
  const rules = strengths.map((strength, i) => `if x is Any then y is T${i} with ${strength}`);
  const text = [settings, "input x 0..1", "  Any trapezoid 0 0 1 1", "output y 0..10"];
  return outputAt(baseOf([...text, ...terms.map((term, i) => `  T${i} ${term}`), ...rules].join("\n")), 0.5);
}

/** fuzzylite's som and lom go by value. The recorded outputs are never negative, where the two ways agree. */
const BY_VALUE = { "maximum-nearest-zero": "smallest-of-maxima", "maximum-farthest-from-zero": "largest-of-maxima" };

describe("against fuzzylite", () => {
  test.each(Object.entries<string>(CASES))("%s gives the recorded values", (name, text) => {
    const base = baseOf(text, name);
    // fuzzylite finds a bisector or a maximum only to within a slice or two, of 1e-4 each.
    const tolerance = name.startsWith("DefuzzMethod") ? 2e-4 : 1e-7;
    for (const defuzzifier of new Set([base.defuzzifier, BY_VALUE[base.defuzzifier] ?? base.defuzzifier])) {
      const errors = GRID.map((point, i) => Math.abs(outputAt({ ...base, defuzzifier }, ...point) - recorded[name][i]));
      expect(Math.max(...errors)).toBeLessThan(tolerance);
    }
  });

  test("the cases use every shape and method", () => {
    const bases = Object.entries<string>(CASES).map(([name, text]) => baseOf(text, name));
    const terms = bases.flatMap(({ outputs }) => outputs[0].terms);
    expect(new Set(terms.map(({ shape }) => shape.kind))).toEqual(new Set(Object.keys(SHAPES)));
    for (const [setting, { choices }] of Object.entries(SETTINGS)) {
      const used = bases.map((base) => base[setting]);
      expect(new Set([...used, ...used.flatMap((choice) => BY_VALUE[choice] ?? [])])).toEqual(new Set(choices));
    }
  });

  const folder = path.resolve(import.meta.dirname, "../../../shared/data/fuzzy");
  const canCompare = existsSync(folder) && !spawnSync("fuzzylite").error;
  test.skipIf(!canCompare)("other people's rule bases agree with it, before and after conversion", () => {
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) => /\.f(is|cl)$/.test(file));
    expect(files.length).toBeGreaterThan(0);
    for (const file of files) {
      const text = readFileSync(path.join(folder, file), "utf8");
      const base = baseOf(text, file);
      const steps = base.inputs.map(({ range: [low, high] }) =>
        range(8).map((i) => low + (high - low) * (i / 8 + 0.04)),
      );
      const points = cross(...steps);
      const converted = baseOf(writeRules(base));
      evaluate(path.basename(file), text, points, 50_000).forEach((theirs, i) => {
        expect(outputAt(converted, ...points[i])).toBe(outputAt(base, ...points[i]));
        // fuzzylite ignores a rule that fires less than 1e-6.
        const { strengths } = infer(base, points[i]);
        const ours = outputAt(
          { ...base, rules: base.rules.filter((_, rule) => strengths[rule] >= 1e-6) },
          ...points[i],
        );
        if (Number.isNaN(theirs)) expect(ours).toBeUndefined();
        else expect(Math.abs(ours - theirs)).toBeLessThan(base.defuzzifier === "mean-of-maxima" ? 4e-4 : 1e-6);
      });
    }
  });
});

describe("closed forms", () => {
  test("the hurricane's multipliers", () => {
    const base = baseOf(HURRICANE);
    expect(outputAt(base, 0, 0)).toBeCloseTo(4, 9);
    expect(outputAt(base, 140, 26)).toBeCloseTo(200 / 9, 9);
    expect(outputAt(base, 120, 20)).toBeCloseTo(3719 / 198, 7);
  });

  test("a vertical edge inside the range adds no area", () => {
    expect(outputOf(["triangle 2 2 8"], [1])).toBeCloseTo(4, 7);
    expect(outputOf(["points 3 0 3 1 4 1 4 0"], [0.5])).toBeCloseTo(3.5, 7);
  });

  test("a shallow notch between two plateaus is not missed", () => {
    expect(outputOf(["trapezoid 0 0 1 3", "trapezoid 1.1 3.1 10 10"], [0.5, 0.5])).toBeCloseTo(
      (25 - 0.00125 * 2.05) / 4.99875,
      9,
    );
  });

  test("a narrow term is not missed", () => {
    expect(outputOf(["gaussian 7.123 1e-5"], [0.5])).toBeCloseTo(7.123, 9);
  });

  test("a rule that barely fires still counts", () => {
    expect(outputOf(["triangle 1 2 6"], [1e-200])).toBeCloseTo(3.5, 7);
  });

  test("half a Gaussian has its centroid at sd √(2/π)", () => {
    expect(outputOf(["gaussian 0 1"], [1])).toBeCloseTo(Math.sqrt(2 / Math.PI), 8);
  });

  test("the bisector halves the area, and lies midway between equal halves", () => {
    expect(outputOf(["triangle 0 10 10"], [1], "defuzzifier bisector")).toBeCloseTo(Math.sqrt(50), 8);
    expect(outputOf(["triangle 0 1 2", "triangle 6 7 8"], [1, 1], "defuzzifier bisector")).toBeCloseTo(4, 6);
  });

  test("the mean of maxima weighs plateaus by their length, and peaks alike", () => {
    const mean = "defuzzifier mean-of-maxima";
    expect(outputOf(["trapezoid 0 1 2 3", "trapezoid 5 6 9 10"], [1, 1], mean)).toBeCloseTo(6, 9);
    expect(outputOf(["triangle 0 1 2", "triangle 3 8 10"], [1, 1], mean)).toBeCloseTo(4.5, 9);
    expect(outputOf(["gaussian 4 2", "gaussian 5.4 2"], [1, 1], `${mean}\naggregation sum`)).toBeCloseTo(4.7, 6);
  });

  test("a negated conclusion is the term's complement", () => {
    const text = "input x 0..1\n A triangle 0 1 1\noutput y 0..9\n B triangle 0 0 9\nif x is A then y is not B";
    expect(outputAt(baseOf(text), 1)).toBeCloseTo(6, 9);
  });

  test("there is no value where no rule fires, or the set lies outside the range", () => {
    expect(outputOf(["triangle 1 2 3"], [0])).toBeUndefined();
    expect(outputOf(["triangle 11 12 13"], [1])).toBeUndefined();
  });
});

const corners = (count: number) =>
  fc
    .uniqueArray(fc.integer({ min: -2, max: 22 }), { minLength: count, maxLength: count })
    .map((values) => values.sort((a, b) => a - b).map((value) => value / 2));
const anyTerm = fc.oneof(
  corners(3).map((values) => `triangle ${values.join(" ")}`),
  corners(4).map((values) => `trapezoid ${values.join(" ")}`),
  corners(4).map((values) => `pi-curve ${values.join(" ")}`),
  corners(2).map(([a, b]) => `gaussian ${a} ${(b - a) / 4}`),
  corners(2).map(([a, b]) => `bell ${b} ${(b - a) / 4} 2`),
);

test("centroids agree with a fine sum on random sets", () => {
  const strength = fc.integer({ min: 1, max: 12 }).map((twelfths) => twelfths / 12);
  const property = fc.property(fc.array(fc.tuple(anyTerm, strength), { minLength: 1, maxLength: 4 }), (rules) => {
    const shapes = rules
      .map(([term]) => term.split(" "))
      .map(([kind, ...rest]) => ({ kind, parameters: rest.map(Number) }));
    let [area, moment] = [0, 0];
    for (let x = 5e-5; x < 10; x += 1e-4) {
      const height = shapes.reduce(
        (most, shape, i) => Math.max(most, Math.min(membership(shape as never, x), rules[i][1])),
        0,
      );
      area += height;
      moment += x * height;
    }
    fc.pre(area > 10);
    const found = outputOf(
      rules.map(([term]) => term),
      rules.map(([, weight]) => weight),
    );
    expect(Math.abs(found - moment / area)).toBeLessThan(2e-7);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test("a gap is reported if and only if a fine grid finds one", () => {
  const term = corners(4).map((values) => `trapezoid ${values.join(" ")}`);
  const clause = (input: string) =>
    fc.tuple(fc.constantFrom("", "not "), fc.nat(1)).map(([not, i]) => `${input} is ${not}T${i}`);
  const rule = fc
    .tuple(clause("a"), fc.constantFrom("and", "or"), clause("b"))
    .map((parts) => `if ${parts.join(" ")} then y is Y`);
  const grid = cross(range(0, 10.1, 0.25), range(0, 10.1, 0.25));
  const property = fc.property(
    fc.tuple(term, term, term, term),
    fc.array(rule, { minLength: 1, maxLength: 5 }),
    (terms, rules) => {
      const inputs = ["a", "b"].map((name, i) => `input ${name} 0..10\n T0 ${terms[2 * i]}\n T1 ${terms[2 * i + 1]}`);
      const base = baseOf(["inference sugeno", ...inputs, "output y 0..1\n Y constant 1", ...rules].join("\n"));
      const isGap = (point) => infer(base, point).strengths.every((strength) => strength === 0);
      const [gap] = findGaps(base);
      expect(gap !== undefined && isGap(gap)).toBe(grid.some(isGap));
      expect(gap === undefined || isGap(gap)).toBe(true);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 100 });
});
