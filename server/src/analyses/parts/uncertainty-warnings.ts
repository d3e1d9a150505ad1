// Where the result of `uncertainty` should not be taken at its word.
import { greatest } from "d3-array";
import type { Request } from "../../engine/uncertainty/propagate";
import type { Problem } from "../../model/diagnostic";
import { percent } from "../../model/percent";
import type { SweepPoint, UncertaintyResult } from "../../model/results/uncertainty";
import { INDICES } from "../views/indices";
import { keysOf } from "../views/uncertainty-plots";

/** Bounds reach twice their half-width above the value, and a draw may lie further out than those solved for. */
const ALLOWANCE = 3;

function faultsOf(point: SweepPoint, method: keyof SweepPoint["errors"], tolerance: number): string[] {
  const keys = keysOf(point.exact);
  const errorOf = (key: (typeof keys)[number]): number => Math.abs(point.errors[method][key] ?? 0);
  const worst = greatest(keys, errorOf) ?? "lolp";
  const negative = keys.filter((key) => (point[method][key] ?? 0) < 0).map((key) => INDICES[key].label);
  if (negative.length) return [`the ${method} expansion makes ${negative.join(" and ")} negative`];
  if (errorOf(worst) <= tolerance) return [];
  return [`the ${method} expansion is off by ${percent(errorOf(worst))} on ${INDICES[worst].label}`];
}

function aboutStates(result: UncertaintyResult, converged: boolean, tolerance: number): string | undefined {
  const count = result.states.toLocaleString("en");
  if (result.exact.lolp.mean === 0 && result.basis !== "exact") {
    return `No loss of load was found in ${count} states, so only the error from the states means anything.`;
  }
  const error = Math.max(result.relativeStateError.lolp, result.relativeStateError.eens);
  if (converged && error <= ALLOWANCE * tolerance) return undefined;
  const remedy = converged ? "A tighter tolerance solves more states." : "Allow more time, or a wider tolerance.";
  return `With ${count} states, a draw in the tails may be off by ${percent(error)} on LOLP or EENS, against a tolerance of ${percent(tolerance)}. ${remedy}`;
}

export function warningsOf(result: UncertaintyResult, converged: boolean, { samples, tolerance }: Request): Problem[] {
  const warnings = result.sweep.flatMap((point, i): Problem[] => {
    const faults = [...faultsOf(point, "linear", tolerance), ...faultsOf(point, "quadratic", tolerance)];
    const message = `At a factor of ${point.factor}, ${faults.join(", and ")}. Rely on the exact values.`;
    return faults.length ? [{ path: ["sweep", i], message }] : [];
  });
  const ofStates = aboutStates(result, converged, tolerance);
  if (ofStates) warnings.push({ path: [], message: ofStates });
  if (result.samples < samples) {
    const [made, wanted] = [result.samples, samples].map((count) => count.toLocaleString("en"));
    warnings.push({ path: [], message: `Stopped after ${made} of ${wanted} draws. Allow more time for the rest.` });
  }
  return warnings;
}
