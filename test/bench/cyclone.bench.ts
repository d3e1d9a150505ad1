// Hurricanes over the 2,000-bus Texas grid: the whole command on one worker, against plain sampling.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { printTable, timeStudy } from "./measure";
import { secondsPerState } from "./plain-sampling";

const shared = (file: string) => path.resolve("../shared", file);

/**
 * `cv` is the coefficient of variation of one plain sample of EENS, over the whole lead time. Ike is `cyclone-texas`.
 * The others' are rough estimates from samples.
 */
const STORMS = [
  { name: "Ike", file: "bal092008.dat", from: "2008-09-12T18:00Z", cv: 1.19, tolerance: 0.02 },
  { name: "Harvey", file: "bal092017.dat", from: "2017-08-25T18:00Z", cv: 1.8, tolerance: 0.02 },
  { name: "Nicholas", file: "hurdat2-2021-2022.txt", storm: "NICHOLAS", cv: 15, tolerance: 0.05 },
];

async function measure({ name, file, cv, tolerance, ...which }, studyFile: string) {
  const study = {
    gridrel: 1,
    case: shared("data/matpower/case_ACTIVSg2000.m"),
    outages: {
      defaults: { generators: { mttf: 1200, repairTime: 50 }, branches: { failureRate: 0.4, repairTime: 72 } },
    },
    locations: shared("data/texas/bus-locations.csv"),
    storm: {
      rules: shared("reference/fragility.fuzzy"),
      cyclone: { file: shared(`data/cyclones/${file}`), hours: 30, ...which },
    },
    analyses: { passage: { type: "short-term", hours: 30, tolerance } },
  };
  writeFileSync(studyFile, JSON.stringify(study));
  const states = ((1.96 * cv) / tolerance) ** 2;
  const perState = await secondsPerState(studyFile, 12);
  const ours = timeStudy(studyFile, { runs: 1 });
  return {
    storm: name,
    tolerance,
    "plain states": states,
    "ms per LP": 1000 * perState,
    "plain, s": states * perState,
    "Gridrel's states": ours.results.passage.states,
    "Gridrel, s": ours.seconds,
    "times faster": (states * perState) / ours.seconds,
    target: 100,
    MB: ours.megabytes,
    "most MB": 1000,
  };
}

async function main() {
  if (!existsSync(shared("data/cyclones")))
    return console.log("Skipped hurricanes over Texas: their data are not part of the project.");
  const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
  try {
    const rows = [];
    for (const storm of STORMS) rows.push(await measure(storm, path.join(folder, "storm.study.json")));
    printTable("Hurricanes against plain sampling", rows);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

void main();
