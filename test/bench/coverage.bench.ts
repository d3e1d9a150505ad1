// The share of 95 % intervals that hold the exact answer, on seeded random systems.
//   COVERAGE_SEEDS=200 COVERAGE_METHODS=sampling npm run bench -- coverage
import { intervalsOf, METHODS, shareOf } from "../support/coverage";
import { printTable } from "./measure";

async function main() {
  const { COVERAGE_SEEDS = 200, COVERAGE_FIRST = 0, COVERAGE_METHODS = "", COVERAGE_MISSES } = process.env;
  const seeds = Array.from({ length: Number(COVERAGE_SEEDS) }, (_, i) => Number(COVERAGE_FIRST) + i);
  const methods = Object.keys(METHODS).filter((method) => new RegExp(COVERAGE_METHODS).test(method));
  const intervals = await intervalsOf(seeds, methods);
  if (COVERAGE_MISSES)
    for (const miss of intervals.filter(({ covers }) => !covers))
      console.log(JSON.stringify(miss, (key, value) => (key === "batches" ? undefined : value)));
  const rows = methods.map((method) => {
    const own = intervals.filter((one) => one.method === method);
    const [ofSystem, ofBuses] = [true, false].map((wanted) => own.filter(({ site }) => (site === "system") === wanted));
    const inTraps = (some) => some.filter(({ isTrap }) => isTrap);
    return {
      method,
      "system, %": 100 * shareOf(ofSystem),
      "buses, %": 100 * shareOf(ofBuses),
      "system in traps, %": 100 * shareOf(inTraps(ofSystem)),
      "buses in traps, %": 100 * shareOf(inTraps(ofBuses)),
      "buses within ten times, %": 100 * shareOf(ofBuses, ({ estimate, truth }) => estimate.upper <= 10 * truth),
    };
  });
  printTable(`Intervals that hold the exact LOLE and EENS, on ${seeds.length} systems`, rows);
}

void main();
