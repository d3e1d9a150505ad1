// The way in: solves states until the system's indices are within a tolerance.
import type { Runner } from "../parallel/job";
import { likelihoodOf, type Likelihood } from "../probability/likelihood";
import type { System } from "../system/system";
import { analyticPartOf, convolved } from "./analytic-part";
import { draft, draftKey, remember } from "./drafts";
import { BRIEF, PATIENCE, UTMOST } from "./effort";
import { EPNS, figureOf, LOLP, SYSTEM } from "./figures";
import { workRatio, type Assessment, type Request } from "./request";
import type { SolvedStates } from "./solved-states";
import { Stages } from "./stages";

const MAX_ROUNDS = 4;
/** Aims this far inside a tolerance that was missed. */
const MARGIN = 0.75;

async function solve(stages: Stages, { method = "auto" }: Request, runner: Runner): Promise<SolvedStates> {
  const pilot = await stages.pilot();
  if (runner.isStopped) return stages.best();
  if (method === "enumeration") return (await stages.enumerate(pilot, UTMOST / 6, false)) as SolvedStates;
  const bounded = method === "auto" ? await stages.enumerate(pilot, PATIENCE / 3, true) : undefined;
  if (bounded && workRatio(bounded) <= 1) return bounded;
  const sampled = await stages.sample(pilot, method === "glance" ? 4 * BRIEF : UTMOST);
  return runner.isStopped ? stages.best() : sampled;
}

/** With proven bounds where that is quick. A stopped run gives the best states so far. */
export async function assess(system: System, asked: Request, runner: Runner): Promise<Assessment> {
  const request = { ...asked, likelihoods: asked.likelihoods ?? [likelihoodOf(system.outages)] };
  const key = draftKey(system, request);
  const drafted = runner.isDraft ? draft(key, system, request) : undefined;
  if (drafted) return drafted;
  const sloped = [...new Set([figureOf(SYSTEM, LOLP), figureOf(SYSTEM, EPNS), ...(request.sloped ?? [])])];
  const wanted = request.isTotalOnly ? { sloped: [], isTotalOnly: true } : { sloped, prices: request.prices };
  const analytic = await convolved(analyticPartOf(system, wanted, request.mayRound), request.likelihoods, runner);
  if (request.like && !request.like.analytic.isExact) {
    const states = await request.like.under(analytic, runner, { weighing: request });
    return { states, converged: workRatio(states) <= 1 };
  }
  const stages = new Stages(analytic, request, runner);
  request.onStart?.(() => stages.best());
  const states = analytic.isExact ? stages.best() : await solve(stages, request, runner);
  return remember(key, { states, converged: workRatio(states) <= 1 });
}

/** How some states serve figures that follow from them, under other likelihoods or loads. */
export interface Review {
  /** The widest relative error. */
  error: number;
  /** What the states should be chosen for as well, or instead. */
  likelihoods?: Likelihood[];
  system?: System;
  frequencyRoom?: number;
}

/** Assesses again until the review is within the tolerance: first as it advises, and then with more states. */
export async function assessUntil<Found extends Review>(
  system: System,
  asked: Request & { likelihoods: readonly Likelihood[] },
  runner: Runner,
  review: (states: SolvedStates) => Found | Promise<Found>,
): Promise<Assessment & Found> {
  let [request, last]: [typeof asked, (Assessment & Found)?] = [{ ...asked, keep: true }];
  for (let round = 1; ; round++) {
    const { states, converged } = await assess(system, request, runner);
    const found = await review(states);
    const isMet = found.error <= asked.tolerance;
    // A time limit may have ended it before it caught up.
    if (!last || converged || found.error < last.error) last = { ...found, states, converged: isMet };
    if (isMet || !converged || round === MAX_ROUNDS || runner.isStopped) return last;
    const { likelihoods = [], system: other, frequencyRoom = request.frequencyRoom } = found;
    const isAdvised =
      frequencyRoom !== request.frequencyRoom || (round === 1 && (likelihoods.length > 0 || other !== undefined));
    const reached = request.tolerance * Math.sqrt(workRatio(states) || 1);
    const tolerance = isAdvised
      ? request.tolerance
      : Math.max((MARGIN * reached * asked.tolerance) / found.error, reached / 100);
    request = { ...request, tolerance, frequencyRoom, likelihoods: [...request.likelihoods, ...likelihoods] };
    if (round === 1) system = other ?? system;
  }
}
