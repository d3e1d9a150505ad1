// What the solved states add to the indices, packed for thousands of re-weightings.
import { max } from "d3-array";
import { DAILY, INDICES, SYSTEM, type Index } from "../estimation/figures";
import { outageOf, PLAIN, type Likelihood } from "../probability/likelihood";
import { RowWriter, stateOf, type Rows } from "../estimation/rows";
import type { SolvedStates } from "../estimation/solved-states";
import type { Rates } from "../probability/outage";
import { stream } from "../numerics/statistics/random";
import { CENTRE, EXACT, FIRST, LANES, paceOf, SECOND, type Point } from "./point";

/**
 * Rows at the centre. A row's `chance` is its whole weight there. A term's `multiplier` is 0, or one more than the
 * number of the outage whose repair rate it goes with: in balance, a state is entered by a failure as often as it is
 * left by that repair, so one rate serves for both crossings. The increments are kept apart from the states.
 */
export type Terms = Rows[];

/** Buses beyond this many share the work that this many may take. */
const FULLY_KEPT_BUSES = 8;
/** How much smaller a part of the system's index than of a bus's is sure to be kept. */
const SYSTEM_CARE = 10;

/** Given a row, it gives the factor on the row's terms for a figure, from their size. At 0 they are left out. */
type Sieve = (rows: Rows, row: number, share: number) => (figure: number, size: number) => number;

function pack({ rows: batches, analytic, draws, estimates: [{ sums }] }: SolvedStates, sieve: Sieve): Terms {
  const { system, figures } = analytic;
  const [ofStates, ofIncrements] = [0, 1].map(() => new RowWriter(new Int32Array(figures.firstSlope).fill(-1)));
  const placeOf = (multiplier: number): number => outageOf(multiplier) + 1;
  const rates = [1, ...system.outages.map(({ repairRate }) => repairRate)];
  for (const rows of batches) {
    const { kind, termEnd, figure, multiplier, value } = rows;
    const [writer, share] = [kind === "increments" ? ofIncrements : ofStates, kind === "drawn" ? 1 / draws : 1];
    const valueOf = (term: number): number => value[term] * rates[placeOf(multiplier[term])];
    for (let row = 0, term = 0; row < termEnd.length; row++) {
      const keep = sieve(rows, row, share);
      while (term < termEnd[row]) {
        const [first, at] = [term, figure[term]];
        let size = 0;
        for (; term < termEnd[row] && figure[term] === at; term++) size += Math.abs(valueOf(term));
        const factor = at < figures.firstSlope && keep(at, size);
        if (factor) for (let i = first; i < term; i++) writer.add(at, placeOf(multiplier[i]), factor * valueOf(i));
      }
      writer.endRow(stateOf(rows, row), share * sums.weightOf(rows, row));
    }
  }
  return [ofStates.rows("listed"), ofIncrements.rows("increments")];
}

/** Every term of the system's own indices. */
export function systemTerms(states: SolvedStates): Terms {
  return pack(states, () => (figure) => Number(figure < INDICES));
}

/**
 * The terms of the system and the buses, thinned by Russian roulette: one that is too small a part of its figure is
 * kept with a chance in proportion, and counts for that much more. This is unbiased, and adds a relative variance of
 * at most the least part that is sure to be kept, at the centre and under each of the other likelihoods.
 */
export function thinnedTerms(states: SolvedStates, others: Likelihood[], tolerance: number, seed: number): Terms {
  const { system, figures } = states.analytic;
  const loaded = system.network.load.filter((load) => load > 0).length;
  const guides = [states.estimates[0], ...others.map((likelihood) => states.weigh(likelihood))].map((estimates) => ({
    sums: estimates.sums,
    least: Float64Array.from({ length: figures.firstSlope }, (_, figure) => {
      const [site, index] = [Math.floor(figure / INDICES), (figure % INDICES) as Index];
      if (site !== SYSTEM && index === DAILY) return Infinity;
      const part = site === SYSTEM ? 1 / SYSTEM_CARE : Math.max(1, loaded / FULLY_KEPT_BUSES);
      return part * tolerance ** 2 * Math.abs(estimates.value(site, index));
    }),
  }));
  const random = stream(seed, states.count);
  return pack(states, (rows, row, share) => {
    const weights = guides.map(({ sums }) => share * sums.weightOf(rows, row));
    // A row's terms share one uniform number, so that as many rows as possible drop out altogether.
    const uniform = random();
    return (figure, size) => {
      const kept = Math.min(max(guides, ({ least }, i) => (size * weights[i]) / least[figure]) ?? 0, 1);
      return uniform < kept ? 1 / kept : 0;
    };
  });
}

/** Adds to the lanes of every figure. */
export function addTerms(lanes: Float64Array, terms: Rows, centre: readonly Rates[], point: Point): void {
  const { kind, chance, downEnd, down, termEnd, figure, multiplier, value } = terms;
  // A state's probability, over that at the centre, is a product over its outages, and the series of its log is a sum.
  const ratios = new Float64Array(centre.length);
  const firsts = new Float64Array(centre.length);
  const seconds = new Float64Array(centre.length);
  const repairs = new Float64Array(centre.length + 1);
  const allUp = { log: 0, first: 0, second: 0 };
  repairs[PLAIN] = 1;
  repairs.set(point.repair, 1);
  for (let i = 0; i < centre.length; i++) {
    const [failure, repair] = [point.failure[i], point.repair[i]];
    const pace = paceOf(centre[i].unavailability, failure, repair);
    // An increment's probability has no factor for the outages that are not in it.
    const up = kind === "increments" ? pace : repair;
    ratios[i] = failure / up;
    firsts[i] = failure - up;
    seconds[i] = ((up - 1) ** 2 - (failure - 1) ** 2) / 2;
    allUp.log += Math.log(up / pace);
    allUp.first += up - pace;
    allUp.second += ((pace - 1) ** 2 - (up - 1) ** 2) / 2;
  }
  const base = Math.exp(allUp.log);
  for (let row = 0, place = 0, term = 0; row < chance.length; row++) {
    let ratio = base;
    let { first, second } = allUp;
    for (const end = downEnd[row]; place < end; place++) {
      const outage = down[place];
      ratio *= ratios[outage];
      first += firsts[outage];
      second += seconds[outage];
    }
    second += (first * first) / 2;
    const weight = chance[row];
    for (const end = termEnd[row]; term < end; term++) {
      const at = LANES * figure[term];
      const amount = weight * value[term];
      const repair = repairs[multiplier[term]];
      lanes[at + EXACT] += amount * ratio * repair;
      lanes[at + CENTRE] += amount;
      lanes[at + FIRST] += amount * (first + repair - 1);
      lanes[at + SECOND] += amount * (second + first * (repair - 1));
    }
  }
}
