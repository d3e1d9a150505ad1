// The whole command on one worker, against plain sampling to the same accuracy.
import { existsSync } from "node:fs";
import { printTable, timeStudy } from "./measure";
import { secondsPerState } from "./plain-sampling";

/** `cv` is the coefficient of variation of one plain sample, for the index that converges last. */
const STUDIES = [
  { name: "speed-stressed", cv: 3.78, tolerance: 0.002, target: 1000, megabytes: 500 },
  { name: "speed-year", cv: 41.4, tolerance: 0.01, target: 3000, megabytes: 500 },
  { name: "speed-118", cv: 6.82, tolerance: 0.01, target: 300, megabytes: 500 },
  { name: "speed-2000", cv: 22.7, tolerance: 0.05, target: 500, megabytes: 2000 },
  { name: "grid-1354", cv: 3.93, tolerance: 0.02, target: 100, megabytes: 1000 },
  { name: "grid-2383", cv: 3.9, tolerance: 0.02, target: 100, megabytes: 1000 },
  { name: "gmlc-grid", cv: 38.5, tolerance: 0.02, target: 300, megabytes: 1000 },
];

async function main() {
  const rows = [];
  for (const { name, cv, tolerance, target, megabytes } of STUDIES) {
    const file = [`test/bench/${name}.study.yaml`, `../shared/reference/${name}.study.yaml`].find(existsSync);
    if (!file) {
      console.log(`Skipped ${name}: its network is not part of the project.`);
      continue;
    }
    const states = ((1.96 * cv) / tolerance) ** 2;
    const perState = await secondsPerState(file);
    const ours = timeStudy(file);
    rows.push({
      study: name,
      "plain states": states,
      "ms per LP": 1000 * perState,
      "plain, s": states * perState,
      "Gridrel, s": ours.seconds,
      "times faster": (states * perState) / ours.seconds,
      target,
      MB: ours.megabytes,
      "most MB": megabytes,
    });
  }
  printTable("Adequacy against plain sampling", rows);
}

void main();
