// How a factor on every load is distributed over the period, forecast error included.
import { bisectRight, extent, sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import { dailyPeaks, forecastsOf } from "./period";
import type { System } from "./system";

/** The levels above `low`, up to and including `high`. */
export type Span = [low: number, high: number];

export interface Levels {
  bottom: number;
  top: number;
  /** The share of time above a level. */
  share(level: number): number;
  /** The mean level over that time, times its share. */
  firstMoment(level: number): number;
  /** The days whose peak is above a level. */
  days(level: number): number;
  /** How often in a year the level enters any of these spans. */
  entries(spans: readonly Span[]): number;
  /** How many of the hours' levels, one for each forecast, are not above a level. */
  rank(level: number): number;
}

/** A stretch of time in which the level runs straight from `low` to `high`, in either direction. */
export interface Stretch {
  share: number;
  low: number;
  high: number;
}

export function stretchesOf(duration: [number, number][], factor: number): Stretch[] {
  return duration.slice(1).map(([end, level], i) => {
    const [start, before] = duration[i];
    return { share: end - start, low: factor * Math.min(before, level), high: factor * Math.max(before, level) };
  });
}

function durationLevels(duration: [number, number][], spread: number): Levels {
  const stretches = forecastsOf(spread).flatMap(({ factor, probability }) =>
    stretchesOf(duration, factor).map((stretch) => ({ ...stretch, share: probability * stretch.share })),
  );
  const above = ({ share, low, high }: Stretch, level: number): number =>
    level >= high ? 0 : level < low ? share : (share * (high - level)) / (high - low);
  const [bottom = 0, top = 0] = extent(stretches.flatMap(({ low, high }) => [low, high]));
  return {
    bottom,
    top,
    share: (level) => sum(stretches, (stretch) => above(stretch, level)),
    firstMoment: (level) =>
      sum(stretches, (stretch) => (above(stretch, level) * (Math.max(stretch.low, level) + stretch.high)) / 2),
    // The curve has no order in time.
    days: () => 0,
    entries: () => 0,
    rank: () => 0,
  };
}

function hourlyLevels(series: readonly number[], spread: number, peaks: Uint8Array): Levels {
  const forecasts = forecastsOf(spread);
  const sorted = Float64Array.from(forecasts.flatMap(({ factor }) => series.map((level) => level * factor))).sort();
  const rank = (level: number): number => (level === Infinity ? sorted.length : bisectRight(sorted, level));
  // Each holds, at a rank, its sum over the levels from that rank up.
  const [shares, firstMoments, days, rises] = [0, 0, 0, 0].map(() => new Float64Array(sorted.length + 1));
  for (const { factor, probability } of forecasts) {
    const share = probability / series.length;
    let before = rank(series[series.length - 1] * factor) - 1;
    series.forEach((level, hour) => {
      const at = rank(level * factor) - 1;
      shares[at] += share;
      firstMoments[at] += share * level * factor;
      days[at] += probability * peaks[hour];
      if (at > before) {
        rises[at] += share * HOURS_PER_YEAR;
        rises[before] -= share * HOURS_PER_YEAR;
      }
      before = at;
    });
  }
  for (const sums of [shares, firstMoments, days, rises]) for (let at = sorted.length; at--;) sums[at] += sums[at + 1];

  const countEntries = (spans: readonly Span[], factor: number): number => {
    const isIn = (level: number): boolean =>
      spans.some(([low, high]) => level * factor > low && level * factor <= high);
    return series.filter((level, hour) => isIn(level) && !isIn(series.at(hour - 1) as number)).length;
  };
  return {
    bottom: sorted[0],
    top: sorted[sorted.length - 1],
    share: (level) => shares[rank(level)],
    firstMoment: (level) => firstMoments[rank(level)],
    days: (level) => days[rank(level)],
    entries: (spans) =>
      spans[0][1] === Infinity
        ? rises[rank(spans[0][0])]
        : (HOURS_PER_YEAR / series.length) *
          sum(forecasts, ({ factor, probability }) => probability * countEntries(spans, factor)),
    rank,
  };
}

/** Every stage of a run asks again, and sorting a year takes some milliseconds. */
const known = new WeakMap<System["period"], Levels>();

/** For a period in which every load follows one factor. */
export function levelsOf({ period }: System): Levels {
  const { duration, levels = [1], spread } = period;
  const found =
    known.get(period) ??
    (duration ? durationLevels(duration, spread) : hourlyLevels([...levels], spread, dailyPeaks(period, levels)));
  known.set(period, found);
  return found;
}
