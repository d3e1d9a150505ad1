// The period as moments, each with its conditions, for when a state cannot be solved for all of them at once.
import { bisectRight, cross, cumsum, rank, sum } from "d3-array";
import { stretchesOf } from "../system/load-levels";
import type { Conditions } from "../system/network";
import { conditionsAt, forecastsOf, isHourly, reservesOf } from "../system/period";
import type { System } from "../system/system";
import { lengthOf, yearsIn } from "../system/years";

export interface Moments {
  /** Each one's share of the time. None where they are a continuum, so that a state can only be drawn. */
  shares: readonly number[];
  /** From a uniform number: a moment, and its likelihood ratio. */
  draw(uniform: number): { moment: number; ratio: number };
  conditions(moment: number): Conditions;
}

/** The share of the draws that favours the hours with the least reserve. No likelihood ratio then exceeds 2. */
export const STRESSED_SHARE = 0.5;

export const WHOLE_PERIOD: Moments = { shares: [1], draw: () => ({ moment: 0, ratio: 1 }), conditions: () => ({}) };

/** A moment is a share of the way through a duration curve's stretches, forecast after forecast. */
function durationMoments(duration: [number, number][], spread: number): Moments {
  const stretches = forecastsOf(spread).flatMap(({ factor, probability }) =>
    stretchesOf(duration, factor).map((stretch) => ({ ...stretch, share: probability * stretch.share })),
  );
  const ends = cumsum(stretches, ({ share }) => share);
  return {
    shares: [],
    draw: (moment) => ({ moment, ratio: 1 }),
    conditions(moment) {
      const at = bisectRight(ends, moment, 0, ends.length - 1);
      const { share, low, high } = stretches[at];
      return { level: high - ((high - low) * (ends[at] - moment)) / share };
    },
  };
}

/** Without a duration curve, a moment is an hour of a forecast: `forecast × hours + hour`. */
export function momentsOf(system: System): Moments {
  const { period } = system;
  if (period.duration) return durationMoments(period.duration, period.spread);
  const hours = isHourly(period) ? period.hours : 1;
  const forecasts = forecastsOf(period.spread);
  const length = isHourly(period) ? lengthOf(period) : 1;
  const shares = cross(forecasts, yearsIn(period)).flatMap(([{ probability }, year]) =>
    Array<number>(Math.min(year.hours, hours)).fill((probability * year.weight) / length),
  );
  // By Zipf's law, each tenfold range of ranks gets as many draws, wherever the risk turns out to end.
  const ranks = rank(reservesOf(system));
  const stresses = shares.map((share, moment) => share / (ranks[moment % hours] + Math.cbrt(hours)));
  const total = sum(stresses);
  const chances = shares.map((share, i) => (1 - STRESSED_SHARE) * share + (STRESSED_SHARE * stresses[i]) / total);
  const ends = cumsum(chances);
  return {
    shares,
    draw(uniform) {
      const moment = bisectRight(ends, uniform, 0, ends.length - 1);
      return { moment, ratio: shares[moment] / chances[moment] };
    },
    conditions(moment) {
      const { level = 1, ...others } = conditionsAt(system, moment % hours);
      return { ...others, level: level * forecasts[Math.floor(moment / hours)].factor };
    },
  };
}
