// The probability that exactly some exposed branches are down, and all the others up.
import { range, sum } from "d3-array";
import type { Weather } from "../../model/weather";
import { BoundedCache } from "../numerics/bounded-cache";
import type { Accuracy } from "../chronology/effort";
import { REPLICATES } from "../numerics/statistics/replicates";
import { allDownAmong, chainOf, type ByWeather, type WeatherRates } from "./weather";
import { COARSE, FINE, historiesOf, type Scenario } from "./weather-histories";

const MAX_CHAIN_BRANCHES = 14;
const CACHE_MEGABYTES = 48;
/** The finer lattice of histories is worth its time below this tolerance, and costs little with so few kinds. */
const FINE_TOLERANCE = 0.005;
const FEW_KINDS = 4;

export interface JointLaw {
  /** Each branch's long-run probability of being down. It is exact. */
  unavailability: number[];
  /** How many replicates follow the best estimate. 0 when that is exact. */
  replicates: number;
  /**
   * The probability of a state together with each weather, over that of the state if branches were independent:
   * first the best estimate, then each replicate's.
   */
  ratios: (down: readonly number[]) => ByWeather[];
}

const oddsOf = (probability: number): number => probability / (1 - probability);

function byChain(branches: readonly WeatherRates[], weather: Weather, means: number[]): JointLaw["ratios"] {
  const allUp = means.reduce((product, mean) => product * (1 - mean), 1);
  const chain = chainOf(branches, weather);
  return (down) => {
    const independent = down.reduce((product, branch) => product * oddsOf(means[branch]), allUp);
    const [normal, adverse] = chain[sum(down, (branch) => 1 << branch)];
    return [[normal / independent, adverse / independent]];
  };
}

/** Branches with the same rates, which can stand in for each other. */
interface Kind {
  rates: WeatherRates;
  mean: number;
  count: number;
}

function overScenarios(scenarios: Scenario[], kinds: Kind[]): (down: readonly number[]) => ByWeather {
  const allUp = Float64Array.from(scenarios, ({ weight, unavailability }) => {
    const logRatio = sum(kinds, ({ mean, count }, kind) => count * Math.log((1 - unavailability[kind]) / (1 - mean)));
    return weight * Math.exp(logRatio);
  });
  const odds = kinds.map(({ mean }, kind) =>
    Float64Array.from(scenarios, ({ unavailability }) => oddsOf(unavailability[kind]) / oddsOf(mean)),
  );
  const spells = Uint8Array.from(scenarios, ({ spell }) => spell);
  const terms = new Float64Array(scenarios.length);
  return (down) => {
    terms.set(allUp);
    for (const kind of down) {
      const factors = odds[kind];
      for (let i = 0; i < terms.length; i++) terms[i] *= factors[i];
    }
    const ratios: ByWeather = [0, 0];
    for (let i = 0; i < terms.length; i++) ratios[spells[i]] += terms[i];
    return ratios;
  };
}

function byHistories(
  branches: readonly WeatherRates[],
  weather: Weather,
  means: number[],
  { tolerance, seed }: Accuracy,
): JointLaw["ratios"] {
  const kinds: Kind[] = [];
  const numbers = new Map<string, number>();
  const kindOf = branches.map((rates, branch) => {
    const key = JSON.stringify(rates);
    const kind = numbers.get(key) ?? kinds.push({ rates, mean: means[branch], count: 0 }) - 1;
    numbers.set(key, kind);
    kinds[kind].count++;
    return kind;
  });
  const lattice = tolerance < FINE_TOLERANCE || kinds.length <= FEW_KINDS ? FINE : COARSE;
  const rates = kinds.map((kind) => kind.rates);
  const replicates = range(REPLICATES).map((replicate) =>
    overScenarios(historiesOf(rates, weather, lattice, [seed, replicate]), kinds),
  );
  const known = new BoundedCache<string, ByWeather[]>(CACHE_MEGABYTES, (ratios) => 200 + 64 * ratios.length);

  const estimate = (down: number[]): ByWeather[] => {
    const each = replicates.map((ratiosOf) => ratiosOf(down));
    const meanIn = (spell: number): number => sum(each, (ratios) => ratios[spell]) / REPLICATES;
    return [[meanIn(0), meanIn(1)], ...each];
  };
  return (down) => {
    const kindsDown = down.map((branch) => kindOf[branch]).sort((a, b) => a - b);
    const key = kindsDown.join();
    return known.get(key) ?? known.set(key, estimate(kindsDown));
  };
}

/** Exact, from the whole chain, for a few branches. For more, a mean over the weather's histories. */
export function jointLawOf(branches: readonly WeatherRates[], weather: Weather, accuracy: Accuracy): JointLaw {
  const allDown = allDownAmong(branches, weather);
  const unavailability = branches.map((_, branch) => sum(allDown([branch])));
  return branches.length <= MAX_CHAIN_BRANCHES
    ? { unavailability, replicates: 0, ratios: byChain(branches, weather, unavailability) }
    : { unavailability, replicates: REPLICATES, ratios: byHistories(branches, weather, unavailability, accuracy) };
}
