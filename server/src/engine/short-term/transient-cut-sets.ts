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
import { defineJob, type Runner } from "../parallel/job";
import { toEnd } from "../parallel/steps";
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
  const integrals = toEnd(integrate(lead, { at, watched: 1 }, tolerance));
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

interface Lists {
  lead: LeadTime;
  tolerance: number;
  lists: { cuts: MinimalCut[]; bus?: number }[];
}

const addUp = defineJob("transient cut sets", ({ lead, tolerance, lists }: Lists) =>
  Promise.resolve((chunk: number) => listedOf(lead, lists[chunk].cuts, tolerance, lists[chunk].bus)),
);

/** Repairs must be exponential. A run that is stopped lists the system's sets so far, and leaves out some buses. */
export async function listCutSets(
  lead: LeadTime,
  order: number,
  tolerance: number,
  runner: Runner,
): Promise<ListedRisk> {
  const { system, buses, wholeToOrder } = await findCutSets(lead.system, order, runner);
  const ofSystem = listedOf(lead, system, tolerance);
  const lists = buses.map((cuts, bus) => ({ cuts, bus })).filter(({ cuts }) => cuts.length);
  const byBus: [string, Listed][] = [];
  const isWhole = await runner.eachUntilStopped(addUp, { lead, tolerance, lists }, lists.length, (listed) =>
    byBus.push([lead.system.busIds[lists[byBus.length].bus], listed]),
  );
  const stopped = { wholeToOrder: wholeToOrder ?? (isWhole ? undefined : order) };
  return { order, ...stopped, ...ofSystem, buses: Object.fromEntries(byBus) };
}
