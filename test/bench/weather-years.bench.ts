// How time and memory grow with the number of weather years.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { range } from "d3-array";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { printTable, timeStudy } from "./measure";

const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
const [header, ...hours] = readFileSync("examples/rts-hourly.csv", "utf8").trim().split("\n");

/** The RTS's load, up to 3 % higher or lower, and a wind that wanders. */
function writeYear(year: number) {
  const random = stream(year);
  const factor = 0.97 + 0.06 * random();
  let wind = 0.5;
  const gust = () => (wind = Math.min(Math.max(wind + 0.2 * (random() - 0.5), 0), 1)).toFixed(3);
  const loads = hours.map((row, hour) => `${hour + 1},${(factor * Number(row.split(",").at(-1))).toFixed(5)}`);
  writeFileSync(path.join(folder, `load-${year}.csv`), [header, ...loads].join("\n"));
  writeFileSync(
    path.join(folder, `wind-${year}.csv`),
    ["hour,W", ...hours.map((_, hour) => `${hour + 1},${gust()}`)].join("\n"),
  );
}

const withWind = {
  changes: { add: { generators: [{ id: "W", bus: 22, capacity: 300 }] } },
  outputs: path.join(folder, "wind-{year}.csv"),
};
const storage = [{ id: "B", bus: 15, capacity: 100, energy: 400 }];
const withBattery = { ...withWind, changes: { add: { ...withWind.changes.add, storage } } };
const STUDIES = [
  ["convolution", withWind, { network: false }],
  ["network, load alone", {}, {}],
  ["network, load and wind", withWind, {}],
  ["sequential", withWind, { network: false, method: "sequential", tolerance: 0.05 }],
  ["hourly, with a battery", withBattery, { network: false, tolerance: 0.05 }],
  ["the same on the network", withBattery, { tolerance: 0.15 }],
] as const;

range(40).forEach(writeYear);
const rows = STUDIES.flatMap(([name, more, options]) =>
  [1, 40].map((count) => {
    const study = {
      case: path.resolve("examples/rts79.case.yaml"),
      weatherYears: range(count).map(String),
      load: { profile: path.join(folder, "load-{year}.csv") },
      ...more,
      analyses: { year: { type: "adequacy", ...options } },
    };
    const { seconds, megabytes } = timeStudy(study, { runs: 1 });
    return { study: name, "weather years": count, seconds, MB: megabytes };
  }),
);
rmSync(folder, { recursive: true });
printTable("RTS-79 over weather years", rows);
