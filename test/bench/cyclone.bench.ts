// Hurricanes over the 2,000-bus Texas grid: the whole command on one worker, against plain sampling.
import { existsSync } from "node:fs";
import { printTable, timeStudy } from "./measure";
import { secondsPerState } from "./plain-sampling";

const IKE = "../shared/reference/cyclone-texas.study.yaml";
/** The coefficient of variation of one plain sample of EENS, over the whole lead time. */
const CV = 1.19;
const TOLERANCE = 0.02;

async function main() {
  if (!existsSync(IKE)) return console.log("Skipped Ike over Texas: its network is not part of the project.");
  const states = ((1.96 * CV) / TOLERANCE) ** 2;
  const perState = await secondsPerState(IKE, 15);
  const ours = timeStudy(IKE, { runs: 1 });
  printTable("A hurricane against plain sampling", [
    {
      study: "cyclone-texas",
      "plain states": states,
      "ms per LP": 1000 * perState,
      "plain, s": states * perState,
      "Gridrel's states": ours.results.passage.states,
      "Gridrel, s": ours.seconds,
      "times faster": (states * perState) / ours.seconds,
      target: 100,
      MB: ours.megabytes,
      "most MB": 1000,
    },
  ]);
}

void main();
