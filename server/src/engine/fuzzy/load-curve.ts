// The fuzzy load duration curve of the whole system.
import { range, sort, sum } from "d3-array";
import type { LoadPoint } from "../../model/results/fuzzy";
import { conditionsAt, isHourly } from "../system/period";
import type { System } from "../system/system";
import { withLoads, type FuzzyLoads } from "./inputs";
import { alphas } from "./number";

const HOURLY_STEPS = 100;

function durationCurveOf(system: System): [share: number, megawatts: number][] {
  const { network, period } = system;
  const peak = sum(network.load);
  if (period.duration) return period.duration.map(([share, factor]) => [share, factor * peak]);
  if (!isHourly(period)) return [0, 1].map((share) => [share, peak]);
  const totals = range(period.hours).map((hour) => {
    const { load, level = 1 } = conditionsAt(system, hour);
    return level * (load ? sum(Array.from(load)) : peak);
  });
  const falling = sort(totals, (total) => -total);
  return alphas(HOURLY_STEPS).map((share) => [share, falling[Math.round(share * (period.hours - 1))]]);
}

export function loadCurveOf(system: System, loads: FuzzyLoads): LoadPoint[] {
  const [central, lower, upper] = [loads.centre, loads.corner(0, "lower"), loads.corner(0, "upper")].map((point) =>
    durationCurveOf(withLoads(system, loads.at(point))),
  );
  return central.map(([share, megawatts], i) => ({
    share,
    central: megawatts,
    lower: lower[i][1],
    upper: upper[i][1],
  }));
}
