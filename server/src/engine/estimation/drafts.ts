// While rates are being typed, the states solved for the last run are weighed again in place of a new run.
import { BoundedCache } from "../numerics/bounded-cache";
import { hasFrequencies, type System } from "../system/system";
import type { Runner } from "../parallel/job";
import { keyOf } from "../parallel/ledger";
import { Plan, type Assessment, type Request } from "./plan";

/** How much the square of the error may grow before the states are chosen anew. */
const GROWTH = 1.5;

const earlier = new BoundedCache<string, Assessment & { shortfall: number }>(64, ({ states }) => states.bytes);

/** Everything that the solved states depend on, but for how likely they are. */
export function draftKey(system: System, { method, tolerance, seed, sloped, mayRound }: Request): string {
  const { network, period, solver, outages } = system;
  const possible = outages.map(({ unavailability, cause }) => [unavailability > 0, cause]);
  return keyOf("draft", [
    network,
    period,
    solver,
    possible,
    hasFrequencies(system),
    method,
    tolerance,
    seed,
    sloped,
    mayRound,
  ]);
}

export function remember(key: string, plan: Plan, assessment: Assessment): Assessment {
  const { states } = assessment;
  if (states.isKept && assessment.converged) earlier.set(key, { ...assessment, shortfall: plan.shortfall(states) });
  return assessment;
}

/** Undefined when there are no earlier states, or they no longer give nearly the accuracy that they did. */
export function draft(key: string, system: System, request: Request, runner: Runner): Assessment | undefined {
  const known = earlier.get(key);
  if (!known) return undefined;
  const plan = new Plan({ ...known.states.ground, system }, request, runner);
  const states = known.states.weighedAgain(plan.ground, plan.likelihoods, request.companions);
  return plan.shortfall(states) <= GROWTH * Math.max(known.shortfall, 1) ? { states, converged: true } : undefined;
}
