// The whole `gridrel run` process against one warm HiGHS LP for each candidate set.
import { existsSync } from "node:fs";
import path from "node:path";
import { range, sum } from "d3-array";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { systemOf } from "../../server/src/engine/system/system";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { plainLp } from "../support/plain-lp";
import { choose } from "../support/weather-chain";
import { printTable, timeStudy } from "./measure";

/** The baseline solves runs of candidates that differ in their last member, as a plain enumeration would. */
const RUNS = 200;
/** The most candidates that it solves. */
const SAMPLE = 20_000;

const defaults = { generators: { mttf: 1200, repairTime: 50 }, branches: { failureRate: 0.4, repairTime: 10 } };
const SEARCHES = [
  { name: "RTS-79", order: 4, file: "examples/rts79.case.yaml" },
  { name: "118 buses", order: 3, file: "../shared/data/pglib-opf/pglib_opf_case118_ieee.m", outages: { defaults } },
  {
    name: "1,354 buses",
    order: 2,
    file: "../shared/data/matpower/case1354pegase.m",
    outages: { defaults },
    target: 100,
  },
];

function systemFor(study) {
  const file = path.resolve("bench.study.json");
  return systemOf(
    new Sources(new Map([[file, JSON.stringify({ gridrel: 1, ...study })]])).open(file, loadStudy).value.study,
  );
}

function sampleCandidates(elements, order) {
  const random = stream(1);
  return range(RUNS).flatMap(() => {
    const start = new Set<number>();
    while (start.size < order - 1) start.add(Math.floor(random() * elements));
    const lasts = range(Math.max(...start) + 1, elements);
    const first = Math.floor(random() * Math.max(lasts.length - SAMPLE / RUNS, 0));
    return lasts.slice(first, first + SAMPLE / RUNS).map((last) => [...start, last]);
  });
}

/** Throws unless plain LPs find each listed set minimal, and a listed set in each failing candidate. */
function checkList(cutSets, candidates, fails, ids) {
  const numbers = new Map(ids.map((id, element) => [id, element]));
  const listed = cutSets.map(({ members }) => members.map((id) => numbers.get(id)));
  const sampled = listed.filter((_, i) => i % Math.ceil(listed.length / RUNS) === 0);
  const wrong = sampled.filter((set) => !fails(set) || set.some((_, i) => fails(set.toSpliced(i, 1))));
  const missed = candidates.filter((down) => !listed.some((set) => set.every((one) => down.includes(one))));
  if (wrong.length || missed.length) throw new Error(`The lists differ: ${JSON.stringify({ wrong, missed })}`);
}

async function measure({ name, order, file, outages = undefined, target = 30 }) {
  const study = { case: path.resolve(file), outages, analyses: { cuts: { type: "cut-sets", order } } };
  const { seconds, megabytes, results } = timeStudy(study, { runs: 2 });
  const system = systemFor(study);
  const lp = await plainLp(system.network);
  const fails = (down) => lp.shed(down) > 1e-6;
  const sample = sampleCandidates(system.outages.length, order);
  sample.slice(0, 500).forEach(fails);
  const start = performance.now();
  const failing = sample.filter(fails);
  const secondsEach = (performance.now() - start) / 1000 / sample.length;
  checkList(
    results.cuts.cutSets,
    failing,
    fails,
    system.outages.map(({ id }) => id),
  );

  const candidates = sum(range(order + 1), (size) => choose(system.outages.length, size));
  return {
    case: name,
    order,
    candidates,
    "system sets": results.cuts.cutSets.length,
    "LP (µs)": 1e6 * secondsEach,
    "plain (s)": candidates * secondsEach,
    "ours (s)": seconds,
    "times faster": (candidates * secondsEach) / seconds,
    target,
    MB: megabytes,
  };
}

void (async () => {
  const rows = [];
  for (const search of SEARCHES) if (existsSync(search.file)) rows.push(await measure(search));
  printTable("Minimal cut sets, on one worker", rows);
})();
