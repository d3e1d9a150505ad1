import { likelihoodOf } from "../../probability/likelihood";
import { dailyPeaks, isHourly, isUniform, reservesOf } from "../../system/period";
import type { System } from "../../system/system";
import { affordableGrid, hourlyLolp, roundedGrids } from "./copt";

/** Small enough to decide only between hours of equal LOLP. */
const TIE_BREAK = 1e-13;

const known = new WeakMap<System, Uint8Array>();

function risksOf(system: System): Float64Array {
  const shortfalls = reservesOf(system).map((reserve) => -reserve);
  const grid = isUniform(system.period) ? undefined : (affordableGrid(system) ?? roundedGrids(system).at(0));
  if (!grid) return shortfalls;
  const lolp = hourlyLolp(system, grid, likelihoodOf(system.outages));
  return shortfalls.map((shortfall, hour) => lolp[hour] + TIE_BREAK * (lolp[hour] || TIE_BREAK ** 10) * shortfall);
}

/**
 * Marks with 1 each day's hour of greatest LOLP, with generation set against load. Among equal hours, and where one
 * factor drives every load, that is the hour of least reserve. All 0 in a period without hours.
 */
export function riskiestHours(system: System): Uint8Array {
  const marks = known.get(system) ?? dailyPeaks(system.period, isHourly(system.period) ? risksOf(system) : []);
  known.set(system, marks);
  return marks;
}
