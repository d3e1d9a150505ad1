// How a factor on every load is distributed over the period, forecast error included.
import { bisectRight, cross, extent, sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import { dailyPeaks, forecastsOf } from "./period";
import type { Period, System } from "./system";
import { lengthOf, yearsIn, type Year } from "./years";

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

/** The part that some years have of the period's levels. */
function hourlyLevels(period: Period, years: Year[], peaks: Uint8Array): Levels {
  const { levels = Float64Array.of(1), spread } = period;
  const forecasts = forecastsOf(spread);
  const length = period.levels ? lengthOf(period) : 1;
  const passes = cross(forecasts, years, ({ factor, probability }, { weight, start, hours }) => ({
    start,
    chance: probability * weight,
    series: levels.slice(start, start + hours).map((level) => level * factor),
  }));
  const sorted = Float64Array.from(passes.flatMap(({ series }) => [...series])).sort();
  const rank = (level: number): number => (level === Infinity ? sorted.length : bisectRight(sorted, level));
  // Each holds, at a rank, its sum over the levels from that rank up.
  const [shares, firstMoments, days, rises] = [0, 0, 0, 0].map(() => new Float64Array(sorted.length + 1));
  for (const { start, chance, series } of passes) {
    const share = chance / length;
    let before = rank(series[series.length - 1]) - 1;
    series.forEach((level, hour) => {
      const at = rank(level) - 1;
      shares[at] += share;
      firstMoments[at] += share * level;
      days[at] += chance * peaks[start + hour];
      if (at > before) {
        rises[at] += share * HOURS_PER_YEAR;
        rises[before] -= share * HOURS_PER_YEAR;
      }
      before = at;
    });
  }
  for (const sums of [shares, firstMoments, days, rises]) for (let at = sorted.length; at--;) sums[at] += sums[at + 1];

  const countEntries = (spans: readonly Span[], series: Float64Array): number => {
    const isIn = (level: number): boolean => spans.some(([low, high]) => level > low && level <= high);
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
        : (HOURS_PER_YEAR / length) * sum(passes, ({ chance, series }) => chance * countEntries(spans, series)),
    rank,
  };
}

/** Every stage of a run asks again, and sorting a year takes some milliseconds. */
const known = new WeakMap<Period, Levels & { byYear: Levels[] }>();

/** For a period in which every load follows one factor. `byYear` has each weather year's part of them. */
export function levelsOf({ period }: System): Levels & { byYear: Levels[] } {
  const { duration, levels = [1], spread, years = [] } = period;
  let found = known.get(period);
  if (found) return found;
  const peaks = dailyPeaks(period, levels);
  found = {
    ...(duration ? durationLevels(duration, spread) : hourlyLevels(period, yearsIn(period), peaks)),
    byYear: years.map((year) => hourlyLevels(period, [year], peaks)),
  };
  known.set(period, found);
  return found;
}
