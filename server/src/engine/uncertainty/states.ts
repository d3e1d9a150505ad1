// Solves enough states for the tolerance to hold wherever the parameters are likely to go.
import { extent, max } from "d3-array";
import { halfWidth } from "../../model/result";
import { assess, type Assessment } from "../estimation/assess";
import { EPNS, LOLP, SYSTEM } from "../estimation/figures";
import { likelihoodOf, type Likelihood } from "../estimation/likelihood";
import type { SolvedStates } from "../estimation/solved-states";
import type { System } from "../system/system";
import type { Runner } from "../parallel/job";
import { Draws } from "./draws";
import type { Parameter } from "./parameters";
import { sweptLikelihood } from "./sweep";
import { systemTerms } from "./terms";

const PILOT_DRAWS = 128;
const MOST_ROUNDS = 3;
/** An error in the tails within this many tolerances is not worth solving every state again. */
const SLACK = 1.5;

export interface Cover extends Assessment {
  /** How many states were enough before the draws were tried on them. */
  firstCount: number;
  /** Draws in the tails of the system's indices. */
  tails: Likelihood[];
}

/** The widest half-width of the system's LOLP and EENS under some likelihoods, as a share of the index. */
function widestError(states: SolvedStates, likelihoods: Likelihood[]): number {
  const estimates = likelihoods.flatMap((likelihood) => {
    const reckoning = states.weigh(likelihood);
    return [reckoning.estimate(SYSTEM, LOLP), reckoning.estimate(SYSTEM, EPNS)];
  });
  return max(estimates, (estimate) => halfWidth(estimate) / estimate.value) ?? 0;
}

/**
 * States chosen for the centre weigh unevenly under a draw far from it, and few of them may carry the whole index.
 * A pilot finds draws in the tails. If the error there is too wide, states are solved for those draws as well.
 */
export async function coveringStates(
  system: System,
  parameters: Parameter[],
  { tolerance, seed, sweep = [] }: { tolerance: number; seed: number; sweep?: number[] },
  runner: Runner,
): Promise<Cover> {
  const ends = [...new Set(extent(sweep))].flatMap((factor) =>
    factor && factor !== 1 ? [sweptLikelihood(system, factor)] : [],
  );
  const solve = (others: Likelihood[]): Promise<Assessment> =>
    assess(system, { tolerance, seed, keep: true, likelihoods: [likelihoodOf(system.outages), ...others] }, runner);
  let { states, converged } = await solve(ends);
  const firstCount = states.count;
  const tails: Likelihood[] = [];
  // Uneven weights also put the pilot's draws out of order, so the true tails may show only in a later round.
  for (let round = 0; round < MOST_ROUNDS && !states.ground.isExact; round++) {
    const pilot = new Draws(states, { parameters, samples: PILOT_DRAWS, seed });
    await pilot.make(systemTerms(states), runner);
    const probes = pilot.probes().map(({ likelihood }) => likelihood);
    tails.push(...probes);
    const error = widestError(states, probes);
    if (error <= SLACK * tolerance || !converged) break;
    const more = await solve([...ends, ...tails]);
    // A time limit may have ended it before it caught up.
    if (more.converged || widestError(more.states, probes) < error) states = more.states;
    converged = more.converged;
  }
  return { states, converged, firstCount, tails };
}
