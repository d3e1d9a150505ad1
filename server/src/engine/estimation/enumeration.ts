// Lists the likeliest states until what the others could add is within the tolerance.
import type { Pilot } from "./pilot";
import type { Assessment, Plan } from "./plan";

const MOST_WORK = { auto: 2 ** 23, asked: 2 ** 31 };

/** Undefined when it was not asked for by name, and would take long. */
export async function enumerate(plan: Plan, pilot: Pilot): Promise<Assessment | undefined> {
  const { request, runner } = plan;
  const isAsked = request.method === "enumeration";
  const most = plan.listedIn(isAsked ? MOST_WORK.asked : MOST_WORK.auto);
  // More than the tolerance needs, where that is cheap, for the sake of the buses and the rare components.
  const least = plan.listedIn(2 * plan.leastWork);
  let rest = Math.min(...pilot.states.reckonings.map((reckoning) => reckoning.affordableRest(request.tolerance)));
  for (;;) {
    const design = plan.design(false, most, (split) => split.rest > rest || split.size < least);
    const isShort = design.rest > rest;
    if (isShort && !isAsked) return undefined;
    const states = plan.start(design);
    if (isAsked) request.onStart?.(states);
    await (isAsked ? states.listUntilStopped(runner) : states.list(runner));
    const shortfall = plan.shortfall(states);
    if (shortfall <= 1 || isShort || states.listed < design.size) return { states, converged: shortfall <= 1 };
    rest = (0.8 * design.rest) / Math.sqrt(shortfall);
  }
}
