import type { System } from "../system";
import type { Runner } from "../work/job";
import { enumerate } from "./enumeration";
import { EPNS, figureOf, LOLP, SYSTEM } from "./figures";
import { pilotOf } from "./pilot";
import { Plan, type Assessment, type Request } from "./plan";
import { glance, sample } from "./sampling";
import { groundOf } from "./solved-states";

export type { Assessment, Request };

/** Solves states until the system's indices are within the tolerance: with proven bounds where that is quick. */
export async function assess(system: System, request: Request, runner: Runner): Promise<Assessment> {
  const { method = "auto", sloped = [] } = request;
  const ground = groundOf(system, [...new Set([figureOf(SYSTEM, LOLP), figureOf(SYSTEM, EPNS), ...sloped])]);
  const plan = new Plan(ground, request, runner);
  if (ground.isExact) return { states: plan.start(plan.design(false, 1)), converged: true };

  const pilot = await pilotOf(plan);
  if (method === "glance") return glance(plan, pilot);
  const bounded = method === "sampling" ? undefined : await enumerate(plan, pilot);
  return bounded && (bounded.converged || method === "enumeration") ? bounded : sample(plan, pilot);
}
