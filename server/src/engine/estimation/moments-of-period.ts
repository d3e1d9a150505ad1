// The period as moments, each with its conditions, for when a state cannot be solved for all of them at once.
import { bisectRight, cumsum } from "d3-array";
import { stretchesOf } from "../system/load-levels";
import type { Conditions } from "../system/network";
import { conditionsReader, forecastsOf } from "../system/period";
import type { System } from "../system/system";
import { drawerOf, sharesOf, type Focus } from "./strata-of-hours";

export interface Moments {
  /** Each one's share of the time. None where they are a continuum, so that a state can only be drawn. */
  shares: readonly number[];
  /** Returns a function from a uniform number to a moment and its likelihood ratio. */
  drawer(focus?: Focus): (uniform: number) => { moment: number; ratio: number };
  /** They hold only until the next call. */
  conditions(moment: number): Conditions;
}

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

/** Without a duration curve, a moment is an hour of a forecast. */
export function momentsOf(system: System): Moments {
  const { period } = system;
  if (period.duration) return durationMoments(period.duration, period.spread);
  const shares = sharesOf(system);
  const forecasts = forecastsOf(period.spread);
  const hours = shares.length / forecasts.length;
  const read = conditionsReader(system);
  return {
    shares,
    drawer: (focus) => drawerOf(system, focus),
    conditions: (moment) => read(moment % hours, forecasts[Math.floor(moment / hours)].factor),
  };
}
