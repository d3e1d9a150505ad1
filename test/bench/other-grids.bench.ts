// Public grids that no reference study uses, with the outage data of the 1,354-bus one, against plain sampling.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { deviation, mean, range } from "d3-array";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { systemOf } from "../../server/src/engine/system/system";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { printTable, timeStudy } from "./measure";
import { secondsPerState } from "./plain-sampling";

const GRIDS = ["case_ACTIVSg500", "case1888rte", "case3120sp"];
const TOLERANCE = 0.02;
const PLAIN_STATES = 10_000;
const defaults = { generators: { mttf: 1200, repairTime: 50 }, branches: { failureRate: 0.4, repairTime: 10 } };

/** The MW shed in states that are drawn plainly. */
async function plainSample(file: string) {
  const system = systemOf(new Sources().open(file, loadStudy).value.study);
  const [evaluator, random] = [await evaluatorOf(system), stream(2)];
  return range(PLAIN_STATES).map(() => {
    const down = [...system.outages.keys()].filter((outage) => random() < system.outages[outage].unavailability);
    return evaluator.curtailment(down, { isTotalOnly: true }).total;
  });
}

async function main() {
  const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
  const file = path.join(folder, "bench.study.json");
  const rows = [];
  for (const name of GRIDS) {
    const grid = path.resolve(`../shared/data/matpower/${name}.m`);
    if (!existsSync(grid)) continue;
    const analyses = { peak: { type: "adequacy", tolerance: TOLERANCE } };
    writeFileSync(file, JSON.stringify({ gridrel: 1, case: grid, outages: { defaults }, analyses }));
    const shed = await plainSample(file);
    const cv = Math.max(...[shed, shed.map(Math.sign)].map((values) => deviation(values) / mean(values)));
    const perState = await secondsPerState(file);
    const { seconds, megabytes, results } = timeStudy(file);
    rows.push({
      grid: name,
      cv,
      "plain EPNS, MW": mean(shed),
      "±": (1.96 * deviation(shed)) / Math.sqrt(PLAIN_STATES),
      "Gridrel's, MW": results.peak.system.epns.value,
      "ms per LP": 1000 * perState,
      "Gridrel, s": seconds,
      "times faster": (((1.96 * cv) / TOLERANCE) ** 2 * perState) / seconds,
      MB: megabytes,
    });
  }
  rmSync(folder, { recursive: true });
  if (rows.length) printTable("Other grids", rows);
  else console.log("Skipped the other grids: they are not part of the project.");
}

void main();
