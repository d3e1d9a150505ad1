// Solves enough states for the tolerance to hold wherever the parameters are likely to go.
import { extent } from "d3-array";
import { assessUntil, type Review } from "../estimation/assess";
import { errorUnder, type Assessment } from "../estimation/request";
import type { SolvedStates } from "../estimation/solved-states";
import type { Runner } from "../parallel/job";
import { likelihoodOf, type Likelihood } from "../probability/likelihood";
import type { System } from "../system/system";
import { Draws } from "./draws";
import type { Parameter } from "./parameters";
import { sweptLikelihood } from "./sweep";
import { systemTerms } from "./terms";

const PILOT_DRAWS = 128;
/** An error in the tails within this many tolerances is not worth solving every state again. */
const SLACK = 1.5;

export interface Cover extends Assessment {
  /** How many states were enough before the draws were tried on them. */
  firstCount: number;
  /** Draws in the tails of the system's indices. */
  tails: Likelihood[];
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
  const counts: number[] = [];
  const tails: Likelihood[] = [];
  const review = async (states: SolvedStates): Promise<Review> => {
    counts.push(states.count);
    if (states.analytic.isExact) return { error: 0 };
    if (runner.isStopped) return { error: Infinity };
    const pilot = new Draws(states, { parameters, samples: PILOT_DRAWS, seed });
    await pilot.make(systemTerms(states), runner);
    const likelihoods = pilot.probes().map(({ likelihood }) => likelihood);
    tails.push(...likelihoods);
    return { error: errorUnder(states, likelihoods) / SLACK, likelihoods };
  };
  const request = { tolerance, seed, likelihoods: [likelihoodOf(system.outages), ...ends] };
  const { states, converged } = await assessUntil(system, request, runner, review);
  return { states, converged, firstCount: counts[0], tails };
}
