// Which outages are under way when load is lost. LOLP is linear in each unavailability, so its slopes tell.
import { pairs, range, sort, sum } from "d3-array";
import { halfWidth, type Estimate, type Posterior } from "../../model/result";
import type { OutagePosteriors } from "../../model/results/simulation";
import { figureOf, LOLP, SYSTEM } from "../estimation/figures";
import { likelihoodOf } from "../probability/likelihood";
import { mapInSteps } from "../parallel/steps";
import type { Estimates } from "../estimation/estimates";
import type { SolvedStates } from "../estimation/solved-states";
import { byOutage } from "../chronology/recorders";
import { siteOf } from "../system/sites";
import { relativeError } from "../estimation/tolerance";
import type { System } from "../system/system";
import { transientOver, type LeadTime } from "../chronology/lead-time";
import type { Integrals } from "./quadrature";

/** Each bus with posteriors adds to the cost of every state, so only this many of the largest loads have them. */
const POSTERIOR_BUSES = 24;
/** Slopes cost more than indices, so they are taken at a few times. */
const TIMES = 16;

function largestLoads({ network }: System): number[] {
  const loaded = range(network.load.length).filter((bus) => network.load[bus] > 0);
  return sort(loaded, (bus) => -network.load[bus]).slice(0, POSTERIOR_BUSES);
}

/** The figures whose slopes the posteriors need. */
export function figuresForPosteriors(system: System): number[] {
  return largestLoads(system).map((bus) => figureOf(siteOf(bus), LOLP));
}

/** The middles of stretches that hold equal shares of the system's LOLE. */
function timesOfLoss(nodes: Integrals["nodes"]): number[] {
  const total = sum(nodes, ({ hours, value }) => hours * value);
  const times: number[] = [];
  let [start, reached] = [0, 0];
  for (const { hours, value } of nodes) {
    const share = (TIMES * hours * value) / total;
    while (times.length + 0.5 < reached + share) times.push(start + (hours * (times.length + 0.5 - reached)) / share);
    start += hours;
    reached += share;
  }
  return times;
}

/** At one time, each over the system's LOLP, by which the times are spaced. */
interface Shares {
  /** The site's LOLP, the part of it with the outage under way, and the half-width that their errors give. */
  lost: number;
  both: number;
  error: number;
}

function sharesAt(estimates: Estimates, lolp: Estimate, site: number, outage: number): Shares {
  const chance = estimates.sums.likelihood.unavailability[outage];
  const slope = estimates.slope(figureOf(site, LOLP), outage);
  const both = chance * (lolp.value + (1 - chance) * slope.value);
  const error = chance * (halfWidth(lolp) + (1 - chance) * slope.error) + Math.abs(both) * relativeError(lolp);
  const whole = estimates.value(SYSTEM, LOLP) || Infinity;
  return { lost: lolp.value / whole, both: both / whole, error: error / whole };
}

function posteriorFrom(shares: Shares[]): Posterior {
  const lost = sum(shares, (at) => at.lost);
  if (!lost) return { posterior: 0, error: 1 };
  const posterior = sum(shares, ({ both }) => both) / lost;
  // The midpoint rule errs by at most half of a function's variation over each stretch.
  const residuals = shares.map((at) => at.both - posterior * at.lost);
  const variation = sum(pairs(residuals), ([before, after]) => Math.abs(after - before));
  const error = (sum(shares, (at) => at.error) + variation / 2) / lost;
  return { posterior: Math.min(Math.max(posterior, 0), 1), error: Math.min(error, 1) };
}

export function* posteriorsOf(
  lead: LeadTime,
  states: SolvedStates,
  { nodes }: Integrals,
): Generator<void, OutagePosteriors> {
  const { system } = lead;
  const outagesAt = transientOver(lead);
  const estimates = yield* mapInSteps(timesOfLoss(nodes), (time) => states.weigh(likelihoodOf(outagesAt(time))));
  const buses = largestLoads(system).filter((bus) => estimates.some((at) => at.value(siteOf(bus), LOLP) > 0));
  const [ofSystem, ...ofBuses] = [SYSTEM, ...buses.map(siteOf)].map((site) => {
    const lolps = estimates.map((each) => each.estimate(site, LOLP));
    return (outage: number) => posteriorFrom(estimates.map((each, time) => sharesAt(each, lolps[time], site, outage)));
  });
  const found = yield* mapInSteps(system.outages, (_, outage) => ({
    ...ofSystem(outage),
    buses: Object.fromEntries(buses.map((bus, i) => [system.busIds[bus], ofBuses[i](outage)])),
  }));
  return byOutage(system.outages, (outage) => found[outage]);
}
