import type { System } from "../system/system";
import type { Runner } from "../parallel/job";
import { draft, draftKey, remember } from "./drafts";
import { enumerate } from "./enumeration";
import { EPNS, figureOf, LOLP, SYSTEM } from "./figures";
import { pilotOf } from "./pilot";
import { Plan, type Assessment, type Request } from "./plan";
import { glance, sample } from "./sampling";
import { groundOf } from "./solved-states";

export type { Assessment, Request };

async function solve(plan: Plan): Promise<Assessment> {
  const { method = "auto" } = plan.request;
  if (plan.ground.isExact) {
    const states = plan.start(plan.design(false, 1));
    return { states, converged: !plan.ground.worst || plan.shortfall(states) <= 1 };
  }
  const pilot = await pilotOf(plan);
  if (method === "glance") return glance(plan, pilot);
  const bounded = method === "sampling" ? undefined : await enumerate(plan, pilot);
  return bounded && (bounded.converged || method === "enumeration") ? bounded : sample(plan, pilot);
}

/** Solves states until the system's indices are within the tolerance: with proven bounds where that is quick. */
export async function assess(system: System, request: Request, runner: Runner): Promise<Assessment> {
  const key = draftKey(system, request);
  const drafted = runner.isDraft ? draft(key, system, request, runner) : undefined;
  if (drafted) return drafted;
  const sloped = new Set([figureOf(SYSTEM, LOLP), figureOf(SYSTEM, EPNS), ...(request.sloped ?? [])]);
  const plan = new Plan(groundOf(system, [...sloped], request.mayRound), request, runner);
  return remember(key, plan, await solve(plan));
}
