// The loads and outputs in each hour of a study's period.
import { group, max, minIndex, range, sum } from "d3-array";
import type { Conditions, Network } from "./network";
import { placeAt, type Year } from "./years";

/** How loads and outputs change. Every hourly series is `hours` long and holds factors on the peak. */
export interface Period {
  hours: number;
  /** Hourly, common to all buses. */
  levels?: Float64Array;
  /** Hourly, by bus, in place of `levels`. A bus without a series stays at its peak. */
  busLevels?: (Float64Array | undefined)[];
  /** Hourly, by generator. */
  outputs?: (Float64Array | undefined)[];
  /** The hours at which calendar days start. Without them, every 24th. */
  dayStarts?: number[];
  duration?: [share: number, factor: number][];
  spread: number;
  /** In order from hour 0: the elements that are out by plan from each start until the next. Absent when none ever is. */
  maintenance?: { start: number; out: number[] }[];
  /** The weather years that it is made of. Each starts a stretch of `maintenance`. */
  years?: Year[];
}

/** What the loads and outputs of an hour follow from. */
type Loaded = { network: Network; period: Period };

/** The usual seven steps, one standard deviation apart, that stand for a normal error in the load forecast. */
const FORECAST_STEPS = [0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006];

/** Whether one factor on every load describes each hour. */
export function isUniform({ busLevels, outputs, maintenance }: Period): boolean {
  return !busLevels && !outputs && !maintenance;
}

export function isHourly(period: Period): boolean {
  return period.levels !== undefined || !isUniform(period);
}

/** Whether the peak holds throughout. */
export function isConstant(period: Period): boolean {
  return !isHourly(period) && !period.duration && !period.spread;
}

/** Gives each peak times its series in an hour, in one array that it uses again. Each series is read once. */
function readerOf(peaks: readonly number[], all: (Float64Array | undefined)[]): (hour: number) => Float64Array {
  const values = new Float64Array(peaks);
  const places = [...peaks.keys()].filter((place) => all[place]);
  const series = [...new Set(all)].filter((one) => one !== undefined);
  const sources = places.map((place) => series.indexOf(all[place] as Float64Array));
  const factors = new Float64Array(series.length);
  let last = -1;
  return (hour) => {
    if (hour === last) return values;
    last = hour;
    // A loop of its own lets these reads, which mostly miss the processor's cache, overlap.
    for (let i = 0; i < series.length; i++) factors[i] = series[i][hour];
    for (let i = 0; i < places.length; i++) values[places[i]] = peaks[places[i]] * factors[sources[i]];
    return values;
  };
}

/** For many hours in turn, each with a forecast error. The conditions hold only until the next call. */
export function conditionsReader({ network, period }: Loaded): (hour: number, forecast: number) => Conditions {
  const { levels, busLevels, outputs, maintenance } = period;
  const loadAt = busLevels && readerOf(network.load, busLevels);
  const outputAt =
    outputs &&
    readerOf(
      outputs.map(() => 1),
      outputs,
    );
  return (hour, forecast) => ({
    level: forecast * (levels?.[hour] ?? 1),
    load: loadAt?.(hour),
    output: outputAt?.(hour),
    planned: maintenance?.[placeAt(maintenance, hour)].out,
  });
}

export function conditionsAt({ network, period }: Loaded, hour: number): Conditions {
  const { levels, busLevels, outputs, maintenance } = period;
  return {
    level: levels?.[hour] ?? 1,
    load: busLevels && new Float64Array(network.load.map((peak, bus) => peak * (busLevels[bus]?.[hour] ?? 1))),
    output: outputs && new Float64Array(outputs.map((series) => series?.[hour] ?? 1)),
    planned: maintenance?.[placeAt(maintenance, hour)].out,
  };
}

/** Each hour's day, counted from 0. */
export function daysOf({ hours, dayStarts = range(0, hours, 24) }: Period): Int32Array {
  const days = new Int32Array(hours);
  dayStarts.forEach((start, day) => days.fill(day, start, dayStarts.at(day + 1)));
  return days;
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

/** Each peak times its series, added up in each hour. */
function totalsOf(
  period: Period,
  peaks: number[],
  seriesOf: (place: number) => Float64Array | undefined,
): Float64Array {
  const totals = new Float64Array(isHourly(period) ? period.hours : 1);
  for (const [series, places] of group(peaks.keys(), seriesOf)) {
    const peak = sum(places, (place) => peaks[place]);
    for (let hour = 0; hour < totals.length; hour++) totals[hour] += series ? peak * series[hour] : peak;
  }
  return totals;
}

/** Works a figure out once for a period and its network. */
export function kept<Figure>(find: (system: Loaded) => Figure): (system: Loaded) => Figure {
  const known = new WeakMap<Period, { network: Network; figure: Figure }>();
  return ({ network, period }) => {
    let entry = known.get(period);
    if (entry?.network !== network) known.set(period, (entry = { network, figure: find({ network, period }) }));
    return entry.figure;
  };
}

/** MW in each hour, before any forecast error. */
export const totalLoadsOf = kept(({ network, period }) =>
  totalsOf(period, network.load, (bus) => period.busLevels?.[bus] ?? period.levels),
);

/** The MW that the units can give in each hour, with none out but for maintenance. */
export const suppliesOf = kept(({ network: { generators }, period }) => {
  const capacities = generators.map(({ capacity }) => capacity);
  const supplies = totalsOf(period, capacities, (unit) => period.outputs?.[unit]);
  period.maintenance?.forEach(({ start, out }, i, all) => {
    const end = all.at(i + 1)?.start ?? period.hours;
    for (const unit of out.filter((element) => element < generators.length)) {
      for (let hour = start; hour < end; hour++)
        supplies[hour] -= capacities[unit] * (period.outputs?.[unit]?.[hour] ?? 1);
    }
  });
  return supplies;
});

/** The MW of capacity beyond the load in each hour, with no forced outage. */
export const reservesOf = kept((system) => {
  const loads = totalLoadsOf(system);
  return suppliesOf(system).map((supply, hour) => supply - loads[hour]);
});

/** An hour under its highest forecast, or the top of a duration curve. */
export function stressedAt(system: Loaded, hour: number): Conditions {
  const { duration = [], spread } = system.period;
  const { level = 1, ...others } = conditionsAt(system, hour);
  return { ...others, level: (1 + 3 * spread) * (max(duration, ([, factor]) => factor) ?? level) };
}

/** The hour and forecast with the least reserve. Undefined when that is the peak itself. */
export const mostStressed = kept((system): Conditions | undefined => {
  const conditions = stressedAt(system, minIndex(reservesOf(system)));
  return conditions.level === 1 && isUniform(system.period) ? undefined : conditions;
});

/** MW by bus, before any forecast error. 0 for a bus that only supplies. */
export const highestLoads = kept(({ network, period: { levels, busLevels } }) => {
  const highest = new Map([...new Set([levels, ...(busLevels ?? [])])].map((series) => [series, max(series ?? [])]));
  return network.load.map((peak, bus) => Math.max(peak, 0) * (highest.get(busLevels?.[bus] ?? levels) ?? 1));
});
