// What the stages of an assessment share: the request, the sizes of work, and the test of being done.
import { max } from "d3-array";
import { halfWidth } from "../../model/result";
import { hasFrequencies, type System } from "../system/system";
import type { Runner } from "../parallel/job";
import { EPNS, FREQUENCY, LOLP, SYSTEM, type Index } from "./figures";
import { likelihoodOf, type Likelihood } from "./likelihood";
import { designOf, meanUnavailability, mixtureOf, type Leads } from "./proposal";
import type { Ground, Reckoning } from "./reckoning";
import { effortOf, momentsOf } from "./effort";
import { SolvedStates } from "./solved-states";
import { Ranking, type Design, type Split } from "../probability/state-tree";

/** Work is counted in states times the effort of each. This much takes some tens of milliseconds. */
export const BRIEF_WORK = 2 ** 20;
/** How much wider than the tolerance a frequency may be. */
const FREQUENCY_ALLOWANCE = 10;
const LEAST_THRESHOLD = 1e-60;
const MOST_LISTED = 2 ** 24;

export interface Request {
  tolerance: number;
  seed: number;
  /** A `glance` is a short sample for the system's LOLP alone, which may fall short of the tolerance. */
  method?: "auto" | "enumeration" | "sampling" | "glance";
  /** The tolerance must hold under each. By default, the system's own. */
  likelihoods?: readonly Likelihood[];
  /** Weighed alongside, with no tolerance asked of them. */
  companions?: readonly Likelihood[];
  /** Unavailabilities with which a share of the states must be drawn, as those of a spell of bad weather. */
  guesses?: readonly number[][];
  /** Figures whose slopes are wanted, beside the system's LOLP and EPNS. */
  sloped?: readonly number[];
  /** How much is done even where the tolerance needs less, for the buses and rare components. By default, `BRIEF_WORK`. */
  leastWork?: number;
  /** Whether generation alone may be bounded by rounding, where its capacities share no step. Only for `reckonings`. */
  mayRound?: boolean;
  /** Whether to keep the rows, for `weigh` and `select`. */
  keep?: boolean;
  /** Hears of the states as soon as they give an estimate. They go on growing. */
  onStart?: (states: SolvedStates) => void;
}

export interface Assessment {
  states: SolvedStates;
  /** Whether the tolerance was met. */
  converged: boolean;
}

export class Plan {
  readonly system: System;
  readonly likelihoods: readonly Likelihood[];
  /** What the states are chosen for. */
  readonly unavailability: number[];
  readonly leastWork: number;
  private readonly indices: Index[];
  private stage = 0;

  constructor(
    readonly ground: Ground,
    readonly request: Request,
    readonly runner: Runner,
  ) {
    this.system = ground.system;
    this.likelihoods = request.likelihoods ?? [likelihoodOf(this.system.outages)];
    this.unavailability = meanUnavailability(this.system, this.likelihoods);
    this.leastWork = request.leastWork ?? BRIEF_WORK;
    this.indices = hasFrequencies(this.system) ? [LOLP, EPNS, FREQUENCY] : [LOLP, EPNS];
  }

  /** A new, empty set of states, with a random stream of its own. */
  start(design: Design, leads?: Leads, keep = this.request.keep ?? false): SolvedStates {
    const drawing = { seeds: [this.request.seed, this.stage++], mixture: mixtureOf(this.unavailability, leads) };
    return new SolvedStates(this.ground, design, drawing, this.likelihoods, keep, this.request.companions);
  }

  drawsIn(work: number): number {
    return work / effortOf(this.system);
  }

  /** Fewer than the draws, since a listed state is solved for every moment. */
  listedIn(work: number): number {
    return Math.min(this.drawsIn(work) / momentsOf(this.system), MOST_LISTED);
  }

  /** Lowers the threshold for as long as `goOn` says, and while at most `most` states are listed. */
  design(raiseRare: boolean, most: number, goOn?: (now: Split, next: Split) => boolean): Design & Split {
    const design = designOf(this.system, this.unavailability, raiseRare);
    const ranking = new Ranking(design);
    let { threshold } = design;
    let split = ranking.split(threshold, most);
    while (split.rest > 0 && threshold > LEAST_THRESHOLD) {
      const next = ranking.split(threshold / 2, most);
      if (next.size > Math.max(most, 1) || (next.size > split.size && goOn?.(split, next) === false)) break;
      [threshold, split] = [threshold / 2, next];
    }
    return { ...design, threshold, ...split };
  }

  /** The square of the widest error over its tolerance. `errorOf` may ask about only a part of the error. */
  shortfall(
    { reckonings }: SolvedStates,
    errorOf = (reckoning: Reckoning, index: Index): number => halfWidth(reckoning.estimate(SYSTEM, index)),
  ): number {
    const excess = (reckoning: Reckoning, index: Index): number => {
      // A system that always fails has no events, and no sample could say so to within a share of zero.
      if (index === FREQUENCY && reckoning.estimate(SYSTEM, LOLP).upper === 1) return 0;
      const tolerance = this.request.tolerance * (index === FREQUENCY ? FREQUENCY_ALLOWANCE : 1);
      const error = errorOf(reckoning, index);
      return error && error / (tolerance * Math.max(reckoning.value(SYSTEM, index), 0));
    };
    return (max(reckonings.flatMap((reckoning) => this.indices.map((index) => excess(reckoning, index)))) ?? 0) ** 2;
  }
}
