// From uncertain rates to the distributions of the indices, by re-weighting one set of solved states.
import type { UncertaintyResult } from "../../model/results/uncertainty";
import type { Targets } from "../../model/study";
import type { System } from "../system/system";
import type { Runner } from "../parallel/job";
import { derivativesOf, secondDerivativesOf, slopesOf } from "./derivatives";
import { Draws } from "./draws";
import { parametersOf, type Variation } from "./parameters";
import { spreadOf } from "./result";
import { sharesOf } from "./shares";
import { coveringStates } from "./states";
import { sweepOf } from "./sweep";
import { systemTerms, thinnedTerms } from "./terms";

export interface Request extends Variation {
  samples: number;
  tolerance: number;
  seed: number;
  sweep?: number[];
  /** The components in whose rates they are wanted. */
  secondDerivatives?: string[];
  targets?: Targets;
}

/** The system must be centred. `converged` says whether the states met the tolerance. */
export async function propagate(
  system: System,
  request: Request,
  runner: Runner,
): Promise<{ result: UncertaintyResult; converged: boolean }> {
  const { samples, tolerance, seed } = request;
  const parameters = parametersOf(system, request);
  const { states, converged, firstCount, tails } = await coveringStates(system, parameters, request, runner);
  const surface = { system, terms: systemTerms(states) };
  const slopes = await slopesOf(states, surface, runner);
  const secondDerivatives = await secondDerivativesOf(request.secondDerivatives ?? [], surface, runner);
  const sweep = await sweepOf(request.sweep ?? [], states, surface, runner);
  // Last, so that a cancel during the draws still leaves a whole result.
  const draws = new Draws(states, { parameters, samples, seed });
  await draws.make(thinnedTerms(states, tails, tolerance, seed), runner);
  const result = {
    hours: system.period.hours,
    states: states.count,
    firstStates: firstCount,
    unsolved: states.estimates[0].unsolved(),
    basis: states.estimates[0].basis,
    ...(await spreadOf(states, draws, runner, request.targets)),
    derivatives: derivativesOf(system, slopes),
    secondDerivatives,
    ...sharesOf(system, parameters, slopes),
    sweep,
  };
  return { result, converged };
}
