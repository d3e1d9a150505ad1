// Lists as many states as pays, and draws from the rest until the tolerance is met.
import { min } from "d3-array";
import { halfWidth } from "../../model/result";
import { isCopperPlate } from "../system/network";
import { Z_95 } from "../numerics/statistics/normal";
import { figureOf, LOLP, SYSTEM } from "./figures";
import type { Pilot } from "./pilot";
import { BRIEF_WORK, type Assessment, type Plan } from "./plan";
import { ENOUGH_HITS, SEARCH_WORK } from "./reckoning";
import { momentsOf } from "./effort";
import type { Design, Split } from "../probability/state-tree";

const MOST_WORK = 2 ** 34;
const MOST_WORK_ON_LISTING = 2 ** 27;
const DRAWS_PER_OUTAGE = 1000;
const COMMON_HITS = 0.2;
const FOCUS = { least: 0.1, most: 0.4 };
/** A listed state costs about this share of a drawn one, since its repairs lead to states already solved. */
const LISTING_COST = 0.7;

/** The half-width wanted on the system's LOLP. */
function wantedError({ request }: Plan, { states }: Pilot): number {
  return request.tolerance * (min(states.reckonings, (reckoning) => Math.max(reckoning.value(SYSTEM, LOLP), 0)) ?? 0);
}

/** About how many draws a split needs: enough to shrink the variance, and to show that nothing was overlooked. */
function drawsNeeded(plan: Plan, pilot: Pilot): (split: Split) => number {
  const { states } = pilot;
  const shortfall = plan.shortfall(
    states,
    ({ sums }, index) => Z_95 * Math.sqrt(sums.variance(figureOf(SYSTEM, index))),
  );
  const forVariance = Math.min(shortfall * states.reckonings[0].sums.draws || 0, plan.drawsIn(MOST_WORK));
  const wanted = wantedError(plan, pilot);
  // A pilot that listed every state has drawn none, and has no variance to go by.
  const pilotRest = states.tree.rest || Infinity;
  return ({ rest }) =>
    rest && forVariance * (rest / pilotRest) ** 2 + Math.min((6 * rest) / wanted, plan.drawsIn(SEARCH_WORK));
}

function cheapestDesign(plan: Plan, draws: (split: Split) => number): Design & Split {
  const cost = (split: Split): number => draws(split) + LISTING_COST * split.size * momentsOf(plan.system);
  // Asked for by name, it leaves something to draw from even in a tiny system.
  const half = plan.request.method === "sampling" ? 2 ** (plan.unavailability.filter(Boolean).length - 1) : Infinity;
  const most = Math.min(plan.listedIn(MOST_WORK_ON_LISTING), half);
  return plan.design(
    true,
    most,
    (now, next) => next.size < plan.listedIn(2.5 * plan.leastWork) || cost(next) < cost(now),
  );
}

export async function sample(plan: Plan, pilot: Pilot): Promise<Assessment> {
  const { request, runner, system } = plan;
  const draws = drawsNeeded(plan, pilot);
  const design = cheapestDesign(plan, draws);

  // Where the network often adds loss, draws cost more, and fewer are needed to see it.
  const { hits, draws: tried } = pilot.states.reckonings[0].sums;
  const leastWork = plan.leastWork / Math.max(1, (hits / tried || 0) / COMMON_HITS);
  const forIndices = plan.drawsIn(1.5 * leastWork);
  const forSlopes = Math.min(DRAWS_PER_OUTAGE * system.outages.length, plan.drawsIn(3 * leastWork));
  const slopeShare = forSlopes / (forSlopes + Math.max(forIndices, draws(design)));
  // Where loss is rare, most draws must be plain, to show that the leads miss nothing. Those are the cheap ones.
  const rarity = isCopperPlate(system.network) ? 1 : wantedError(plan, pilot) / (request.tolerance ** 2 * design.rest);
  const focus = Math.min(Math.max(rarity || 0, FOCUS.least), FOCUS.most);

  const states = plan.start(design, { ...pilot.leads, focus, slopeShare });
  await states.list(runner);
  if (!design.rest) return { states, converged: true };
  request.onStart?.(states);
  const [{ sums }] = states.reckonings;
  const shortfall = (): number => {
    const isFruitless = sums.hits < ENOUGH_HITS && sums.draws > plan.drawsIn(SEARCH_WORK);
    return isFruitless ? 0 : Math.max(plan.shortfall(states), (forSlopes + forIndices) / sums.draws);
  };
  await states.drawUntil(runner, shortfall, plan.drawsIn(MOST_WORK));
  return { states, converged: plan.shortfall(states) <= 1 };
}

export async function glance(plan: Plan, pilot: Pilot): Promise<Assessment> {
  const states = plan.start(pilot.states.design, pilot.leads);
  const shortfall = (): number =>
    plan.shortfall(states, (reckoning, index) => (index === LOLP ? halfWidth(reckoning.estimate(SYSTEM, LOLP)) : 0));
  await states.list(plan.runner);
  if (states.tree.rest) await states.drawUntil(plan.runner, shortfall, plan.drawsIn(4 * BRIEF_WORK));
  return { states, converged: shortfall() <= 1 };
}
