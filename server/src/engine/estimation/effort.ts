// What states cost to solve, in units that do not depend on the machine.
import { forecastsOf, isUniform } from "../system/period";
import type { System } from "../system/system";

const SOLVES_PER_CURVE = 3;

/** How many solves a listed state takes, for its hours alone. */
export function momentsOf({ period }: System): number {
  return isUniform(period) ? 1 : period.hours * forecastsOf(period.spread).length;
}

/** Roughly in proportion to the time that one state takes. */
export function effortOf({ network, period }: System): number {
  const hasCurve = isUniform(period) && (period.levels ?? period.duration ?? period.spread) !== 0;
  return (50 + network.load.length + network.branches.length) * (hasCurve ? SOLVES_PER_CURVE : 1);
}

/** States in a chunk, which takes a few milliseconds. */
export function chunkSize(system: System, isDrawn: boolean): number {
  return Math.ceil(Math.max(64, 2 ** 17 / effortOf(system)) / (isDrawn ? 1 : momentsOf(system)));
}
