// The hourly method against plain simulation, and what a capacity credit costs.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { range } from "d3-array";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { printTable, timeStudy } from "./measure";
import { secondsPerState } from "./plain-sampling";

const reference = (name: string) => `../shared/reference/${name}.study.yaml`;
const PARTS = process.env.HOURLY_PARTS ?? "speed credit";

/** A plain sample is a year of one LP in every hour, on the network. */
async function speed() {
  if (!existsSync(reference("gmlc-year"))) return console.log("Skipped RTS-GMLC: it is not part of the project.");
  const perLp = await secondsPerState(reference("gmlc-grid-storage"), 3, true);
  const plain = ((1.96 * 2.02) / 0.02) ** 2 * 8784 * perLp;
  const targets = [
    { name: "gmlc-grid-storage", target: 2000, most: 1000, runs: 1 },
    { name: "gmlc-year", target: 30_000, most: 500, runs: 3 },
  ];
  const rows = targets.map(({ name, target, most, runs }) => {
    const { seconds, megabytes, results } = timeStudy(reference(name), { runs });
    return {
      study: name,
      "ms per LP": 1000 * perLp,
      "plain, s": plain,
      years: results.year.years,
      "Gridrel, s": seconds,
      "times faster": plain / seconds,
      target,
      MB: megabytes,
      "most MB": most,
    };
  });
  printTable("The hourly method against plain simulation", rows);
}

/** The RTS-79 over its year, with sun and perhaps a battery. */
function studyOf(folder: string, storage: object[]) {
  const random = stream(1);
  const clouds = range(364).map(() => 0.3 + 0.7 * random());
  const sun = (hour) => clouds[Math.floor(hour / 24)] * Math.max(Math.sin((Math.PI * ((hour % 24) - 6)) / 12), 0);
  const outputs = path.join(folder, "sun.csv");
  writeFileSync(outputs, ["Sun", ...range(8736).map((hour) => sun(hour).toFixed(4))].join("\n"));
  return {
    case: path.resolve("examples/rts79.case.yaml"),
    changes: { add: { generators: [{ id: "Sun", bus: 15, capacity: 300 }], storage } },
    load: { profile: path.resolve("examples/rts-hourly.csv") },
    outputs,
  };
}

function credit(folder: string) {
  const withBattery = studyOf(folder, [{ id: "Battery", bus: 15, capacity: 100, energy: 400, efficiency: 0.85 }]);
  const without = studyOf(folder, []);
  const cases = [
    { name: "battery, copper plate", study: withBattery, of: "Battery", network: false },
    { name: "battery, DC", study: withBattery, of: "Battery", network: true },
    { name: "sun, convolution", study: without, of: "Sun", network: false },
    { name: "sun, DC", study: without, of: "Sun", network: true },
  ];
  const rows = cases.map(({ name, study, of, network }) => {
    const secondsOf = (it: object) =>
      timeStudy({ ...study, analyses: { it: { ...it, network, tolerance: 0.05 } } }, { runs: 1 }).seconds;
    const adequacy = secondsOf({ type: "adequacy" });
    return {
      resource: name,
      "adequacy, s": adequacy,
      "credit, in adequacy runs": secondsOf({ type: "capacity-credit", of: [of] }) / adequacy,
      "need, in adequacy runs": secondsOf({ type: "capacity-need", target: { lole: 1 } }) / adequacy,
      aim: 5,
    };
  });
  printTable("Capacity credit and need, each to 5 %", rows);
}

async function main() {
  const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
  try {
    if (PARTS.includes("speed")) await speed();
    if (PARTS.includes("credit")) credit(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

void main();
