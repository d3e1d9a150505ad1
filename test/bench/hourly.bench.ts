// The hourly method against plain simulation, its growth with weather years, and what a capacity credit costs.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { range } from "d3-array";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { printTable, timeStudy } from "./measure";
import { secondsPerState } from "./plain-sampling";

const reference = (name: string) => `../shared/reference/${name}.study.yaml`;
const PARTS = process.env.HOURLY_PARTS ?? "speed years credit";

/** A plain sample is a year of one LP in every hour, on the network. */
async function speed() {
  if (!existsSync(reference("gmlc-year"))) return console.log("Skipped RTS-GMLC: it is not part of the project.");
  const perLp = await secondsPerState(reference("gmlc-grid-storage"));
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

/** The RTS-79 with sun and a battery. Each weather year has its own load and clouds. */
function studyIn(folder: string, years: number) {
  const levels = profileOf("examples/rts79-year.study.yaml");
  const names = range(years).map((year) => `y${year}`);
  for (const [year, name] of names.entries()) {
    const random = stream(year);
    const days = range(366).map(() => ({ load: 0.97 + 0.06 * random(), sun: 0.3 + 0.7 * random() }));
    const day = (hour: number) => days[Math.floor(hour / 24)];
    const sun = (hour: number) => day(hour).sun * Math.max(Math.sin((Math.PI * ((hour % 24) - 6)) / 12), 0);
    const write = (table: string, heading: string, at) =>
      writeFileSync(
        path.join(folder, `${table}-${name}.csv`),
        [heading, ...levels.map((_, h) => at(h).toFixed(4))].join("\n"),
      );
    write("load", "load", (hour) => levels[hour] * day(hour).load);
    write("sun", "Sun", sun);
  }
  return {
    case: path.resolve("examples/rts79.case.yaml"),
    changes: {
      add: {
        generators: [{ id: "Sun", bus: "15", capacity: 300 }],
        storage: [{ id: "Battery", bus: "15", capacity: 100, energy: 400, efficiency: 0.85 }],
      },
    },
    weatherYears: names,
    load: { profile: path.join(folder, "load-{year}.csv") },
    outputs: path.join(folder, "sun-{year}.csv"),
  };
}

function profileOf(file: string): number[] {
  return [...new Sources().open(file, loadStudy).value.study.load.profile.common];
}

function years(folder: string) {
  const options = {
    "convolution, no battery": { network: false, method: "enumeration" },
    "hourly, copper plate": { network: false },
    "hourly, DC": { tolerance: 0.05 },
  };
  const rows = Object.entries(options).map(([method, own]) => {
    const [one, forty] = [1, 40].map((count) =>
      timeStudy(
        { ...studyIn(folder, count), analyses: { it: { type: "adequacy", tolerance: 0.02, ...own } } },
        { runs: 1 },
      ),
    );
    return {
      method,
      "1 year, s": one.seconds,
      "40 years, s": forty.seconds,
      growth: forty.seconds / one.seconds,
      "1 year, MB": one.megabytes,
      "40 years, MB": forty.megabytes,
    };
  });
  printTable("Growth with weather years", rows);
}

function credit(folder: string) {
  const withBattery = studyIn(folder, 1);
  const without = { ...withBattery, changes: { add: { generators: withBattery.changes.add.generators } } };
  const cases = [
    { name: "battery, copper plate", study: withBattery, of: "Battery", network: false },
    { name: "battery, DC", study: withBattery, of: "Battery", network: true },
    { name: "sun, convolution", study: without, of: "Sun", network: false },
    { name: "sun, DC", study: without, of: "Sun", network: true },
  ];
  const rows = cases.map(({ name, study, of, network }) => {
    const secondsOf = (it: object) =>
      timeStudy({ ...study, analyses: { it: { ...it, network, tolerance: 0.02, timeLimit: 120 } } }, { runs: 1 })
        .seconds;
    const adequacy = secondsOf({ type: "adequacy" });
    return {
      resource: name,
      "adequacy, s": adequacy,
      "credit, in adequacy runs": secondsOf({ type: "capacity-credit", of: [of] }) / adequacy,
      "need, in adequacy runs": secondsOf({ type: "capacity-need", target: { lole: 1 } }) / adequacy,
      aim: 5,
    };
  });
  printTable("Capacity credit and need, each to 2 %", rows);
}

async function main() {
  const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
  try {
    if (PARTS.includes("speed")) await speed();
    if (PARTS.includes("years")) years(folder);
    if (PARTS.includes("credit")) credit(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

void main();
