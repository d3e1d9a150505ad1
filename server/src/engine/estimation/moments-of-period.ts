// The period as moments, each with its conditions, for when a state cannot be solved for all of them at once.
import { bisectLeft, bisectRight, cross, cumsum, range, sum } from "d3-array";
import { stretchesOf } from "../system/load-levels";
import type { Conditions } from "../system/network";
import { conditionsReader, forecastsOf, isHourly, kept, reservesOf, totalLoadsOf } from "../system/period";
import type { System } from "../system/system";
import { lengthOf, yearsIn } from "../system/years";

export interface Moments {
  /** Each one's share of the time. None where they are a continuum, so that a state can only be drawn. */
  shares: readonly number[];
  /** Returns a function from a uniform number to a moment and its likelihood ratio. `focus` is from `focusOf`. */
  drawer(focus?: readonly number[]): (uniform: number) => { moment: number; ratio: number };
  /** They hold only until the next call. */
  conditions(moment: number): Conditions;
}

/** The share of the draws that favours the hours with the least reserve. No likelihood ratio then exceeds 2. */
export const STRESSED_SHARE = 0.5;
/** The share of those that stays spread over all bands, whatever a pilot saw. */
const KEPT_EVEN = 0.2;

export const WHOLE_PERIOD: Moments = {
  shares: [1],
  drawer: () => () => ({ moment: 0, ratio: 1 }),
  conditions: () => ({}),
};

/** A moment is a share of the way through a duration curve's stretches, forecast after forecast. */
function durationMoments(duration: [number, number][], spread: number): Moments {
  const stretches = forecastsOf(spread).flatMap(({ factor, probability }) =>
    stretchesOf(duration, factor).map((stretch) => ({ ...stretch, share: probability * stretch.share })),
  );
  const ends = cumsum(stretches, ({ share }) => share);
  return {
    shares: [],
    drawer: () => (moment) => ({ moment, ratio: 1 }),
    conditions(moment) {
      const at = bisectRight(ends, moment, 0, ends.length - 1);
      const { share, low, high } = stretches[at];
      return { level: high - ((high - low) * (ends[at] - moment)) / share };
    },
  };
}

/** The most stressed band has about this many moments, and each later one as many as all before it. */
const FIRST_BAND = 8;

/** Moments in bands of rising reserve. */
interface Bands {
  shares: number[];
  bandOf: Uint8Array;
  /** The moments, band after band. */
  order: Int32Array;
  /** By band: its share of the time. */
  totals: number[];
}

/** Without a duration curve, a moment is an hour of a forecast: `forecast × hours + hour`. */
const bandsOf = kept((system): Bands => {
  const { period } = system;
  const [reserves, loads] = [reservesOf(system), totalLoadsOf(system)];
  const hours = reserves.length;
  const forecasts = forecastsOf(period.spread);
  const length = isHourly(period) ? lengthOf(period) : 1;
  const shares = cross(forecasts, yearsIn(period)).flatMap(([{ probability }, year]) =>
    Array<number>(Math.min(year.hours, hours)).fill((probability * year.weight) / length),
  );
  const margins = new Float64Array(shares.length).map(
    (_, moment) =>
      reserves[moment % hours] - (forecasts[Math.floor(moment / hours)].factor - 1) * loads[moment % hours],
  );
  const sorted = margins.toSorted();
  const edges = new Set<number>();
  for (let count = Math.min(FIRST_BAND, Math.ceil(hours / 16)); count < sorted.length; count *= 2)
    edges.add(sorted[count - 1]);
  const tops = [...edges].filter((edge) => edge < sorted[sorted.length - 1]);
  const bandOf = new Uint8Array(margins.map((margin) => bisectLeft(tops, margin)));
  const members = range(tops.length + 1).map((): number[] => []);
  bandOf.forEach((band, moment) => members[band].push(moment));
  const totals = members.map((moments) => sum(moments, (moment) => shares[moment]));
  return { shares, bandOf, order: new Int32Array(members.flat()), totals };
});

/** By band: its share of all the draws. */
function chancesOf({ totals }: Bands, focus?: readonly number[]): number[] {
  // By Zipf's law, each band gets as many draws, wherever the risk turns out to end.
  const even = 1 / totals.length;
  return totals.map(
    (total, band) =>
      (1 - STRESSED_SHARE) * total + STRESSED_SHARE * (focus ? KEPT_EVEN * even + (1 - KEPT_EVEN) * focus[band] : even),
  );
}

/**
 * How to share the stressed draws among the bands, from a pilot's scores s = W |y| and the chances q that it had.
 * The variance is least with Neyman's allocation, q' ∝ √(q Σ s²). Undefined where there is nothing to go by.
 */
export function focusOf(
  system: System,
  draws: readonly { moment: number; score: number }[],
  before?: readonly number[],
): number[] | undefined {
  if (system.period.duration || !draws.length) return undefined;
  const bands = bandsOf(system);
  const squares = bands.totals.map(() => 0);
  for (const { moment, score } of draws) squares[bands.bandOf[moment]] += score ** 2;
  const roots = chancesOf(bands, before).map((chance, band) => Math.sqrt(chance * squares[band]));
  // A pilot is small, so what earlier ones saw keeps half of the weight.
  return roots.map((root, band) => (root / sum(roots) + (before?.[band] ?? 1 / roots.length)) / 2);
}

export function momentsOf(system: System): Moments {
  const { period } = system;
  if (period.duration) return durationMoments(period.duration, period.spread);
  const bands = bandsOf(system);
  const { shares, bandOf, order, totals } = bands;
  const forecasts = forecastsOf(period.spread);
  const hours = shares.length / forecasts.length;
  const read = conditionsReader(system);
  return {
    shares,
    drawer(focus) {
      const ratios = chancesOf(bands, focus).map((chance, band) => totals[band] / chance);
      // In order of stress, so that two systems that differ little draw like hours.
      const ends = cumsum(order, (moment) => shares[moment] / ratios[bandOf[moment]]);
      return (uniform) => {
        const moment = order[bisectRight(ends, uniform, 0, ends.length - 1)];
        return { moment, ratio: ratios[bandOf[moment]] };
      };
    },
    conditions: (moment) => read(moment % hours, forecasts[Math.floor(moment / hours)].factor),
  };
}
