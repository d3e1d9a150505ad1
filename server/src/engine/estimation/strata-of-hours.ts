// Which hours are drawn. Any chances are unbiased, and good ones need far fewer draws.
import { bisectLeft, bisectRight, cross, range, sum } from "d3-array";
import { forecastsOf, isHourly, kept, reservesOf, totalLoadsOf } from "../system/period";
import type { System } from "../system/system";
import { lengthOf, yearsIn } from "../system/years";

/** The share of the draws that favours some hours. No likelihood ratio then exceeds 2. */
export const STRESSED_SHARE = 0.5;
/** The share of those that stays spread over all strata, whatever a pilot saw. */
const KEPT_EVEN = 0.2;
/** The most stressed band has at most this many moments, and each later one as many as all before it. */
const FIRST_BAND = 8;

/** One way to divide the moments: each one's stratum, and each stratum's share of the time. */
interface Strata {
  of: Int32Array;
  totals: number[];
}

export interface Focus {
  /** Whose strata they are. A system with other loads or capacities keeps them, and so draws the same hours. */
  system: Pick<System, "network" | "period">;
  /** For each way to divide the moments, how its draws are shared among its strata. */
  shares: number[][];
}

/** A moment is an hour of a forecast: `forecast × hours + hour`. This is each one's share of the time. */
export const sharesOf = kept(({ period }): number[] => {
  const [hours, length] = isHourly(period) ? [period.hours, lengthOf(period)] : [1, 1];
  return cross(forecastsOf(period.spread), yearsIn(period)).flatMap(([{ probability }, year]) =>
    Array<number>(Math.min(year.hours, hours)).fill((probability * year.weight) / length),
  );
});

/** Bands of rising reserve. With equal draws in each, they follow Zipf's law, wherever the risk turns out to end. */
function byReserve(system: Pick<System, "network" | "period">): Int32Array {
  const [reserves, loads] = [reservesOf(system), totalLoadsOf(system)];
  const forecasts = forecastsOf(system.period.spread);
  const margins = new Float64Array(forecasts.length * reserves.length);
  forecasts.forEach(({ factor }, i) =>
    margins.set(
      reserves.map((reserve, hour) => reserve - (factor - 1) * loads[hour]),
      i * reserves.length,
    ),
  );
  const sorted = margins.toSorted();
  const edges = new Set<number>();
  for (let count = Math.min(FIRST_BAND, Math.ceil(reserves.length / 16)); count < sorted.length; count *= 2)
    if (sorted[count - 1] < sorted[sorted.length - 1]) edges.add(sorted[count - 1]);
  const tops = [...edges];
  return new Int32Array(margins.map((margin) => bisectLeft(tops, margin)));
}

/** By the branches on maintenance, of which the reserve says nothing. Undefined where they never change. */
function byPlan({ network, period }: Pick<System, "network" | "period">, moments: number): Int32Array | undefined {
  const strata = new Map<string, number>();
  const of = new Int32Array(moments);
  for (const { start, out } of period.maintenance ?? []) {
    const key = out.filter((element) => network.elements[element].kind === "branch").join();
    strata.set(key, strata.get(key) ?? strata.size);
    of.fill(strata.get(key) as number, start, period.hours);
  }
  for (let start = period.hours; start < moments; start += period.hours) of.copyWithin(start, 0, period.hours);
  return strata.size > 1 ? of : undefined;
}

const strataOf = kept((system): { ways: Strata[]; order: Int32Array } => {
  const shares = sharesOf(system);
  const bands = byReserve(system);
  const ways = [bands, byPlan(system, shares.length)].flatMap((of) => {
    const totals: number[] = [];
    of?.forEach((stratum, moment) => (totals[stratum] = (totals[stratum] ?? 0) + shares[moment]));
    return of ? { of, totals } : [];
  });
  const members = ways[0].totals.map((): number[] => []);
  bands.forEach((band, moment) => members[band].push(moment));
  return { ways, order: new Int32Array(members.flat()) };
});

/** Returns a function that gives a moment's likelihood ratio. */
function ratiosOf(ways: Strata[], focus?: Focus): (moment: number) => number {
  const densities = ways.map(({ totals }, way) =>
    totals.map((total, stratum) => {
      const even = 1 / totals.length;
      const chance = KEPT_EVEN * even + (1 - KEPT_EVEN) * (focus?.shares[way][stratum] ?? even);
      return (STRESSED_SHARE * chance) / ways.length / total;
    }),
  );
  return (moment) => {
    let density = 1 - STRESSED_SHARE;
    for (let way = 0; way < ways.length; way++) density += densities[way][ways[way].of[moment]];
    return 1 / density;
  };
}

/** Returns a function from a uniform number to a moment and its likelihood ratio. */
export function drawerOf(system: System, focus?: Focus): (uniform: number) => { moment: number; ratio: number } {
  const { ways, order } = strataOf(focus?.system ?? system);
  const shares = sharesOf(system);
  const ratioOf = ratiosOf(ways, focus);
  // In order of stress, so that two systems that differ little draw like hours.
  const ends = new Float64Array(order.length);
  for (let i = 0, end = 0; i < order.length; i++) ends[i] = end += shares[order[i]] / ratioOf(order[i]);
  return (uniform) => {
    const moment = order[bisectRight(ends, uniform, 0, ends.length - 1)];
    return { moment, ratio: ratioOf(moment) };
  };
}

/**
 * From a pilot's draws, with scores s = W |y| of which r is the moment's likelihood ratio. The variance is least with
 * Neyman's allocation, which gives a stratum with the share t of the time draws in proportion to √(t Σ s² / r).
 */
export function focusOf(
  system: System,
  draws: readonly { moment: number; score: number }[],
  before?: Focus,
): Focus | undefined {
  if (system.period.duration || !draws.length) return before;
  const { ways } = strataOf(system);
  const ratioOf = ratiosOf(ways, before);
  const shares = ways.map(({ of, totals }, way) => {
    const squares = totals.map(() => 0);
    for (const { moment, score } of draws) squares[of[moment]] += score ** 2 / ratioOf(moment);
    const roots = totals.map((total, stratum) => Math.sqrt(total * squares[stratum]));
    const whole = sum(roots);
    // A pilot is small, so what earlier ones saw keeps half of the weight.
    return range(roots.length).map((i) => (roots[i] / whole + (before?.shares[way][i] ?? 1 / roots.length)) / 2);
  });
  return { system: { network: system.network, period: system.period }, shares };
}
