// Each analysis at its usual size, and at ten times that.
//   SCALE_PARTS=markov npm run bench -- scale
import { readFileSync } from "node:fs";
import path from "node:path";
import { cross, range } from "d3-array";
import { parse } from "yaml";
import { printTable, timeStudy } from "./measure";

const RTS = parse(readFileSync("examples/rts79.case.yaml", "utf8"));
const fuzzy = (middle: number) => ({ fuzzy: [0.8 * middle, middle, 1.3 * middle] });
const byName = (count: number, entry: (i: number) => object) =>
  Object.fromEntries(range(count).map((i) => [`A${i}`, entry(i)]));

/** Copies of the RTS-79 in a row. Their ties are weak, so that each still loses load. */
function areas(count: number) {
  const copies = (rows: object[], keys: string[]) =>
    cross(range(count), rows, (area, row) => ({
      ...row,
      ...Object.fromEntries(keys.map((key) => [key, `${area}-${row[key]}`])),
    }));
  const ties = range(1, count).map((area) => ({
    id: `T${area}`,
    from: `${area - 1}-13`,
    to: `${area}-15`,
    reactance: 0.1,
    rating: 20,
  }));
  return {
    buses: copies(RTS.buses, ["id"]),
    generators: copies(RTS.generators, ["id", "bus"]),
    branches: [...copies(RTS.branches, ["id", "from", "to"]), ...ties],
  };
}

function units(count: number) {
  const generators = range(count).map((id) => ({
    id,
    bus: 1,
    capacity: 10 + ((37 * id) % 291),
    forcedOutageRate: 0.04,
  }));
  return { buses: [{ id: 1, load: 145 * count }], generators };
}

/** Two plants, whose units fail and are repaired. */
function chain(across: number, down: number) {
  const between = (from: string, to: string, fail: string, repair: string) => [
    { from, to, rate: fail },
    { from: to, to: from, rate: repair },
  ];
  const transitions = cross(range(across), range(down)).flatMap(([i, j]) => [
    ...(i ? between(`${i - 1} ${j}`, `${i} ${j}`, "a", "b") : []),
    ...(j ? between(`${i} ${j - 1}`, `${i} ${j}`, "c", "d") : []),
  ]);
  return { type: "markov", rates: { a: fuzzy(30), b: fuzzy(100), c: fuzzy(20), d: fuzzy(50) }, transitions };
}

const onAreas = (analysis: object) => (times: number) => [areas(times), { tolerance: 0.05, ...analysis }];
const overYear = (method: string) => (times: number) => [
  ...onAreas({ type: "adequacy", method, tolerance: 0.2, timeLimit: 30 })(times),
  { profile: path.resolve("examples/rts-hourly.csv") },
];
const STUDIES = {
  "adequacy, 1,000 units": (times) => [units(1000 * times), { type: "adequacy" }],
  adequacy: onAreas({ type: "adequacy" }),
  "sequential, each year": overYear("sequential"),
  "hourly, each year": overYear("hourly"),
  "short-term": onAreas({ type: "short-term", hours: 24, tolerance: 0.2 }),
  "capacity-credit": (times) => [areas(times), { type: "capacity-credit", of: ["0-G22"], tolerance: 0.1 }],
  uncertainty: onAreas({ type: "uncertainty", samples: 200, vary: { failureRate: { uniform: [0.5, 1.5] } } }),
  "fuzzy-adequacy": onAreas({ type: "fuzzy-adequacy", vary: { failureRate: fuzzy(1) } }),
  "cut-sets": (times) => [areas(times), { type: "cut-sets", order: 2 }],
  "markov, 20 states": (times) => [undefined, times > 1 ? chain(14, 14) : chain(4, 5)],
  "blocks, 10 components": (times) => {
    const components = byName(10 * times, (i) => ({ failureRate: fuzzy(1 + (i % 7)) }));
    const series = range(5 * times).map((i) => ({ parallel: [`A${2 * i}`, `A${2 * i + 1}`] }));
    return [undefined, { type: "blocks", hours: 100, components, structure: { series } }];
  },
  "decision, 10 alternatives": (times) => [
    undefined,
    {
      type: "decision",
      alternatives: byName(10 * times, (i) => ({ criteria: { cost: fuzzy(100 + i), eens: fuzzy(200 - i) } })),
    },
  ],
};

const wanted = Object.entries(STUDIES).filter(([name]) => name.match(process.env.SCALE_PARTS ?? ""));
const rows = wanted.map(([analysis, studyOf]) => {
  const [usual, large] = [1, 10].map((times) => {
    const [grid, it, load] = studyOf(times);
    const { seconds, megabytes, results } = timeStudy({ case: grid, load, analyses: { it } }, { runs: 1 });
    return { seconds: seconds / (results.it.years ?? 1), megabytes };
  });
  return {
    analysis,
    "usual, s": usual.seconds,
    "ten times, s": large.seconds,
    growth: large.seconds / usual.seconds,
    "MB at ten times": large.megabytes,
  };
});
printTable("Ten times the usual size", rows);
