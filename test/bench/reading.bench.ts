// Reading must take time and memory in proportion to size: at most 12 times as much for 10 times the buses or hours.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { range } from "d3-array";
import { loadCase } from "../../server/src/study/load-case";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { ringFiles, RINGS } from "../support/rings";
import { STYLE, workbook } from "../support/tables";
import { printTable, timeCommand } from "./measure";

const SIZES = [2_000, 20_000];
const RUNS = 3;

/** The least CPU time that it takes to read and check a file, without the start of a process. */
function secondsToRead(files: string[], read = loadCase) {
  const times = files.map((file) => {
    const before = process.cpuUsage();
    const { value, diagnostics } = new Sources().open(file, read);
    if (!value) throw new Error(diagnostics[0].message);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  });
  return Math.min(...times);
}

const HOURS = [876, 8760];
const stamp = (minutes: number) => new Date(Date.UTC(2023, 0, 1, 0, minutes)).toISOString().slice(0, 16);
const value = (row: number, column = 0) => +(10 + ((row * 37 + column * 101) % 9000) / 1000).toFixed(3);
const csv = (rows: unknown[][]) => rows.map(String).join("\n");
const fiveMinutes = (hours: number, time: (minutes: number) => unknown) => [
  ["Time", "Demand (MW)"],
  ...range(12 * hours).map((i) => [time(5 * i), value(i)]),
];
const byBus = (hours: number, buses: number) => [
  ["Time", ...range(buses).map((bus) => `B${bus} (MW)`)],
  ...range(hours).map((hour) => [stamp(60 * hour), ...range(buses).map((bus) => value(hour, bus))]),
];

/** A name, the file's ending, the buses, and the content for so many hours. */
const TABLES = [
  ["five-minute rows", "csv", 1, (hours) => csv(fiveMinutes(hours, stamp))],
  ["500 columns", "csv", 500, (hours) => csv(byBus(hours, 500))],
  [
    "a row for each of 30 areas",
    "csv",
    30,
    (hours) =>
      csv([
        ["Time", "Area", "MW"],
        ...range(30 * hours).map((i) => [stamp(60 * Math.floor(i / 30)), `B${i % 30}`, value(i)]),
      ]),
  ],
  [
    "five-minute rows",
    "xlsx",
    1,
    (hours) => workbook({ Load: fiveMinutes(hours, (minutes) => [44_927 + minutes / 1440, STYLE.date]) }),
  ],
  ["500 columns", "xlsx", 500, (hours) => workbook({ Load: byBus(hours, 500) })],
] as const;

function tableRows(folder: string) {
  return TABLES.map(([layout, ending, count, write]) => {
    const [small, large] = HOURS.map((hours) => {
      const content = write(hours);
      const studies = range(RUNS).map((run) => {
        const name = `${count}-${hours}-${run}.${ending}`;
        const buses = range(count).map((bus) => ({ id: `B${bus}`, load: 20 }));
        const grid = { buses, generators: [{ id: "G", bus: "B0", capacity: 1 }] };
        const study = { gridrel: 1, case: grid, load: { profile: name }, analyses: { a: { type: "state" } } };
        writeFileSync(path.join(folder, name), content);
        writeFileSync(path.join(folder, `${name}.study.json`), JSON.stringify(study));
        return path.join(folder, `${name}.study.json`);
      });
      return secondsToRead(studies, loadStudy);
    });
    return { table: `${layout}, .${ending}`, "876 hours (s)": small, "8,760 hours (s)": large, growth: large / small };
  });
}

const root = mkdtempSync(path.join(tmpdir(), "gridrel-"));
// Each run has a copy of its own, so that no cache of documents can answer.
const copies = (size: number) => Array.from({ length: RUNS }, (_, run) => path.join(root, `${size}-${run}`));
try {
  for (const size of SIZES) {
    for (const folder of copies(size)) {
      mkdirSync(path.join(folder, "ring"), { recursive: true });
      for (const [name, text] of Object.entries(ringFiles(size))) writeFileSync(path.join(folder, name), text);
    }
  }
  const rows = RINGS.map((name) => {
    const files = SIZES.map((size) => copies(size).map((folder) => path.join(folder, name)));
    const [small, large] = files.map((own) => secondsToRead(own));
    const [smallRun, largeRun] = files.map(([file]) => timeCommand(["check", file], 1));
    return {
      case: name,
      "2,000 buses (s)": small,
      "20,000 buses (s)": large,
      growth: large / small,
      "growth of gridrel check": largeRun.seconds / smallRun.seconds,
      "2,000 buses (MB)": smallRun.megabytes,
      "20,000 buses (MB)": largeRun.megabytes,
    };
  });
  printTable("Reading and checking a case", rows);
  printTable("Reading an hourly table", tableRows(root));
} finally {
  rmSync(root, { recursive: true });
}
