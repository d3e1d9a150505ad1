import { extent, range, sum } from "d3-array";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { combinations, endsOf, expectInside, expectLevel, expectNested, triangle } from "../support/fuzzy";
import { expectDiagnostics, reportOf, resultsOf } from "../support/study";

const run = async (options) => (await resultsOf({ analyses: { it: { type: "blocks", ...options } } })).it;
const NAMES = ["A", "B", "C", "D"];
const named = (values) => Object.fromEntries(values.map((value, i) => [NAMES[i], value]));

function works(structure, up) {
  if (typeof structure === "string") return up[NAMES.indexOf(structure)] === 1;
  if (structure.given) return works(works(structure.given, up) ? structure.then : structure.else, up);
  const parts = structure.series ?? structure.parallel ?? structure.of;
  return parts.filter((part) => works(part, up)).length >= (structure.atLeast ?? structure.series?.length ?? 1);
}

const byTruthTable = (structure, chances) =>
  sum(combinations(NAMES.map(() => [0, 1])), (up) =>
    works(structure, up) ? up.reduce((p, isUp, i) => p * (isUp ? chances[i] : 1 - chances[i]), 1) : 0,
  );

const { structure: anyStructure } = fc.letrec((tie) => {
  const parts = fc.array(tie("structure"), { minLength: 2, maxLength: 3 });
  const part = tie("structure");
  return {
    structure: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...NAMES),
      fc.record({ series: parts }),
      fc.record({ parallel: parts }),
      fc.record({ atLeast: fc.constant(2), of: parts }),
      fc.record({ given: part, then: part, else: part }),
    ),
  };
});
const four = (arbitrary) => fc.array(arbitrary, { minLength: 4, maxLength: 4 });

describe("blocks", () => {
  it("gives Miranda's three components in parallel", async () => {
    const unit = { reliability: { fuzzy: [0.81, 0.85, 0.89] } };
    const result = await run({ components: named([unit, unit, unit]), structure: { parallel: ["A", "B", "C"] } });
    expectLevel(result.reliability, 0, [1 - 0.19 ** 3, 1 - 0.11 ** 3]);
    expect(result.mttf).toBeUndefined();
  });

  it("gives R(t) and the MTTF of one component", async () => {
    const components = { A: { failureRate: { fuzzy: [0.008, 0.01, 0.011, 0.012] } } };
    const { reliability, mttf, survival } = await run({ components, structure: "A", hours: "10 yr" });
    expectLevel(reliability, 0, [Math.exp(-0.12), Math.exp(-0.08)]);
    expectLevel(mttf, 1, [8760 / 0.011, 8760 / 0.01]);
    const { hours, reliability: band } = survival[10];
    expectLevel(band, 0, [Math.exp((-0.012 * hours) / 8760), Math.exp((-0.008 * hours) / 8760)]);
  });

  it.each([
    [2, 3],
    [1, 40],
    [20, 40],
  ])("gives the harmonic sum as the MTTF of %i out of %i", async (atLeast, count) => {
    const of = range(count).map((i) => `U${i}`);
    const components = Object.fromEntries(of.map((name) => [name, { mttf: { fuzzy: [50, 100, 300] } }]));
    const { mttf, reliability } = await run({ components, structure: { atLeast, of } });
    const lives = sum(range(atLeast, count + 1), (k) => 1 / k);
    expectLevel(mttf, 0, [50 * lives, 300 * lives], 1e-8);
    expect(reliability).toBeUndefined();
  });

  it("finds an MTTF whose least value lies inside a range", async () => {
    const components = named([
      { failureRate: { fuzzy: [0.1, 1, 40] } },
      ...[1, 2, 2].map((failureRate) => ({ failureRate })),
    ]);
    const structure = { given: "A", then: "B", else: { parallel: ["C", "D"] } };
    const life = (a) => 8760 * (1 / (a + 1) - 2 / (a + 2) + 1 / (a + 4) + 3 / 4);
    const [least, most] = extent(range(0.1, 40, 0.001), life);
    expect(least).toBeLessThan(0.999 * life(40));
    expectLevel((await run({ components, structure })).mttf, 0, [least, most], 1e-8);
  });

  it("leaves out an MTTF without a bound, but not one that another block limits", async () => {
    const components = named([{ failureRate: { fuzzy: [0, 1, 2] } }, { failureRate: 1 }]);
    const { analyses, diagnostics } = await reportOf({
      analyses: {
        parallel: { type: "blocks", components, structure: { parallel: ["A", "B"] }, hours: 1 },
        series: { type: "blocks", components, structure: { series: ["A", "B"] } },
      },
    });
    expect(analyses[0].result.mttf).toBeUndefined();
    expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining("no bound")]);
    expectLevel(analyses[1].result.mttf, 0, [8760 / 3, 8760]);
  });

  it("nests, holds every point and attains both ends, in any structure", () =>
    fc.assert(
      fc.asyncProperty(anyStructure, four(triangle(0, 1)), four(fc.nat(100)), async (structure, shapes, places) => {
        const { reliability } = await run({
          structure,
          components: named(shapes.map((shape) => ({ reliability: shape }))),
        });
        expectNested(reliability);
        for (const alpha of [0, 0.6, 1]) {
          const box = shapes.map((shape) => endsOf(shape, alpha));
          const inside = box.map(([lower, upper], i) => lower + ((upper - lower) * places[i]) / 100);
          expectInside(reliability, alpha, byTruthTable(structure, inside));
          expectLevel(
            reliability,
            alpha,
            extent(combinations(box), (corner) => byTruthTable(structure, corner)),
          );
        }
      }),
      { seed: 1, numRuns: 60 },
    ));

  it("marks faults on their tokens", () => {
    expectDiagnostics(
      "a.study.yaml",
      `gridrel: 1
analyses:
  a:
    type: blocks
    components:
      A: { reliability: { fuzzy: [0.8, 0.7, 0.9] } }
#                                      ^^^ error: out of order
      B: { reliability: { fuzzy: [0.8, 0.9, 1.1] } }
#                                           ^^^ error: at most 1
      C: { failureRate: { fuzzy: [-1, 1, 2] } }
#                                 ^^ error: at least 0
    structure: { atLeast: 4, of: [A, B, C] }
#                         ^ error: more than the 3 blocks`,
    );
    expectDiagnostics(
      "a.study.yaml",
      `gridrel: 1
analyses:
  a:
    type: blocks
    components: { pump: { reliability: 0.9 } }
    structure: { series: [pump, { parallel: [pmup, constructor] }] }
#                                            ^^^^ error: Did you mean "pump"?
#                                                  ^^^^^^^^^^^ error: Unknown block
  b:
    type: blocks
    components: { A: { reliability: 0.9 }, B: { mttf: 5 }, C: { mttf: 5 } }
#                                          ^ error: Add "hours"
#                                                          ^ warning: does not use
    structure: { series: [A, B] }`,
    );
  });
});
