// What is known of a system before any state is solved.
import type { Runner } from "../parallel/job";
import type { Likelihood } from "../probability/likelihood";
import { isCopperPlate } from "../system/network";
import { peaksOf } from "../system/sites";
import type { Outage, System } from "../system/system";
import { coveredBy, type CapacityGrid } from "./copt/capacity-grid";
import { affordableGrid, Copt, roundedGrids } from "./copt/copt";
import { convolveAhead } from "./copt/long-convolution";
import { riskiestHours } from "./copt/riskiest-hours";
import { Figures, type Wanted } from "./figures";

export interface AnalyticPart {
  system: System;
  figures: Figures;
  /** By site: the most MW that it can shed. */
  peaks: number[];
  /** Generation against load. On a network it is a control variate. */
  copt?: Copt;
  /** Where `copt` has every outage's size rounded down, the same with each rounded up. */
  roundedUp?: Copt;
  /** Whether it leaves no state to solve. */
  isExact: boolean;
}

function leavesNothingOut({ network, outages }: System, grid: CapacityGrid): boolean {
  const covered = new Set(coveredBy(grid));
  const isIdle = ({ kind, index, unavailability }: Outage): boolean =>
    unavailability === 0 || (kind === "generator" && network.generators[index].capacity === 0);
  return isCopperPlate(network) && outages.every((outage, i) => covered.has(i) || isIdle(outage));
}

/** With `mayRound`, generation alone is bounded by rounding where its capacities share no step. */
export function analyticPartOf(system: System, wanted: Wanted, mayRound = false): AnalyticPart {
  const known = { system, figures: new Figures(system, wanted), peaks: peaksOf(system) };
  const grid = affordableGrid(system);
  if (grid)
    return { ...known, copt: new Copt(system, grid, riskiestHours(system)), isExact: leavesNothingOut(system, grid) };
  const rounded = mayRound && isCopperPlate(system.network) ? roundedGrids(system) : [];
  const [copt, roundedUp] = rounded
    .filter((each) => leavesNothingOut(system, each))
    .map((each) => new Copt(system, each, riskiestHours(system)));
  return roundedUp ? { ...known, copt, roundedUp, isExact: true } : { ...known, isExact: false };
}

/** The same once its tables are worked out. If the run is stopped first, nothing is known of the system. */
export async function convolved(
  analytic: AnalyticPart,
  likelihoods: readonly Likelihood[],
  runner: Runner,
): Promise<AnalyticPart> {
  const { copt, roundedUp, ...known } = analytic;
  const isDone =
    (!copt || (await convolveAhead(copt, likelihoods, known.figures.wanted.sloped, runner))) &&
    (!roundedUp || (await convolveAhead(roundedUp, likelihoods, [], runner)));
  return isDone ? analytic : { ...known, isExact: false };
}
