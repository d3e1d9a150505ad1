// Which outages are under way when load is lost. LOLP is linear in each unavailability, so its slopes tell.
import { mean, range, sort, sum } from "d3-array";
import { halfWidth, type Posterior } from "../../model/result";
import { figureOf, LOLP, SYSTEM } from "../adequacy/figures";
import { likelihoodOf } from "../adequacy/likelihood";
import type { Reckoning } from "../adequacy/reckoning";
import type { SolvedStates } from "../adequacy/solved-states";
import { siteOf } from "../simulation/losses";
import { blamesOf, type Blames } from "../simulation/posterior";
import type { System } from "../system";
import { transientOver, type LeadTime } from "./lead-time";
import type { Integrals } from "./quadrature";

/** Each bus with posteriors adds to the cost of every state, so only this many of the largest loads have them. */
const BLAMED_BUSES = 24;
/** Slopes cost more than indices, so they are taken at a few times. Every third one makes a cruder rule. */
const TIMES = 12;

function blamedBuses({ network }: System): number[] {
  const loaded = range(network.load.length).filter((bus) => network.load[bus] > 0);
  return sort(loaded, (bus) => -network.load[bus]).slice(0, BLAMED_BUSES);
}

/** The figures whose slopes the posteriors need. */
export function blamedFigures(system: System): number[] {
  return blamedBuses(system).map((bus) => figureOf(siteOf(bus), LOLP));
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

/** At one time: the site's LOLP, and the part of it with the outage under way, both over the system's LOLP. */
function sharesAt(reckoning: Reckoning, site: number, outage: number): number[] {
  const lolp = reckoning.estimate(site, LOLP);
  const chance = reckoning.sums.likelihood.unavailability[outage];
  const slope = reckoning.slope(figureOf(site, LOLP), outage);
  const both = chance * (lolp.value + (1 - chance) * slope.value);
  const error = chance * (halfWidth(lolp) + (1 - chance) * slope.error) + (both * halfWidth(lolp)) / lolp.value;
  return [lolp.value, both, error].map((figure) => figure / reckoning.value(SYSTEM, LOLP) || 0);
}

export function reckonedBlames(lead: LeadTime, states: SolvedStates, { nodes }: Integrals): Blames {
  const { system } = lead;
  const outagesAt = transientOver(lead);
  const reckonings = timesOfLoss(nodes).map((time) => states.weigh(likelihoodOf(outagesAt(time))));
  const buses = blamedBuses(system).filter((bus) => reckonings.some((at) => at.value(siteOf(bus), LOLP) > 0));

  const posteriorAt = (site: number, outage: number): Posterior => {
    const shares = reckonings.map((reckoning) => sharesAt(reckoning, site, outage));
    const ratio = (rows: number[][], column: number): number =>
      (mean(rows, (row) => row[column]) as number) / (mean(rows, (row) => row[0]) as number) || 0;
    const posterior = ratio(shares, 1);
    const crude = ratio(
      shares.filter((_, i) => i % 3 === 1),
      1,
    );
    const error = ratio(shares, 2) + Math.abs(posterior - crude);
    return { posterior: Math.min(Math.max(posterior, 0), 1), error: Math.min(error, 1) };
  };
  return blamesOf(system.outages, (outage) => {
    const byBus = buses.map((bus) => [system.busIds[bus], posteriorAt(siteOf(bus), outage)] as const);
    return { ...posteriorAt(SYSTEM, outage), buses: Object.fromEntries(byBus) };
  });
}
