// Every figure with its error, under one likelihood: the analytic part, plus what the solved states add to it.
import { sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import { exact, within, type Estimate } from "../../model/result";
import { propertiesOf } from "../evaluation/models";
import { byFailure, byRepair, multipliersOf, NEVER } from "../probability/likelihood";
import type { Design, StateTree } from "../probability/state-tree";
import { isAc } from "../system/network";
import { isHourly } from "../system/period";
import { siteOfArea, siteOfYear } from "../system/sites";
import { lengthOf } from "../system/years";
import type { AnalyticPart } from "./analytic-part";
import { patienceOf } from "./effort";
import { afterSearch, errorsOf, estimateFrom, OVERSHOOT, REACH, type Assumption, type Evidence } from "./estimator";
import { DAILY, EPNS, figureOf, FREQUENCY, INDICES, LOLP, SYSTEM, type Index } from "./figures";
import { heaviestRatio, tiltedShares, type Mixture } from "./mixture";
import { listedMomentsOf } from "./state-loss";
import { STRESSED_SHARE } from "./strata-of-hours";
import type { Sums } from "./sums";
import { toleranceOn, type Tolerances } from "./tolerance";

/** What it needs to know of the solved states. */
interface Solved {
  analytic: AnalyticPart;
  plan: Tolerances & { design: Design; drawing?: { mixture: Mixture; detailShare: number }; control?: unknown };
  tree: StateTree;
  listed: number;
  draws: number;
}

/** A search says little of a bus whose loss is rarer than this share of what plain draws could show. */
const LEAST_TRUST = 1e-5;
const AT_A_BUS = "Ways to lose load that were neither found by search nor drawn add little to those that were.";

export class Estimates {
  private readonly analytic: AnalyticPart;
  private coptSlopes?: Float64Array[];
  private tilted?: Float64Array;
  private left?: { listed: number; all: number; byOutage: Float64Array; crossings: number };

  constructor(
    readonly states: Solved,
    readonly sums: Sums,
  ) {
    this.analytic = states.analytic;
  }

  get basis(): Estimate["basis"] {
    return this.states.draws ? "confidence" : this.unlisted().all || this.analytic.roundedUp ? "bounds" : "exact";
  }

  value(site: number, index: Index): number {
    return this.onPlate(figureOf(site, index)) + this.mean(figureOf(site, index));
  }

  /** What the solved states add to any figure. */
  mean(figure: number): number {
    return this.sums.mean(figure, this.states.draws);
  }

  estimate(site: number, index: Index): Estimate {
    const { peaks, roundedUp, system } = this.analytic;
    if (peaks[site] === 0) return exact(0);
    if (roundedUp) return this.betweenRoundings(site, index);
    const figure = figureOf(site, index);
    const { all, crossings } = this.unlisted();
    const largest =
      this.largestSize(site, index) + (index === FREQUENCY && crossings ? (this.detailWeight * crossings) / all : 0);
    const year = system.period.years?.[site - siteOfYear(system, 0)];
    // A listed state is solved in every year, so only a year's share of what is unlisted can fall in it.
    const share = year && !this.states.draws ? (year.weight * year.hours) / lengthOf(system.period) : 1;
    const estimate = this.estimateOf(figure, this.onPlate(figure), share * largest, index === LOLP ? 1 : Infinity);
    if (this.states.plan.control) return estimate;
    // A network may move loss from one bus to another, or merge events. To the system's other indices it only adds.
    const onlyAdds =
      (site === SYSTEM || year !== undefined) && index !== FREQUENCY && propertiesOf(system.network).atLeastCopperPlate;
    const proven = this.sums.evidence(figure, 0).analytic + (onlyAdds ? this.onPlate(figure) : 0);
    const isProven = onlyAdds || !this.analytic.copt;
    return isProven ? { ...estimate, lower: Math.min(Math.max(estimate.lower, proven), estimate.value) } : estimate;
  }

  /** The half-width on an index of the system from the draws' variance alone. */
  noise(index: Index): number {
    const { draws } = this.states;
    return draws && errorsOf({ ...this.sums.evidence(figureOf(SYSTEM, index), draws), largest: 0 }, { above: 0 }).above;
  }

  /** How a sloped figure changes from an outage being up to its being down, and the half-width of that. */
  slope(figure: number, outage: number): { value: number; error: number } {
    const { copt, figures, roundedUp } = this.analytic;
    const { sloped } = figures.wanted;
    const { draws, plan } = this.states;
    const { likelihood } = this.sums;
    const chance = Math.max(likelihood.unavailability[outage], NEVER);
    this.coptSlopes ??= copt?.knownFor(likelihood).slopes ?? copt?.slopes(sloped, likelihood) ?? [];
    const at = figures.slopes[figure] + outage;
    const value = (this.coptSlopes[sloped.indexOf(figure)]?.[outage] ?? 0) + this.mean(at);
    const [site, index] = [Math.floor(figure / INDICES), (figure % INDICES) as Index];
    if (roundedUp) {
      const { lower, upper } = this.betweenRoundings(site, index);
      return { value, error: (upper - lower) / Math.min(chance, 1 - chance) };
    }
    const unlisted = this.unlisted().byOutage[outage] / chance;
    if (!draws || !plan.drawing) return { value, error: unlisted * this.largestSize(site, index) };
    this.tilted ??= tiltedShares(plan.drawing.mixture, plan.design.odds.length);
    const drawnShare = this.tilted[outage] + (plan.drawing.detailShare * chance) / this.heaviest();
    const size = Math.min((unlisted * draws) / REACH, 1 / drawnShare) * this.typicalSize(site, index);
    const { below, above } = errorsOf(this.sums.evidence(at, draws), { above: size, below: size });
    return { value, error: Math.max(below, above) };
  }

  /** The probability of a state that has no solution. Only AC has such states. */
  unsolved(): Estimate | undefined {
    const { system, figures } = this.analytic;
    return isAc(system.network) ? this.estimateOf(figures.unsolved, 0, 1, 1) : undefined;
  }

  /** What the COPT gives of an index. */
  onPlate(figure: number): number {
    return this.analytic.copt?.indices(this.sums.likelihood)[figure] ?? 0;
  }

  /** `largest` is the most that one state can add. Without draws, every unlisted state is allowed that much. */
  estimateOf(figure: number, known: number, largest: number, most: number): Estimate {
    const { draws } = this.states;
    if (!draws) return within(known + this.mean(figure), this.unlisted().all * largest, this.basis, most);
    const evidence = this.sums.evidence(figure, draws);
    evidence.analytic += known;
    return this.sampled(evidence, largest, most, figure);
  }

  /** The same from draws. `figure` chooses the assumption, which by default is that of a bus. */
  sampled(evidence: Evidence & { analytic: number }, largest: number, most: number, figure = Infinity): Estimate {
    const { samples, analytic, sum: total } = evidence;
    const above = this.heaviest() * largest;
    const whole = Math.max(samples * analytic + total, 0);
    const { system, figures } = this.analytic;
    const index = (figure % INDICES) as Index;
    let assumed =
      figure < INDICES
        ? this.assumption(index, whole)
        : { above: Math.max((2 * whole) / REACH, LEAST_TRUST * above), tolerance: 1, text: AT_A_BUS };
    if (figure >= figureOf(siteOfArea(system, 0), LOLP) && figure < figures.firstSlope) {
      // What is unseen in an area or in a weather year is unseen in the system too.
      const ofSystem = this.assumption(index, samples * Math.max(this.value(SYSTEM, index), 0));
      if (ofSystem.above > 0 && ofSystem.above < assumed.above) assumed = ofSystem;
    }
    const below = (size: number): number => (analytic ? OVERSHOOT * size : 0);
    return estimateFrom(
      evidence,
      { above, below: below(above) },
      most,
      whole ? { ...assumed, below: below(assumed.above) } : undefined,
    );
  }

  private assumption(index: Index, whole: number): Assumption {
    const { draws, plan } = this.states;
    const tolerance = toleranceOn(index, plan);
    const usual = this.heaviest() * (index === FREQUENCY ? this.detailWeight : 1) * this.typicalSize(SYSTEM, index);
    const patience = patienceOf(this.analytic.system) / draws;
    return afterSearch(usual, whole, tolerance, patience, index === FREQUENCY ? " to the frequency" : "");
  }

  /** The weight on a draw's frequencies and prices, which only some draws give. */
  get detailWeight(): number {
    const { draws, plan } = this.states;
    return draws && plan.drawing ? 1 / plan.drawing.detailShare : 1;
  }

  /** The greatest likelihood ratio that an unseen state can have. */
  heaviest(): number {
    const { tree, plan } = this.states;
    const ofMoment = listedMomentsOf(this.analytic.system) > 1 ? 1 / (1 - STRESSED_SHARE) : 1;
    return plan.drawing
      ? (ofMoment * heaviestRatio(plan.drawing.mixture, tree.rest) * this.unlisted().all) / tree.rest
      : 0;
  }

  /** What one more state with loss would add, by those seen so far. */
  private typicalSize(site: number, index: Index): number {
    const lolp = this.value(SYSTEM, LOLP);
    const largest = this.largestSize(site, index);
    return lolp > 0
      ? Math.min(Math.max(this.value(SYSTEM, index), 0) / lolp, index === FREQUENCY ? Infinity : largest)
      : largest;
  }

  /** The most that one state can add, apart from crossings by failure and repair. */
  private largestSize(site: number, index: Index): number {
    const { peaks, system } = this.analytic;
    if (index === EPNS) return peaks[site];
    if (index === DAILY) return Math.ceil(lengthOf(system.period) / 24) + 1;
    // At worst, the load starts an event every other hour.
    return index === LOLP ? 1 : isHourly(system.period) ? HOURS_PER_YEAR / 2 : 0;
  }

  private betweenRoundings(site: number, index: Index): Estimate {
    const { roundedUp, system } = this.analytic;
    const { likelihood } = this.sums;
    const highs = roundedUp?.indices(likelihood) ?? [];
    const value = this.value(site, index);
    // Each moment at which the two differ can start or hide one event, by any failure or by the next hour's load.
    const pace = sum(Array.from(likelihood.failureRate)) + (isHourly(system.period) ? HOURS_PER_YEAR : 0);
    const room = index === FREQUENCY ? pace * Math.max(highs[figureOf(site, LOLP)] - this.value(site, LOLP), 0) : 0;
    return {
      value,
      lower: Math.max(value - room, 0),
      upper: Math.max(highs[figureOf(site, index)] + room, value),
      basis: "bounds",
    };
  }

  /** The probability of the states that are not listed, and how often a year they are entered or left. */
  unlisted(): { all: number; byOutage: Float64Array; crossings: number } {
    const { tree, listed } = this.states;
    if (this.left?.listed === listed) return this.left;
    const rates = multipliersOf(this.sums.likelihood);
    const { all, byOutage } = this.analytic.isExact
      ? { all: 0, byOutage: new Float64Array(this.analytic.system.outages.length) }
      : this.sums.unlisted(tree, listed);
    const crossings = sum(
      byOutage,
      (left, outage) => left * Math.max(rates[byFailure(outage)], rates[byRepair(outage)]),
    );
    this.left = { listed, all, byOutage, crossings };
    return this.left;
  }
}
