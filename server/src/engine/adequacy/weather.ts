// Adequacy under two-state weather: the usual solved states, weighed by the joint probability of their branches.
import { range, sum } from "d3-array";
import { StudyError } from "../../model/diagnostic";
import type { Weather } from "../../model/weather";
import {
  ADVERSE,
  changeRatesOf,
  feelsWeather,
  NORMAL,
  weatherRatesOf,
  type WeatherRates,
} from "../probability/weather";
import { jointLawOf, type JointLaw } from "../probability/weather-joint";
import type { Accuracy } from "../chronology/effort";
import type { System } from "../system/system";
import type { Request } from "../estimation/request";
import { byFailure, byRepair, givenDown, likelihoodOf, oddsOf, type Likelihood } from "../probability/likelihood";

/** Surges cover adverse spells of up to this many times the mean length. */
const LONGEST_SPELL = 6;
/** The step between surges in the square root of the number of branches down. It is about two standard deviations. */
const SURGE_SPACING = 1.2;
/** The log of the largest ratio of probabilities that arithmetic can hold, with room to spare. */
const MAX_LOG_RATIO = 500;

/** The places of the companions. The replicates follow, if the joint law is not exact. */
export const WITHOUT_WEATHER = 0;
export const TAKEN_OUT = 1;
export const FIRST_REPLICATE = 2;

interface Exposure {
  system: System;
  /** Each outage's place among the branches, or -1 where weather does not act. */
  places: Int32Array;
  branches: WeatherRates[];
  law: JointLaw;
}

/**
 * A branch's slope is the harm that its being out does. Usually that is taken over the times when it is out, which
 * tells what is saved if it never fails. With `takenOut` it is over all times, in which the weather is milder.
 */
function likelihoodUnder({ system, places, branches, law }: Exposure, estimate: number, takenOut = false): Likelihood {
  const independent = likelihoodOf(system.outages);
  const unavailability = system.outages.map((outage, i) => law.unavailability[places[i]] ?? outage.unavailability);
  const joint = (down: Int32Array, multipliers: Float64Array): number => {
    const exposed = [...down].filter((outage) => places[outage] >= 0);
    const state = exposed.map((outage) => places[outage]);
    const [normal, adverse] = law.ratios(state)[estimate];
    const ratio = normal + adverse;
    if (ratio === 0) return 0;
    exposed.forEach((outage, i) => {
      const { failure, repair } = branches[state[i]];
      const before = law.ratios(state.toSpliced(i, 1))[estimate];
      const scale = 1 / (oddsOf(unavailability[outage]) * ratio);
      multipliers[byFailure(outage)] = scale * (before[NORMAL] * failure[NORMAL] + before[ADVERSE] * failure[ADVERSE]);
      multipliers[byRepair(outage)] = (normal * repair[NORMAL] + adverse * repair[ADVERSE]) / ratio;
      if (takenOut) multipliers[givenDown(outage)] = 1 + scale * (before[NORMAL] + before[ADVERSE]);
    });
    return ratio;
  };
  return { ...independent, unavailability, joint };
}

/** Unavailabilities at the end of adverse spells of rising length. */
function surgesOf({ places, branches, law }: Exposure, weather: Weather): number[][] {
  const years = LONGEST_SPELL / changeRatesOf(weather)[ADVERSE];
  const worst = branches.map(({ failure, repair }, i) => {
    const pace = failure[ADVERSE] + repair[ADVERSE];
    return law.unavailability[i] + (pace && (failure[ADVERSE] / pace) * -Math.expm1(-pace * years));
  });
  if (sum(worst, (chance, i) => chance * Math.log(chance / law.unavailability[i])) > MAX_LOG_RATIO) {
    throw new StudyError(
      `A long adverse spell takes out about ${Math.round(sum(worst))} branches at once, too many to weigh state by state. Use "method: sequential".`,
    );
  }
  const count = Math.ceil(Math.sqrt(sum(worst)) / SURGE_SPACING);
  return range(1, count + 1).map((step) =>
    Array.from(places, (place) => Math.min((worst[place] ?? 0) * (step / count) ** 2, 0.5)),
  );
}

/** What to ask of `assess`. Undefined when the weather acts on nothing in this system. */
export function weatherRequest(
  system: System,
  weather: Weather | undefined,
  accuracy: Accuracy,
): Pick<Request, "likelihoods" | "companions" | "guesses" | "dependent"> | undefined {
  const exposed = [...system.outages.keys()].filter((outage) => feelsWeather(system.outages[outage]));
  if (!weather || !exposed.length) return undefined;
  const places = new Int32Array(system.outages.length).fill(-1);
  exposed.forEach((outage, place) => (places[outage] = place));
  const branches = exposed.map((outage) => weatherRatesOf(system.outages[outage], weather));
  const law = jointLawOf(branches, weather, accuracy);
  const exposure = { system, places, branches, law };
  return {
    likelihoods: [likelihoodUnder(exposure, 0)],
    companions: [
      likelihoodOf(system.outages),
      likelihoodUnder(exposure, 0, true),
      ...range(1, law.replicates + 1).map((replicate) => likelihoodUnder(exposure, replicate)),
    ],
    dependent: exposed,
    guesses: surgesOf(exposure, weather),
  };
}
