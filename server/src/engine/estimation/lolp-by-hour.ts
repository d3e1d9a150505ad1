import { range, sum } from "d3-array";
import { levelsOf } from "../system/load-levels";
import { forecastsOf } from "../system/period";
import { lengthOf, meanByHour, placeAt, yearsIn } from "../system/years";
import type { Estimates } from "./estimates";
import { followsCurves } from "./state-loss";

/** The system's LOLP in each hour of a period that has hours: the COPT's, plus what the solved states add. */
export function lolpByHour(estimates: Estimates): number[] {
  const { system, figures, copt } = estimates.states.analytic;
  const { hours, levels = [], spread } = system.period;
  const forecasts = forecastsOf(spread);
  const added = range(figures.firstHour, figures.firstPrice).map((figure) => estimates.mean(figure));
  const [years, length] = [yearsIn(system.period), lengthOf(system.period)];
  let addedAt = (hour: number): number =>
    (length / years[placeAt(years, hour)].weight) * sum(forecasts, (_, step) => added[step * hours + hour]);
  if (followsCurves(system)) {
    // Each state is counted at the rank of the lowest level at which it fails, and fails at all above.
    const distribution = levelsOf(system);
    for (let rank = 1; rank < added.length; rank++) added[rank] += added[rank - 1];
    addedAt = (hour) =>
      sum(forecasts, ({ factor, probability }) => probability * added[distribution.rank(levels[hour] * factor) - 1]);
  }
  const onPlate = copt?.hourly(estimates.sums.likelihood);
  const lolps = range(hours).map((hour) => (onPlate?.[hour] ?? 0) + addedAt(hour));
  return meanByHour(system.period, lolps).map((lolp) => Math.min(Math.max(lolp, 0), 1));
}
