// The loads and outputs in each hour of a study's period.
import { max, minIndex, range, sum } from "d3-array";
import type { Conditions } from "./network";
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

export function conditionsAt({ network, period }: Pick<System, "network" | "period">, hour: number): Conditions {
  const { levels, busLevels, outputs } = period;
  return {
    level: levels?.[hour] ?? 1,
    load: busLevels && network.load.map((peak, bus) => peak * (busLevels[bus]?.[hour] ?? 1)),
    output: outputs?.map((series) => series?.[hour] ?? 1),
  };
}

/** Marks with 1 the hour of each day at which the total load is highest. All 0 without a load profile. */
export function dailyPeaks({ network, period }: Pick<System, "network" | "period">): Uint8Array {
  const { hours, levels, busLevels } = period;
  const totalAt = (hour: number): number => sum(network.load, (peak, bus) => peak * (busLevels?.[bus]?.[hour] ?? 1));
  const totals = levels ?? (busLevels ? Array.from({ length: hours }, (_, hour) => totalAt(hour)) : []);
  const peaks = new Uint8Array(hours);
  for (let start = 0; start < totals.length; start += 24) {
    const day = totals.slice(start, start + 24);
    peaks[start + day.indexOf(Math.max(...day))] = 1;
  }
  return peaks;
}

/** The factors on load that a forecast error gives, each with its probability. One holds for a whole period. */
export function forecastsOf(spread: number): { factor: number; probability: number }[] {
  if (spread === 0) return [{ factor: 1, probability: 1 }];
  return FORECAST_STEPS.map((probability, i) => ({ factor: 1 + (i - 3) * spread, probability }));
}

/** The hour and forecast with the least reserve. Undefined when that is the peak itself. */
export function mostStressed({ network, period }: Pick<System, "network" | "period">): Conditions | undefined {
  const { hours, duration, spread } = period;
  const forecast = 1 + 3 * spread;
  const peak = sum(network.load);
  const reserveAt = (hour: number): number => {
    const { load, level = 1, output } = conditionsAt({ network, period }, hour);
    const capacity = output ? sum(network.generators, (unit, i) => unit.capacity * output[i]) : 0;
    return capacity - level * (load ? sum(Array.from(load)) : peak);
  };
  const { level = 1, ...others } = conditionsAt(
    { network, period },
    isHourly(period) ? minIndex(range(hours), reserveAt) : 0,
  );
  const top = forecast * (max(duration ?? [], ([, factor]) => factor) ?? level);
  return top === 1 && isUniform(period) ? undefined : { ...others, level: top };
}
