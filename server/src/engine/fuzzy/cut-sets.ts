// Fuzzy indices from minimal cut sets, by the approximate formulas of frequency and duration.
import { range } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Fuzzy } from "../../model/result";
import type { UnsolvedSet } from "../../model/results/cut-sets";
import type { CutSetIndices } from "../../model/results/fuzzy";
import { chancesOf, endingRateOf, endingRatesOf, probabilityOf } from "../cut-sets/events";
import { findCutSets, type MinimalCut, type MinimalCuts } from "../cut-sets/search";
import { unsolvedSets } from "../cut-sets/unsolved";
import { isAc } from "../system/network";
import { hasDurations } from "../probability/outage";
import type { System } from "../system/system";
import type { Runner } from "../parallel/job";
import { withLoads, withRates, type FuzzyLoads, type Vary } from "./inputs";
import { alphas, ENDS, fuzzyFrom, spanOf } from "./number";
import { cornersOf } from "./search";

export interface FuzzyCutSets {
  system: CutSetIndices;
  buses: CutSetIndices[];
  unsolved?: UnsolvedSet[];
  /** Whether the intact system sheds at some load that was tried. */
  intactFails: boolean;
  /** Whether every corner of the loads' ranges was tried. */
  everyCorner: boolean;
  /** Present when a search was stopped. Its sets then stand in for those at the loads that were not searched. */
  wholeToOrder?: number;
}

type Sums = Record<"failureRate" | "downtime" | "eens", number>;

/** Each corner costs a search. Beyond this many, the loads only rise and fall together. */
const MAX_LOAD_CORNERS = 16;
const LEVELS = alphas(10);

/** Sums over the sets, for the system and then each bus. The failure rate is NaN where it is not known. */
function sumsOf(cuts: MinimalCuts, system: System): Sums[] {
  // The approximate formulas take an unavailability to be the failure rate times the repair time.
  const approximate = system.outages.map((rates) =>
    rates.repairRate > 0 ? rates.failureRate / rates.repairRate : rates.unavailability,
  );
  const chances = chancesOf(system, approximate);
  const endingRates = endingRatesOf(system).map((rate, event) =>
    event >= system.outages.length || hasDurations(system.outages[event]) ? rate : NaN,
  );
  const add = (sets: MinimalCut[], shedBy: (set: MinimalCut) => number): Sums => {
    const sums = { failureRate: 0, downtime: 0, eens: 0 };
    for (const set of sets) {
      const probability = probabilityOf(set, chances);
      sums.failureRate += probability * endingRateOf(set, endingRates);
      sums.downtime += probability * HOURS_PER_YEAR;
      sums.eens += probability * HOURS_PER_YEAR * shedBy(set);
    }
    return sums;
  };
  return [
    add(cuts.system, ({ shed }) => shed.total),
    ...cuts.buses.map((sets, bus) => add(sets, ({ shed }) => shed.amounts[shed.buses.indexOf(bus)])),
  ];
}

/**
 * The fuzzy number that gives the downtime when it is multiplied by the failure rate. Where the quotients of
 * the ends do not nest there is none, and this is the narrowest that holds them.
 */
function deconvolve(downtime: Fuzzy, failureRate: Fuzzy): Fuzzy | undefined {
  const levels = downtime.levels.map(({ alpha, lower, upper }, i) => {
    const quotients = [lower / failureRate.levels[i].lower, upper / failureRate.levels[i].upper];
    return { alpha, ...spanOf(quotients.filter(Number.isFinite)) };
  });
  const core = levels[levels.length - 1];
  return core.lower <= core.upper ? fuzzyFrom(levels) : undefined;
}

function indicesOf(byLevel: Sums[][]): CutSetIndices {
  const fuzzy = (index: keyof Sums): Fuzzy =>
    fuzzyFrom(byLevel.map((tried, i) => ({ alpha: LEVELS[i], ...spanOf(tried.map((sums) => sums[index])) })));
  const downtime = fuzzy("downtime");
  const isTimed = byLevel.flat().every((sums) => !Number.isNaN(sums.failureRate));
  const failureRate = isTimed ? fuzzy("failureRate") : undefined;
  return { failureRate, downtime, duration: failureRate && deconvolve(downtime, failureRate), eens: fuzzy("eens") };
}

/** The sums only add and multiply, so they are least and greatest when every rate and time is. */
export async function fuzzyCutSetsOf(
  system: System,
  { order, vary, loads }: { order: number; vary: Vary; loads: FuzzyLoads },
  runner: Runner,
): Promise<FuzzyCutSets> {
  const everyCorner = cornersOf(loads.box(0)).length <= MAX_LOAD_CORNERS;
  const cornersAt = (alpha: number): number[][] =>
    everyCorner ? cornersOf(loads.box(alpha)) : ENDS.map((end) => loads.corner(alpha, end));
  const worst = withRates(system, vary, 0, "upper");
  let searched: { load: string; cuts: MinimalCuts } | undefined;
  let intactFails = false;
  const searches = new Set<MinimalCuts>();

  const byLevel: Sums[][][] = [];
  for (const alpha of LEVELS) {
    const tried: Sums[][] = [];
    for (const load of cornersAt(alpha).map((corner) => loads.at(corner))) {
      if (!searched || (searched.load !== load.join() && searched.cuts.wholeToOrder === undefined)) {
        const cuts = await findCutSets(withLoads(worst, load), order, runner);
        // An earlier load's whole lists say more than a part of this one's.
        const standIn = searched && cuts.wholeToOrder !== undefined && { ...searched.cuts, wholeToOrder: order };
        searched = { load: load.join(), cuts: standIn || cuts };
      }
      const { cuts } = searched;
      if (isAc(system.network)) searches.add(cuts);
      intactFails ||= cuts.system.some(({ members }) => members.length === 0);
      tried.push(...ENDS.map((end) => sumsOf(cuts, withRates(system, vary, alpha, end))));
    }
    byLevel.push(tried);
  }
  const [whole, ...buses] = range(system.busIds.length + 1).map((place) =>
    indicesOf(byLevel.map((tried) => tried.map((sums) => sums[place]))),
  );
  return {
    system: whole,
    buses,
    unsolved: unsolvedSets(searches, system),
    intactFails,
    everyCorner,
    wholeToOrder: searched?.cuts.wholeToOrder,
  };
}
