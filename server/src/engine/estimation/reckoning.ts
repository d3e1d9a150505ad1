// Estimates, with their errors, from the exact part and the solved states under one likelihood.
import { max, range, sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import { exact, within, type Estimate } from "../../model/result";
import { isCopperPlate } from "../system/network";
import { isHourly, isUniform, forecastsOf } from "../system/period";
import { Z_95 } from "../numerics/statistics/normal";
import type { System } from "../system/system";
import type { Convolution } from "./convolution";
import { DAILY, EPNS, figureOf, FREQUENCY, INDICES, LOLP, SYSTEM, type Figures, type Index } from "./figures";
import { levelsOf } from "./levels";
import { byFailure, byRepair, multipliersOf } from "./likelihood";
import type { Mixture } from "./sampler";
import { effortOf } from "./effort";
import type { Design, StateTree } from "../probability/state-tree";
import type { Sums } from "./sums";

/** Added to every sample as unseen draws of a typical size. With nothing seen, it gives the rule of three. */
const UNSEEN_DRAWS = (3 / Z_95) ** 2;
export const ENOUGH_HITS = 30;
/** Draws times the effort of each. */
export const SEARCH_WORK = 2 ** 28;

/** What all likelihoods share. */
export interface Ground {
  system: System;
  figures: Figures;
  convolution?: Convolution;
  /** Where `convolution` has every outage's size rounded down, the same with each rounded up. */
  worst?: Convolution;
  /** Whether convolution leaves no state to solve. */
  isExact: boolean;
}

/** The most MW that each site can shed on average: its mean load, or more. */
function mostShed({ network, period }: System): number[] {
  const level = max(period.levels ?? period.duration?.map(([, factor]) => factor) ?? [1]) ?? 1;
  const buses = network.load.map(
    (peak, bus) => Math.max(peak, 0) * level * (max(period.busLevels?.[bus] ?? [1]) ?? 1) * (1 + 3 * period.spread),
  );
  return [sum(buses), ...buses];
}

/** What it needs to know of the solved states. */
interface Solved {
  ground: Ground;
  design: Design;
  tree: StateTree;
  listed: number;
  drawing: { mixture: Mixture };
}

export class Reckoning {
  private readonly ground: Ground;
  private readonly mostShed: number[];
  private exactPart?: number[];
  private worstPart?: number[];
  private exactSlopes?: Float64Array[];
  private left?: { listed: number; all: number; byOutage: Float64Array; crossings: number };

  constructor(
    private readonly states: Solved,
    readonly sums: Sums,
  ) {
    this.ground = states.ground;
    this.mostShed = mostShed(this.ground.system);
  }

  get basis(): Estimate["basis"] {
    return this.sums.draws ? "confidence" : this.unlisted().all || this.ground.worst ? "bounds" : "exact";
  }

  /** Whether enough was drawn to stop looking for other ways to fail. Generation alone has only one. */
  private get isSearched(): boolean {
    const { system, convolution } = this.ground;
    return (isCopperPlate(system.network) && !convolution) || this.sums.draws * effortOf(system) >= SEARCH_WORK;
  }

  value(site: number, index: Index): number {
    const { convolution, figures } = this.ground;
    this.exactPart ??= convolution?.values(range(figures.firstSlope), this.sums.likelihood) ?? [];
    return (this.exactPart[figureOf(site, index)] ?? 0) + this.sums.mean(figureOf(site, index));
  }

  estimate(site: number, index: Index): Estimate {
    if (this.mostShed[site] === 0) return exact(0);
    if (this.ground.worst) return this.betweenRoundings(site, index);
    const { draws, listed } = this.sums;
    const figure = figureOf(site, index);
    const { all, crossings } = this.unlisted();
    const error = draws
      ? this.interval(figure, (this.unseenWeight() / draws) * this.typicalSize(site, index))
      : all * this.largestSize(site, index) + (index === FREQUENCY ? crossings : 0);
    const estimate = within(this.value(site, index), error, this.basis, index === LOLP ? 1 : Infinity);
    // The network only adds to the system's loss, but it may move loss from one bus to another, or merge events.
    const onlyAdds = site === SYSTEM && index !== FREQUENCY;
    const proven = listed[figure] + (onlyAdds ? (this.exactPart?.[figure] ?? 0) : 0);
    return { ...estimate, lower: Math.min(Math.max(estimate.lower, proven), estimate.value) };
  }

  /** How a sloped figure changes from an outage being up to its being down, and the half-width of that. */
  slope(figure: number, outage: number): { value: number; error: number } {
    const { convolution, figures } = this.ground;
    const { likelihood, draws } = this.sums;
    this.exactSlopes ??= convolution?.slopes(figures.sloped, likelihood) ?? [];
    const at = figures.slopes[figure] + outage;
    const value = (this.exactSlopes[figures.sloped.indexOf(figure)]?.[outage] ?? 0) + this.sums.mean(at);
    const [site, index] = [Math.floor(figure / INDICES), (figure % INDICES) as Index];
    if (this.ground.worst) {
      const { lower, upper } = this.betweenRoundings(site, index);
      return {
        value,
        error: (upper - lower) / Math.min(likelihood.unavailability[outage], 1 - likelihood.unavailability[outage]),
      };
    }
    const unlisted = this.unlisted().byOutage[outage] / likelihood.unavailability[outage];
    if (!draws) return { value, error: unlisted * this.largestSize(site, index) };
    const { design, tree, drawing } = this.states;
    const drawnShare = drawing.mixture.forced[outage] + (drawing.mixture.plain * design.odds[outage]) / tree.rest;
    const unseen = Math.min(unlisted, 1 / (draws * drawnShare)) * this.typicalSize(site, index);
    return { value, error: this.interval(at, unseen) };
  }

  /** About how much probability may go unlisted, for bounds on LOLP and EPNS within a tolerance. */
  affordableRest(tolerance: number): number {
    return 1.6 * tolerance * Math.min(this.value(SYSTEM, LOLP), this.value(SYSTEM, EPNS) / this.mostShed[SYSTEM] || 0);
  }

  /** The system's LOLP in each hour of a period that has hours. */
  hourly(): number[] {
    const { system, figures, convolution } = this.ground;
    const { hours, levels = [], spread } = system.period;
    const forecasts = forecastsOf(spread);
    const added = range(figures.firstHour, figures.count).map((figure) => this.sums.mean(figure));
    let addedAt = (hour: number): number => hours * sum(forecasts, (_, step) => added[step * hours + hour]);
    if (isUniform(system.period)) {
      // Each state is counted at the rank of the lowest level at which it fails, and fails at all above.
      const distribution = levelsOf(system);
      for (let rank = 1; rank < added.length; rank++) added[rank] += added[rank - 1];
      addedAt = (hour) =>
        sum(forecasts, ({ factor, probability }) => probability * added[distribution.rank(levels[hour] * factor) - 1]);
    }
    const onPlate = convolution?.hourly(this.sums.likelihood);
    return range(hours).map((hour) => Math.min(Math.max((onPlate?.[hour] ?? 0) + addedAt(hour), 0), 1));
  }

  private betweenRoundings(site: number, index: Index): Estimate {
    const { worst, figures, system } = this.ground;
    const { likelihood } = this.sums;
    const worstPart = (this.worstPart ??= worst?.values(range(figures.firstSlope), likelihood) ?? []);
    const value = this.value(site, index);
    if (index !== FREQUENCY)
      return { value, lower: value, upper: Math.max(value, worstPart[figureOf(site, index)]), basis: "bounds" };
    // Each moment at which the two differ can start or hide one event, by any failure or by the next hour's load.
    const pace = sum(Array.from(likelihood.failureRate)) + (isHourly(system.period) ? HOURS_PER_YEAR : 0);
    const room = pace * Math.max(worstPart[figureOf(site, LOLP)] - this.value(site, LOLP), 0);
    const upper = Math.max(worstPart[figureOf(site, index)] + room, value);
    return { value, lower: Math.max(value - room, 0), upper, basis: "bounds" };
  }

  private interval(figure: number, unseen: number): number {
    return Z_95 * Math.sqrt(this.sums.variance(figure) + UNSEEN_DRAWS * unseen ** 2);
  }

  /** A network may fail in ways that only plain draws would find. Until many are made, allow for one such state. */
  private unseenWeight(): number {
    const { hits, hitWeight } = this.sums;
    const plain = this.unlisted().all / this.states.drawing.mixture.plain;
    return this.isSearched && hits >= ENOUGH_HITS ? Math.min(plain, hitWeight / hits) : plain;
  }

  /** What one more state with loss would add, by those seen so far. */
  private typicalSize(site: number, index: Index): number {
    const lolp = this.value(SYSTEM, LOLP);
    const { all, crossings } = this.unlisted();
    const largest = this.largestSize(site, index) + (index === FREQUENCY ? crossings / all : 0);
    return lolp > 0 ? Math.min(this.value(SYSTEM, index) / lolp, largest) : largest;
  }

  /** The most that one state can add, apart from crossings by failure and repair. */
  private largestSize(site: number, index: Index): number {
    const { period } = this.ground.system;
    if (index === EPNS) return this.mostShed[site];
    if (index === DAILY) return Math.ceil(period.hours / 24);
    // At worst, the load starts an event every other hour.
    return index === LOLP ? 1 : isHourly(period) ? HOURS_PER_YEAR / 2 : 0;
  }

  private unlisted(): { all: number; byOutage: Float64Array; crossings: number } {
    const { tree, listed } = this.states;
    if (this.left?.listed === listed) return this.left;
    const rates = multipliersOf(this.sums.likelihood);
    const { all, byOutage } = this.ground.isExact
      ? { all: 0, byOutage: new Float64Array(this.ground.system.outages.length) }
      : this.sums.unlisted(tree, listed);
    const crossings = sum(
      byOutage,
      (left, outage) => left * Math.max(rates[byFailure(outage)], rates[byRepair(outage)]),
    );
    this.left = { listed, all, byOutage, crossings };
    return this.left;
  }
}
