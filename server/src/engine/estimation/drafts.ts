// While rates are being typed, the states solved for the last run are weighed again in place of a new run.
import { BoundedCache } from "../numerics/bounded-cache";
import { keyOf } from "../parallel/ledger";
import { hashOnce } from "../system/series";
import { hasFrequencies, type System } from "../system/system";
import { workRatio, type Assessment, type Request } from "./request";
import type { Weighing } from "./solved-states";

/** How much the square of the error may grow before the states are chosen anew. */
const GROWTH = 1.5;

const earlier = new BoundedCache<string, Assessment>(160, ({ states }) => states.bytes);

/** Everything that the solved states depend on, but for how likely they are. */
export function draftKey(system: System, request: Request): string {
  const { network, period, areas, solver, outages } = system;
  const { method, tolerance, frequencyRoom, seed, sloped, prices, mayRound, dependent, isTotalOnly } = request;
  const possible = outages.map(({ unavailability, cause }) => cause ?? unavailability > 0);
  const causes = outages.filter(({ cause }) => cause).map(({ unavailability }) => unavailability > 0);
  const asked = [method, tolerance, frequencyRoom, seed, sloped, prices, mayRound, dependent, isTotalOnly];
  return keyOf("draft", [hashOnce(network), period, areas, solver, possible, causes, hasFrequencies(system), asked]);
}

export function remember(key: string, assessment: Assessment): Assessment {
  return assessment.states.isKept && assessment.converged ? earlier.set(key, assessment) : assessment;
}

/** Undefined when there are no earlier states, or they no longer give nearly the accuracy asked. */
export function draft(key: string, system: System, weighing: Weighing): Assessment | undefined {
  const known = earlier.get(key)?.states;
  const states = known?.weighedAgain({ ...known.analytic, system }, { ...weighing, keep: true });
  return states && workRatio(states) <= GROWTH ? { states, converged: true } : undefined;
}
