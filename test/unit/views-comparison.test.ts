import { readFileSync } from "node:fs";
import path from "node:path";
import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import { mean, range } from "d3-array";
import { randomLcg, randomNormal } from "d3";
import { csvParse } from "d3-dsv";
import { describe, expect, it } from "vitest";
import { readSheet } from "../../server/src/formats/workbook";
import { editsBetween } from "../../server/src/views/comparison";
import { student } from "../../server/src/model/student";
import { differenceOf } from "../../server/src/views/difference";
import { gridrel, scratch } from "../support/cli";
import { sampled } from "../support/sample-report.mjs";
import { reportOf } from "../support/study";

const batched = (batches: number[], error = 50) => ({ ...sampled(mean(batches), error), batches });

describe("a difference", () => {
  it.each([4, 7, 15, 31, 200])("has Student's t for %d degrees of freedom", (degrees) => {
    expect(Math.abs(student(degrees) - tQuantile(0.975, degrees))).toBeLessThan(1e-3);
  });

  it("of paired batches is as narrow as their differences", () => {
    // The differences are 1 to 5, with mean 3 and variance 2.5, and t is 2.776.
    const { value, lower, upper } = differenceOf(batched([100, 300, 50, 90, 10]), batched([101, 302, 53, 94, 15]));
    expect([value, lower, upper]).toEqual([3, 1.037, 4.963].map((figure) => expect.closeTo(figure, 2)));
  });

  it.each([1, 0.9, 0])("covers the truth 95 % of the time, when a share of %d of the luck is common", (common) => {
    const normal = randomNormal.source(randomLcg(1))();
    const covered = range(4000).filter(() => {
      const luck = range(16).map(() => 30 * normal());
      const after = luck.map((one) => 90 + common * one + 30 * (1.01 - common) * normal());
      const { lower, upper } = differenceOf(batched(luck.map((one) => 100 + one)), batched(after));
      return lower <= -10 && -10 <= upper;
    });
    expect(covered.length / 4000).toBeCloseTo(0.95, 1.6);
  });

  it("carries both errors where too few batches felt the change, or the batches do not pair", () => {
    const before = batched([10, 20, 30, 40, 50, 60], 3);
    for (const batches of [
      [10, 20, 30, 40, 50, 66],
      [36, 31, 35, 42, 36],
    ]) {
      expect(differenceOf(before, batched(batches, 4))).toMatchObject({ value: 1, lower: -4, upper: 6 });
    }
  });

  it("of bounds is proven, and of exact figures exact", () => {
    const bounds = (value, lower, upper) => ({ value, lower, upper, basis: "bounds" as const });
    expect(differenceOf(bounds(10, 10, 12), bounds(20, 19, 25))).toEqual(bounds(10, 7, 15));
    expect(differenceOf(4, 6)).toEqual({ value: 2, lower: 2, upper: 2, basis: "exact" });
  });
});

// LOLP is 0.1. With a second unit that is out 0.2 of the time, it is 0.02.
const unit = (id, forcedOutageRate) => ({ id, bus: 1, capacity: 60, forcedOutageRate });
const BEFORE = {
  gridrel: 1,
  case: { buses: [{ id: 1, load: 50 }], generators: [unit("G1", 0.1)] },
  analyses: { peak: { type: "adequacy" } },
};
const AFTER = { ...BEFORE, changes: { add: { generators: [unit("G2", 0.2)] } } };

describe("what was changed", () => {
  const editsOf = async (before, after, files = {}) =>
    editsBetween((await reportOf(before, files)).definitions, (await reportOf(after, files)).definitions);

  it("is nothing, for the same study written in other units", async () => {
    const written = { ...BEFORE.case, buses: [{ id: 1, load: "0.05 GW" }] };
    expect(await editsOf(BEFORE, { ...BEFORE, name: "Other", case: written })).toEqual([]);
  });

  it("names each item, key and value", async () => {
    const analyses = { peak: { type: "adequacy", seed: 2 } };
    const after = { ...BEFORE, changes: { set: { G1: { capacity: 70 } } }, scale: { load: 1.1 }, analyses };
    expect(await editsOf(AFTER, after)).toEqual([
      { item: "Unit G1", key: "capacity", baseline: "60 MW", value: "70 MW" },
      { item: "Study", key: "scale.load", baseline: "1", value: "1.1" },
      { item: "Analysis peak", key: "seed", baseline: "1", value: "2" },
      { item: "Unit G2", baseline: expect.stringContaining("capacity 60 MW") },
    ]);
  });

  it("notices two hours swapped in a profile", async () => {
    const files = { "a.csv": "hour,load\n1,0.5\n2,1\n", "b.csv": "hour,load\n1,1\n2,0.5\n" };
    const [a, b] = Object.keys(files).map((profile) => ({ ...BEFORE, load: { profile } }));
    expect(await editsOf(a, b, files)).toEqual([expect.objectContaining({ key: "load.profile.common" })]);
  });
});

describe("run --baseline", () => {
  function run(more: string[], before: object = BEFORE) {
    const cwd = scratch({ "before.study.json": JSON.stringify(before), "after.study.json": JSON.stringify(AFTER) });
    return { cwd, ...gridrel(["run", "after.study.json", "--baseline", "before.study.json", ...more], { cwd }) };
  }

  it("prints both figures, their difference and what was changed", () => {
    const { stdout, status } = run([]);
    expect(status).toBe(0);
    expect(stdout).toContain("Against the baseline, LOLP is lower by 0.08 (80 %)");
    expect(stdout).toMatch(/EENS \(MWh\/yr\) +43,800 +8,760 +-35,040 +-80 %/);
    expect(stdout).toMatch(/Unit G2 +added/);
  });

  it("puts them in JSON, CSV and HTML", () => {
    const { comparison } = JSON.parse(run(["-f", "json"]).stdout);
    expect(comparison.differences.peak[0]).toMatchObject({
      label: "LOLP",
      difference: { value: expect.closeTo(-0.08) },
    });
    expect(comparison).toMatchObject({
      edits: [{ item: "Unit G2" }],
      baseline: { inputs: [{ file: "before.study.json" }] },
    });
    const line = csvParse(run(["-f", "csv"]).stdout).find(
      ({ item, quantity }) => item === "LOLP" && quantity === "Difference",
    );
    expect(Number(line.value)).toBeCloseTo(-0.08);
    const page = run(["-f", "html"]).stdout.replace(/<script.*<\/script>/s, "");
    for (const text of ["-35,040", "Unit G2", "before.study.json", "held all year"]) expect(page).toContain(text);
  });

  it("puts them in a workbook", () => {
    const book = readFileSync(path.join(run(["-o", "report.xlsx"]).cwd, "report.xlsx"));
    expect(readSheet(book, "Summary").text).toMatch(/Against the baseline, LOLP is lower.*held all year/s);
    expect(readSheet(book, "peak - Against the baseline").text).toContain("-35040");
    expect(readSheet(book, "peak - What was changed").text).toContain("Unit G2");
    expect(readSheet(book, "Run").text).toContain("before.study.json");
  });

  it("pairs the only analyses of a type, whatever their names, and refuses a baseline without one", () => {
    expect(run([], { ...BEFORE, analyses: { other: { type: "adequacy" } } }).stdout).toContain("-35,040");
    const { status, stderr } = run([], { ...BEFORE, analyses: { peak: { type: "state" } } });
    expect([status, stderr]).toEqual([2, expect.stringContaining("no analysis to compare")]);
  });

  it("stops at a fault in the baseline, and never writes over it", () => {
    expect(run([], { ...BEFORE, scale: 2 })).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("before.study.json:1:"),
    });
    const { status, cwd } = run(["-o", "before.study.json"]);
    expect(status).not.toBe(0);
    expect(JSON.parse(readFileSync(path.join(cwd, "before.study.json"), "utf8"))).toEqual(BEFORE);
  });
});
