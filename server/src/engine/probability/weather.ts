// Two-state weather as a Markov chain, shared by the exposed branches.
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Weather } from "../../model/weather";
import { SetIndex } from "../numerics/set-index";
import type { Outage } from "../system/system";
import type { Rates } from "./outage";

export type ByWeather = [normal: number, adverse: number];

export const NORMAL = 0;
export const ADVERSE = 1;

/** A branch's rates a year in each weather. */
export interface WeatherRates {
  failure: ByWeather;
  repair: ByWeather;
}

/** Whether two-state weather acts on an outage. It leaves units and common causes alone. */
export function feelsWeather({ kind, exposed, unavailability }: Outage): boolean {
  return kind === "branch" && exposed && unavailability > 0;
}

/** The long-run share of time in each weather. */
export function sharesOf({ normalDuration, adverseDuration }: Weather): ByWeather {
  const cycle = normalDuration + adverseDuration;
  return [normalDuration / cycle, adverseDuration / cycle];
}

/** The rate a year at which a spell of each weather ends. */
export function changeRatesOf({ normalDuration, adverseDuration }: Weather): ByWeather {
  return [HOURS_PER_YEAR / normalDuration, HOURS_PER_YEAR / adverseDuration];
}

/** Splits an exposed branch's failure rate so that its mean over time stays as given. */
export function weatherRatesOf({ failureRate, repairRate }: Rates, weather: Weather): WeatherRates {
  const [normal, adverse] = sharesOf(weather);
  return {
    failure: [(failureRate * (1 - weather.adverseShare)) / normal, (failureRate * weather.adverseShare) / adverse],
    repair: [repairRate, weather.repairInAdverse ? repairRate : 0],
  };
}

/**
 * The long-run probability that some branches are all down, together with each weather, whatever the other
 * branches do. `without(i)` gives the same for the set less its i-th branch: the balance of the whole chain,
 * summed over the other branches' states, leaves just two equations in those terms.
 */
export function allDown(
  branches: readonly WeatherRates[],
  weather: Weather,
  without: (i: number) => ArrayLike<number>,
): ByWeather {
  if (!branches.length) return sharesOf(weather);
  const inflow = [0, 0];
  const outflow = [0, 0];
  branches.forEach(({ failure, repair }, i) => {
    const others = without(i);
    for (let spell = NORMAL; spell <= ADVERSE; spell++) {
      inflow[spell] += failure[spell] * others[spell];
      outflow[spell] += failure[spell] + repair[spell];
    }
  });
  const [worsens, clears] = changeRatesOf(weather);
  const both = inflow[NORMAL] + inflow[ADVERSE];
  const determinant = outflow[NORMAL] * (outflow[ADVERSE] + clears) + outflow[ADVERSE] * worsens;
  return [
    (inflow[NORMAL] * outflow[ADVERSE] + clears * both) / determinant,
    (inflow[ADVERSE] * outflow[NORMAL] + worsens * both) / determinant,
  ];
}

/** `allDown` for sets of these branches, each set given in rising order. It remembers every set and subset. */
export function allDownAmong(
  branches: readonly WeatherRates[],
  weather: Weather,
): (set: readonly number[]) => ByWeather {
  const known = new SetIndex<ByWeather>();
  const solve = (set: readonly number[]): ByWeather => {
    const remembered = known.get(set);
    if (remembered) return remembered;
    const rates = set.map((branch) => branches[branch]);
    const solved = allDown(rates, weather, (i) => solve(set.toSpliced(i, 1)));
    known.set(set, solved);
    return solved;
  };
  return solve;
}

/** The whole chain of a few branches: by bit mask, the probability that exactly those are down in each weather. */
export function chainOf(branches: readonly WeatherRates[], weather: Weather): ByWeather[] {
  const states: ByWeather[] = [];
  for (let mask = 0; mask < 1 << branches.length; mask++) {
    const down = [...branches.keys()].filter((branch) => mask & (1 << branch));
    const rates = down.map((branch) => branches[branch]);
    states.push(allDown(rates, weather, (i) => states[mask - (1 << down[i])]));
  }
  // From "at least these are down" to "exactly these", one branch at a time.
  for (const branch of branches.keys()) {
    states.forEach((state, mask) => {
      if (mask & (1 << branch)) return;
      state[NORMAL] -= states[mask | (1 << branch)][NORMAL];
      state[ADVERSE] -= states[mask | (1 << branch)][ADVERSE];
    });
  }
  return states;
}
