// The loads and outputs in each hour of a study's period.
import { max, minIndex, range, sum } from "d3-array";
import type { Conditions, Network } from "./network";
import type { Period, System } from "./system";

/** The usual seven steps, one standard deviation apart, that stand for a normal error in the load forecast. */
const FORECAST_STEPS = [0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006];

/** Whether one factor on every load describes each hour. */
export function isUniform({ busLevels, outputs }: Period): boolean {
  return !busLevels && !outputs;
}

export function isHourly(period: Period): boolean {
  return period.levels !== undefined || !isUniform(period);
}

/** Whether the peak holds throughout. */
export function isConstant(period: Period): boolean {
  return !isHourly(period) && !period.duration && !period.spread;
}

export function conditionsAt({ network, period }: Pick<System, "network" | "period">, hour: number): Conditions {
  const { levels, busLevels, outputs } = period;
  return {
    level: levels?.[hour] ?? 1,
    load: busLevels && network.load.map((peak, bus) => peak * (busLevels[bus]?.[hour] ?? 1)),
    output: outputs?.map((series) => series?.[hour] ?? 1),
  };
}

/** Marks with 1 the hour of each day in which a figure is greatest. */
export function dailyPeaks({ hours, dayStarts }: Period, figures: ArrayLike<number>): Uint8Array {
  const marks = new Uint8Array(hours);
  const starts = new Set([0, ...(dayStarts ?? range(0, hours, 24))]);
  let peak = 0;
  for (let hour = 1; hour <= figures.length; hour++) {
    const isNewDay = hour === figures.length || starts.has(hour);
    if (isNewDay) marks[peak] = 1;
    if (isNewDay || figures[hour] > figures[peak]) peak = hour;
  }
  return marks;
}

/** The factors on load that a forecast error gives, each with its probability. One holds for a whole period. */
export function forecastsOf(spread: number): { factor: number; probability: number }[] {
  if (spread === 0) return [{ factor: 1, probability: 1 }];
  return FORECAST_STEPS.map((probability, i) => ({ factor: 1 + (i - 3) * spread, probability }));
}

const reserves = new WeakMap<Period, { network: Network; megawatts: Float64Array }>();

/** The MW of capacity beyond the load in each hour, with everything in service. */
export function reservesOf({ network, period }: Pick<System, "network" | "period">): Float64Array {
  const known = reserves.get(period);
  if (known?.network === network) return known.megawatts;
  const megawatts = new Float64Array(isHourly(period) ? period.hours : 1);
  let steady = 0;
  const add = (peak: number, series?: Float64Array): void => {
    if (series) for (let hour = 0; hour < megawatts.length; hour++) megawatts[hour] += peak * series[hour];
    else steady += peak;
  };
  network.generators.forEach(({ capacity }, unit) => add(capacity, period.outputs?.[unit]));
  if (period.busLevels) network.load.forEach((peak, bus) => add(-peak, period.busLevels?.[bus]));
  else add(-sum(network.load), period.levels);
  megawatts.forEach((varying, hour) => (megawatts[hour] = varying + steady));
  reserves.set(period, { network, megawatts });
  return megawatts;
}

/** The hour and forecast with the least reserve. Undefined when that is the peak itself. */
export function mostStressed(system: Pick<System, "network" | "period">): Conditions | undefined {
  const { duration = [], spread } = system.period;
  const { level = 1, ...others } = conditionsAt(system, minIndex(reservesOf(system)));
  const top = (1 + 3 * spread) * (max(duration, ([, factor]) => factor) ?? level);
  return top === 1 && isUniform(system.period) ? undefined : { ...others, level: top };
}

/** MW by bus, before any forecast error. 0 for a bus that only supplies. */
export function highestLoads({ network, period }: Pick<System, "network" | "period">): number[] {
  const common = max(period.levels ?? []) ?? 1;
  return network.load.map((peak, bus) => Math.max(peak, 0) * (max(period.busLevels?.[bus] ?? []) ?? common));
}
