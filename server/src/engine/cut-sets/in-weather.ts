// The Markov cut-set method: under shared weather, a set's exposed branches are one chain, never a product.
import { groups, range, sort, sum } from "d3-array";
import { within, type Estimate } from "../../model/result";
import type { Weather } from "../../model/weather";
import {
  ADVERSE,
  allDownAmong,
  chainOf,
  feelsWeather,
  NORMAL,
  weatherRatesOf,
  type ByWeather,
  type WeatherRates,
} from "../probability/weather";
import { COARSE, FINE, historiesOf } from "../probability/weather-histories";
import { DEFAULT_SEED } from "../numerics/statistics/random";
import { pooled, REPLICATES } from "../numerics/statistics/replicates";
import type { System } from "../system/system";
import { boundsFrom, boundsOf, type Bounds, type Occurrence } from "./bounds";
import { chancesOf, endingRateOf, endingRatesOf, probabilityOf, type EventSet } from "./events";
import { estimateOf, type Union } from "./union";

/** Up to these sizes, sums are exact. Beyond them they are means over the weather's histories. */
const MAX_CHAIN_BRANCHES = 16;
const MAX_CHAIN_STEPS = 2e8;
const MAX_PAIRED_SETS = 10_000;
const MAX_PAIRED_CHAINS = 600;
/** The most steps that a figure may take for the fine lattice to be worth its time. */
const MAX_FINE_STEPS = 2000;

type Figures = (chances: Float64Array, rates: Float64Array) => number[];

export class CutsInWeather {
  private readonly chances: Float64Array;
  private readonly rates: Float64Array;
  /** By event. It has holes where the weather does not act. */
  private readonly branches: WeatherRates[] = [];
  private readonly allDown: (branches: readonly number[]) => ByWeather;

  constructor(
    system: Pick<System, "outages">,
    private readonly weather: Weather,
  ) {
    this.chances = chancesOf(system);
    this.rates = endingRatesOf(system);
    system.outages.forEach((outage, event) => {
      if (feelsWeather(outage)) this.branches[event] = weatherRatesOf(outage, weather);
    });
    this.allDown = allDownAmong(this.branches, weather);
  }

  occurrence(set: EventSet): Occurrence {
    const { exposed, sheltered } = this.split(set);
    const chain = this.chainOccurrence(exposed);
    const others = probabilityOf(sheltered, this.chances);
    return {
      probability: others * chain.probability,
      frequency: others * (chain.frequency + chain.probability * endingRateOf(sheltered, this.rates)),
    };
  }

  bounds(sets: readonly EventSet[]): Bounds {
    const each = sets.map((set) => this.occurrence(set));
    const singles = { probability: sum(each, (one) => one.probability), frequency: sum(each, (one) => one.frequency) };
    return boundsFrom(singles, this.exactPairs(sets) ?? this.sampledPairs(sets));
  }

  union(sets: readonly EventSet[], union: Union): Estimate {
    const exposed = this.exposedIn(sets);
    if (exposed.length > MAX_CHAIN_BRANCHES || 2 ** exposed.length * union.size > MAX_CHAIN_STEPS) {
      const [middle, doubt] = this.overHistories(exposed, union.size, (chances) => {
        const { lower, upper } = union.probability(chances);
        return [(upper + lower) / 2, (upper - lower) / 2];
      });
      return within(middle.value, middle.error + Math.max(doubt.value, 0) + doubt.error, "confidence", 1);
    }
    const chances = this.chances.slice();
    const total = { lower: 0, upper: 0 };
    const chain = chainOf(
      exposed.map((event) => this.branches[event]),
      this.weather,
    );
    chain.forEach(([normal, adverse], mask) => {
      exposed.forEach((event, bit) => (chances[event] = (mask >> bit) & 1));
      const { lower, upper } = union.probability(chances);
      total.lower += (normal + adverse) * lower;
      total.upper += (normal + adverse) * upper;
    });
    return estimateOf(total);
  }

  private split({ events }: EventSet): { exposed: number[]; sheltered: EventSet } {
    return {
      exposed: events.filter((event) => event in this.branches),
      sheltered: { events: events.filter((event) => !(event in this.branches)) },
    };
  }

  private exposedIn(sets: readonly EventSet[]): number[] {
    return sort(new Set(sets.flatMap((set) => this.split(set).exposed)));
  }

  private chainOccurrence(exposed: readonly number[]): Occurrence {
    const down = this.allDown(exposed);
    const ending = (spell: number): number => down[spell] * sum(exposed, (event) => this.branches[event].repair[spell]);
    return { probability: down[NORMAL] + down[ADVERSE], frequency: ending(NORMAL) + ending(ADVERSE) };
  }

  /** Sets with the same exposed branches share their chains. Undefined when the pairs are too many. */
  private exactPairs(sets: readonly EventSet[]): Occurrence | undefined {
    if (sets.length > MAX_PAIRED_SETS) return undefined;
    const kinds = groups(
      sets.map((set) => this.split(set)),
      ({ exposed }) => exposed.join(),
    ).map(([, alike]) => ({
      exposed: alike[0].exposed,
      sheltered: alike.map(({ sheltered }) => sheltered),
    }));
    if (kinds.length > MAX_PAIRED_CHAINS) return undefined;

    const pairs = { probability: 0, frequency: 0 };
    kinds.forEach((first, i) => {
      for (const second of kinds.slice(i)) {
        const chain = this.chainOccurrence([...new Set([...first.exposed, ...second.exposed])].sort((a, b) => a - b));
        const others = this.independentPairs(first.sheltered, second.sheltered);
        pairs.probability += chain.probability * others.probability;
        pairs.frequency += chain.frequency * others.probability + chain.probability * others.frequency;
      }
    });
    return pairs;
  }

  /** Sums over pairs with a set from each list. If the lists are the same, each pair counts once. */
  private independentPairs(firsts: EventSet[], seconds: EventSet[]): Occurrence {
    const { chances, rates } = this;
    const pairs = { probability: 0, frequency: 0 };
    firsts.forEach((first, i) => {
      const [firstProbability, firstRate] = [probabilityOf(first, chances), endingRateOf(first, rates)];
      for (let j = firsts === seconds ? i + 1 : 0; j < seconds.length; j++) {
        let probability = firstProbability;
        let rate = firstRate;
        for (const event of seconds[j].events) {
          if (first.events.includes(event)) continue;
          probability *= chances[event];
          rate += rates[event];
        }
        pairs.probability += probability;
        pairs.frequency += probability * rate;
      }
    });
    return pairs;
  }

  /** The top of each sum's 95 % interval, so that the lower bounds err on the safe side. */
  private sampledPairs(sets: readonly EventSet[]): Occurrence {
    const bounds = boundsOf(sets);
    const steps = sum(sets, ({ events }) => 2 ** events.length);
    const [probability, frequency] = this.overHistories(this.exposedIn(sets), steps, (chances, rates) => {
      const { probability, frequency } = bounds(chances, rates);
      return [probability.upper - probability.lower, frequency.upper - frequency.lower];
    });
    return { probability: probability.value + probability.error, frequency: frequency.value + frequency.error };
  }

  /** The means of some figures of independent events, each of which takes about `steps` to work out. */
  private overHistories(exposed: number[], steps: number, figuresOf: Figures): ReturnType<typeof pooled>[] {
    const branches = exposed.map((event) => this.branches[event]);
    const [chances, rates] = [this.chances.slice(), this.rates.slice()];
    const replicates = range(REPLICATES).map((replicate) => {
      const means: number[] = [];
      for (const history of historiesOf(branches, this.weather, steps > MAX_FINE_STEPS ? COARSE : FINE, [
        DEFAULT_SEED,
        replicate,
      ])) {
        exposed.forEach((event, i) => {
          chances[event] = history.unavailability[i];
          rates[event] = branches[i].repair[history.spell];
        });
        figuresOf(chances, rates).forEach((figure, i) => (means[i] = (means[i] ?? 0) + history.weight * figure));
      }
      return means;
    });
    return replicates[0].map((_, i) => pooled(replicates.map((means) => means[i])));
  }
}
