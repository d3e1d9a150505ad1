// Fuzzy LOLP and EPNS for the system and each bus, over fuzzy loads, rates and times.
import { range, transpose } from "d3-array";
import type { Estimate, FuzzyLevel, Range } from "../../model/result";
import type { FuzzyIndex, FuzzyIndices } from "../../model/results/fuzzy";
import { BRIEF, listedIn, PATIENCE } from "../estimation/effort";
import { LOLP, SYSTEM } from "../estimation/figures";
import { isAc } from "../system/network";
import { isConstant } from "../system/period";
import { likelihoodAt } from "./single-index";
import type { System } from "../system/system";
import type { Runner } from "../parallel/job";
import { commonStates, figuresAt, type CommonStates, type FuzzyRequest } from "./common-states";
import { globalExposure, meanOverLevels } from "./exposure";
import { centralUnavailabilities, unavailabilitiesAt, type FuzzyLoads } from "./inputs";
import { goalsFor, LoadSearch, type Goal } from "./load-search";
import { alphas, fuzzyFrom, isWide } from "./number";
import { outageRanges, type Ends } from "./outage-ranges";

export interface FuzzyAdequacy {
  system: FuzzyIndices;
  buses: FuzzyIndices[];
  exposure: Estimate;
  /** What kind the errors are. */
  basis: Estimate["basis"];
  states: number;
  unsolved?: Estimate;
  /** Whether the tolerance was met. */
  converged: boolean;
  /** Whether the search for some index's own extremes was cut short. */
  curtailed: boolean;
}

const LEVELS = alphas(10);
// Amounts of work: for one level's search, and for a solve that is as good as free.
const SEARCH_WORK = 5 * PATIENCE;
const SLIGHT_WORK = BRIEF / 16;
const MAX_SEARCH_POINTS = 2000;

/** By level, and then by figure. One more follows the figures: the system's LOLP at the central rates. */
async function overLoads(
  common: CommonStates,
  loads: FuzzyLoads,
  figures: number[],
  outageBoxes: Range[][],
  centralBox: Range[],
  runner: Runner,
): Promise<{ found: Ends[][]; curtailed: boolean }> {
  const { system } = common.chosen.analytic;
  const work = common.chosen.count / listedIn(system, 1);
  const budget = Math.min(SEARCH_WORK / work, MAX_SEARCH_POINTS);
  let goals: Goal[] = loads.hasOwnRanges ? goalsFor(figures.length + 1) : [];
  let curtailed = false;
  const found: Ends[][] = [];
  for (const [level, alpha] of LEVELS.entries()) {
    const evaluate = async (point: number[]): Promise<Ends[]> => {
      const states = await common.at(point);
      const ranges = (await outageRanges(states, figures, [outageBoxes[level]], runner)).flat();
      if (!outageBoxes[0].some(isWide)) return [...ranges, ranges[0]];
      return [...ranges, ...(await outageRanges(states, figures.slice(0, 1), [centralBox], runner)).flat()];
    };
    const search = new LoadSearch(loads.box(alpha), evaluate, budget, runner);
    await search.start();
    const improved = await search.improve(goals);
    // An index that follows the lowest and highest loads over the widest ranges is taken to do so within them.
    if (alpha === 0 && work > SLIGHT_WORK) goals = improved;
    curtailed ||= search.isSpent;
    found.push(search.ranges);
  }
  return { found, curtailed };
}

function indexOf(byLevel: Ends[], factor: number): FuzzyIndex {
  const levelsOf = (part: "value" | "error"): FuzzyLevel[] =>
    byLevel.map(({ lower, upper }, i) => ({
      alpha: LEVELS[i],
      lower: factor * lower[part],
      upper: factor * upper[part],
    }));
  return { ...fuzzyFrom(levelsOf("value")), errors: levelsOf("error") };
}

export async function fuzzyAdequacyOf(system: System, request: FuzzyRequest, runner: Runner): Promise<FuzzyAdequacy> {
  const { vary, loads } = request;
  const common = await commonStates(system, request, runner);
  const { chosen, converged, lacksSlopes } = common;
  const sites = range(system.busIds.length + 1);
  const figures = sites.flatMap(figuresAt);
  const boxes = LEVELS.map((alpha) => unavailabilitiesAt(system, vary, alpha));
  const unavailability = centralUnavailabilities(system, vary);
  const centralBox = unavailability.map((chance) => ({ lower: chance, upper: chance }));
  const searched = loads.box(0).some(isWide)
    ? await overLoads(common, loads, figures, boxes, centralBox, runner)
    : undefined;
  const byFigure = searched ? transpose<Ends>(searched.found) : await outageRanges(chosen, figures, boxes, runner);

  const { hours } = system.period;
  const [whole, ...buses] = sites.map((site): FuzzyIndices => {
    const [lolp, epns] = figuresAt(site).map((figure) => byFigure[figures.indexOf(figure)]);
    return { lolp: indexOf(lolp, 1), lole: indexOf(lolp, hours), epns: indexOf(epns, 1), eens: indexOf(epns, hours) };
  });
  const exposureOverPeriod = (): Estimate =>
    searched
      ? meanOverLevels(
          byFigure[figures.length].map(({ upper }) => upper),
          chosen.estimates[0].basis,
        )
      : chosen.weigh(likelihoodAt(unavailability)).estimate(SYSTEM, LOLP);
  const isOverPeriod = request.exposure === "period" && !isConstant(system.period);
  return {
    system: whole,
    buses,
    exposure: isOverPeriod ? exposureOverPeriod() : await globalExposure(chosen, loads, unavailability, runner),
    basis: chosen.estimates[0].basis,
    states: chosen.count,
    unsolved: isAc(system.network) ? chosen.weigh(likelihoodAt(unavailability)).unsolved() : undefined,
    converged: converged && !runner.isStopped,
    curtailed: lacksSlopes || (runner.isStopped && boxes[0].some(isWide)) || (searched?.curtailed ?? false),
  };
}
