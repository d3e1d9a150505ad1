// Given the weather's whole past, branches are independent again. So a figure under shared weather is the mean of
// that figure for independent branches, over the weather's histories. This serves where the chain is too large.
import { sort } from "d3-array";
import type { Weather } from "../../model/weather";
import { calibrate } from "../numerics/statistics/calibration";
import { stream, type Random } from "../numerics/statistics/random";
import { ADVERSE, allDownAmong, changeRatesOf, NORMAL, type WeatherRates } from "./weather";

/** Branches that are independent, in the weather `spell`. The weights of a set of scenarios add up to 1. */
export interface Scenario {
  weight: number;
  spell: number;
  /** By branch. */
  unavailability: ArrayLike<number>;
}

/** A Korobov lattice rule: point i has the coordinates i × generator^k / points, modulo 1. */
export interface Lattice {
  points: number;
  generator: number;
}

export const COARSE: Lattice = { points: 251, generator: 54 };
export const FINE: Lattice = { points: 1021, generator: 223 };

/** A history goes back until what happened before it has this little bearing on the present. */
const FORGOTTEN = 1e-4;
const MAX_SPELLS = 400;

/**
 * The length of a spell, as a multiple of its mean, from a uniform number. Branches are down together after a long
 * adverse spell and a short normal one, so the last two spells are drawn that way more often, and weighted back.
 */
function lengthOf(uniform: number, spell: number, spellsBack: number): { length: number; weight: number } {
  if (spellsBack >= 2) return { length: -Math.log(1 - uniform), weight: 1 };
  if (spell === ADVERSE) return { length: -3 * Math.log(1 - uniform), weight: 3 * (1 - uniform) ** 2 };
  return { length: -Math.log(1 - uniform ** 2), weight: 2 * uniform };
}

/** A point's coordinates in turn, shifted at random and folded: a lattice rule needs a periodic integrand. */
function coordinatesOf({ points, generator }: Lattice, point: number, shift: Random): Random {
  let coordinate = point;
  return () => {
    const shifted = (coordinate / points + shift()) % 1;
    coordinate = (coordinate * generator) % points;
    return Math.abs(2 * shifted - 1);
  };
}

/** Every choice, with repeats, of up to three of the branches that are slowest, quickest and middling to repair. */
function controlSetsOf(branches: readonly WeatherRates[]): number[][] {
  const byRepair = sort(branches.keys(), (branch) => branches[branch].repair[NORMAL]);
  const anchors = new Set([0, byRepair.length >> 1, byRepair.length - 1].map((rank) => byRepair[rank]));
  const sets: number[][] = [[]];
  for (const set of sets) {
    for (const anchor of anchors) if (set.length < 3 && anchor >= (set.at(-1) ?? 0)) sets.push([...set, anchor]);
  }
  return sets;
}

/**
 * Histories that end in each weather, weighted so that small sets of branches get their exact probabilities.
 * Other `keys` give an independent random shift of the lattice, so the spread among such replicates shows the error.
 */
export function historiesOf(
  branches: readonly WeatherRates[],
  weather: Weather,
  lattice: Lattice,
  keys: number[],
): Scenario[] {
  const changeRates = changeRatesOf(weather);
  const allDown = allDownAmong(branches, weather);
  const means = branches.map((_, branch) => allDown([branch]));
  const memory = new Float64Array(branches.length);

  const history = (now: number, uniform: Random): Scenario => {
    const unavailability = new Float64Array(branches.length);
    let [weight, spell] = [1, now];
    memory.fill(1);
    for (let back = 0, remembered = 1; remembered > FORGOTTEN && back < MAX_SPELLS; back++, spell = 1 - spell) {
      const drawn = lengthOf(uniform(), spell, back);
      weight *= drawn.weight;
      remembered = 0;
      for (let i = 0; i < branches.length; i++) {
        const failure = branches[i].failure[spell];
        const pace = failure + branches[i].repair[spell];
        const settled = -Math.expm1((-pace * drawn.length) / changeRates[spell]);
        if (failure > 0) unavailability[i] += (memory[i] * settled * failure) / pace;
        memory[i] *= 1 - settled;
        remembered = Math.max(remembered, memory[i]);
      }
    }
    const share = allDown([])[spell];
    for (let i = 0; i < branches.length; i++) unavailability[i] += (memory[i] * means[i][spell]) / share;
    return { weight, spell: now, unavailability };
  };

  return [NORMAL, ADVERSE].flatMap((now) => {
    const drawn = Array.from({ length: lattice.points }, (_, point) =>
      history(now, coordinatesOf(lattice, point, stream(now, ...keys))),
    );
    const controls = controlSetsOf(branches).map((set) => ({
      values: Float64Array.from(drawn, ({ unavailability }) => set.reduce((all, one) => all * unavailability[one], 1)),
      total: allDown(set)[now],
    }));
    const weights = calibrate(
      drawn.map(({ weight }) => weight),
      controls,
    );
    return drawn.map((scenario, i) => ({ ...scenario, weight: weights[i] }));
  });
}
