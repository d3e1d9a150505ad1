// The short-term cut-set method: minimal cut sets, with each member's transient probability in place of its long-run one.
import { max, sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import { exact, type Estimate } from "../../model/result";
import type { Listed, ListedRisk } from "../../model/results/short-term";
import { boundsOf } from "../cut-sets/bounds";
import { chancesOf, probabilityOf } from "../cut-sets/events";
import { findCutSets, type MinimalCut } from "../cut-sets/search";
import { estimateOf, unionOf } from "../cut-sets/union";
import type { Rates } from "../probability/outage";
import type { Runner } from "../parallel/job";
import { transientOver, type LeadTime } from "../chronology/lead-time";
import { integrate, totalOf } from "./quadrature";

/** Stands for a probability of 0, so that a flow into an outage can be divided by it. */
const TINY = 1e-30;
const [UNION, UPPER, LOWER, UPPER_ENTRIES, LOWER_ENTRIES] = [0, 1, 2, 3, 4];

function listedOf(lead: LeadTime, cuts: MinimalCut[], tolerance: number, bus?: number): Listed {
  const { system, marks } = lead;
  const outagesAt = transientOver(lead);
  const chancesAt = (outages: Rates[]): Float64Array =>
    chancesOf(
      system,
      outages.map(({ unavailability }) => Math.max(unavailability, TINY)),
    );
  const atMarks = marks.map((time) => chancesAt(outagesAt(time)));
  const union = unionOf(
    cuts,
    atMarks[0].map((_, event) => max(atMarks, (chances) => chances[event]) as number),
  );
  const bounds = boundsOf(cuts);

  const at = (outages: Rates[]): Estimate[] => {
    const chances = chancesAt(outages);
    // Out of balance, a set is entered more or less often than it is left, so the rates are those of entering.
    const entering = chances.map((chance, event) => ((outages.at(event)?.failureRate ?? 0) * (1 - chance)) / chance);
    const { probability, frequency } = bounds(chances, entering);
    const first = [probability.upper, probability.lower, frequency.upper, frequency.lower];
    return [estimateOf(union.probability(chances)), ...first.map(exact)];
  };
  const integrals = integrate(lead, { at, watched: 1 }, tolerance);
  const total = (figure: number): number => totalOf(integrals, figure).value;
  const nodes = integrals.nodes.map(({ time, hours }) => ({ hours, chances: chancesAt(outagesAt(time)) }));
  const cutSets = cuts.map((cut) => ({
    members: cut.members.map((member) => system.outages[member].id),
    hours: sum(nodes, ({ hours, chances }) => hours * probabilityOf(cut, chances)),
    shed: bus === undefined ? cut.shed.total : cut.shed.amounts[cut.shed.buses.indexOf(bus)],
  }));
  return {
    cutSets: cutSets.sort((a, b) => b.hours - a.hours),
    lole: { union: totalOf(integrals, UNION), upper: total(UPPER), lower: total(LOWER) },
    interruptions: { upper: total(UPPER_ENTRIES) / HOURS_PER_YEAR, lower: total(LOWER_ENTRIES) / HOURS_PER_YEAR },
    timeline: marks.map((hour, mark) => {
      const estimate = integrals.atMarks[mark][UNION];
      return { hour, union: estimate.upper < Math.sqrt(TINY) && !hour ? exact(0) : estimate };
    }),
  };
}

/** Repairs must be exponential. */
export async function listCutSets(
  lead: LeadTime,
  order: number,
  tolerance: number,
  runner: Runner,
): Promise<ListedRisk> {
  const cuts = await findCutSets(lead.system, order, runner);
  const buses = lead.system.busIds.flatMap((id, bus) =>
    cuts.buses[bus].length ? [[id, listedOf(lead, cuts.buses[bus], tolerance, bus)] as const] : [],
  );
  return { order, ...listedOf(lead, cuts.system, tolerance), buses: Object.fromEntries(buses) };
}
