// Follows docs/tutorial.md step by step, and checks the figures that it states.
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { gridrel, scratch } from "../support/cli";
import { example } from "../support/study";

const PAGE = readFileSync("docs/tutorial.md", "utf8");
const [rates, year, change, plans] = Array.from(
  PAGE.matchAll(/^```(?:yaml|csv)\r?\n(.*?)^```/gms),
  (match) => match[1],
);

/** These words, with each figure rounded to so many digits. */
function rounded(words: TemplateStringsArray, ...figures: [value: number, digits: number][]) {
  return String.raw(words, ...figures.map(([value, digits]) => Number(value.toPrecision(digits))));
}

function inFolder() {
  const cwd = scratch(
    Object.fromEntries(["grid.m", "rts-hourly.csv"].map((name) => [name, readFileSync(example(name))])),
  );
  const save = (name: string, text: string) => writeFileSync(path.join(cwd, name), text);
  const run = (study?: string, ...more: string[]) => {
    if (study) save("grid.study.yaml", study);
    return JSON.parse(
      gridrel(["run", "grid.study.yaml", "--format", "json", "--workers", "1", ...more], { cwd }).stdout,
    );
  };

  return { cwd, save, run };
}

test("from the network to a first study with its own rates", () => {
  const { cwd, save, run } = inFolder();
  gridrel(["init", "grid.m"], { cwd });
  const first = run().results.peak.system;
  expect(PAGE).toContain(
    rounded`about ${[first.lole.value, 2]} hours a year (LOLE), and about ${[first.eens.value, 2]} MWh`,
  );

  save("grid.outages.csv", rates);
  const own = run(readFileSync(path.join(cwd, "grid.study.yaml"), "utf8").replace("placeholder: true", ""));
  expect([own.diagnostics, own.results.cuts.cutSets[0].members]).toEqual([[], ["L9"]]);
  expect(PAGE).toContain(rounded`LOLE is now about ${[own.results.peak.system.lole.value, 2]} hours`);
});

test("a year of load, and a second line", () => {
  const { save, run } = inFolder();
  save("grid.outages.csv", rates);
  const { results, verdicts } = run(year);
  const { system, components } = results.year;
  expect(PAGE).toContain(rounded`LOLE is about ${[system.lole.value, 2]} hours a year, so the target is missed`);
  expect(PAGE).toContain(
    rounded`${[100 * components.L9.eens.fussellVesely, 2]} % of the ${[system.eens.value, 3]} MWh`,
  );
  save("today.study.yaml", year);
  const changed = run(year + change, "--baseline", "today.study.yaml");
  expect(PAGE).toContain(rounded`LOLE falls to about ${[changed.results.year.system.lole.value, 2]} hours`);
  expect([verdicts.year[0].outcome, changed.verdicts.year[0].outcome]).toEqual(["missed", "met"]);
  expect(changed.comparison.edits).toHaveLength(1);
});

test("a line, or a unit", () => {
  const { save, run } = inFolder();
  save("grid.outages.csv", rates);
  const last = run(plans).results;
  const [line, unit] = ["line", "unit"].map((name) => ({
    eens: last.plans.investments[name].system.eens.levels.at(-1).lower,
    cost: last.choice.criteria.cost[name].levels.at(-1).lower,
    ...last.choice.criteria.cost[name].levels[0],
  }));
  expect(last.plans.hedging).toEqual(["line", "unit"]);
  expect(PAGE).toContain(rounded`about ${[line.eens, 2]} MWh a year, and the unit about ${[unit.eens, 3]}`);
  expect(PAGE).toContain(rounded`about ${[line.cost, 2]} M$, and surely ${[line.lower, 2]} to ${[line.upper, 2]}`);
  expect(PAGE).toContain(rounded`about ${[unit.cost, 2]} M$, and at least ${[unit.lower, 2]}`);
  // At peak, the load's profile has no bearing on exposure, and leaving it out is quicker.
  const atPeak = plans.replace("exposure: period", "").replace(/^load:.*/m, "");
  expect(run(atPeak, "--only", "plans").results.plans.hedging[0]).toBe("unit");
});
