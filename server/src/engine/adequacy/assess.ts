// Chooses how many states to list and how to draw the rest, and solves until the tolerance is met.
import { max } from "d3-array";
import { halfWidth } from "../../model/result";
import type { System } from "../system";
import type { Runner } from "../work/job";
import { EPNS, figureOf, FREQUENCY, LOLP, SYSTEM, type Index } from "./figures";
import { likelihoodOf, type Likelihood } from "./likelihood";
import { designOf, meanUnavailability, towardsLoss, towardsShortfall, withRareRaised } from "./proposal";
import type { Ground, Reckoning } from "./reckoning";
import { hasFrequencies } from "./result";
import { chunkSize, effortOf, momentsOf } from "./solve-job";
import { groundOf, SolvedStates } from "./solved-states";
import { Ranking, type Design, type Split } from "./state-tree";

/** How much wider than the tolerance a frequency may be. */
const FREQUENCY_ALLOWANCE = 10;
// Amounts of work, in states times the effort of each.
const LEAST_WORK = 2 ** 20;
const MOST_WORK_ON_BOUNDS = { auto: 2 ** 23, enumeration: 2 ** 30 };
const MOST_WORK = 2 ** 34;
const MOST_WORK_WITHOUT_LOSS = 2 ** 28;
const LEAST_THRESHOLD = 1e-60;
const MOST_LISTED = 2 ** 23;

export interface Request {
  tolerance: number;
  seed: number;
  method?: "auto" | "enumeration" | "sampling";
  /** The tolerance must hold under each. By default, the system's own. */
  likelihoods?: readonly Likelihood[];
  /** Figures whose slopes are wanted, beside the system's LOLP and EPNS. */
  sloped?: readonly number[];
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

class Planner {
  private readonly system: System;
  private readonly likelihoods: readonly Likelihood[];
  private readonly unavailability: number[];
  private stage = 0;

  constructor(
    private readonly ground: Ground,
    private readonly request: Request,
    private readonly runner: Runner,
  ) {
    this.system = ground.system;
    this.likelihoods = request.likelihoods ?? [likelihoodOf(this.system.outages)];
    this.unavailability = meanUnavailability(this.system, this.likelihoods);
  }

  async assess(): Promise<Assessment> {
    const { method = "auto" } = this.request;
    if (this.ground.isExact)
      return { states: this.states(designOf(this.system, this.unavailability, Infinity)), converged: true };
    const pilot = await this.pilot();
    const bounded = method === "sampling" ? undefined : await this.enumerate(pilot, MOST_WORK_ON_BOUNDS[method]);
    return bounded && (bounded.converged || method === "enumeration") ? bounded : this.sample(pilot);
  }

  private states(design: Design, keep = this.request.keep ?? false): SolvedStates {
    return new SolvedStates(this.ground, design, [this.request.seed, this.stage++], this.likelihoods, keep);
  }

  /** How many states of that much work there are, where each listed one is solved for every moment. */
  private statesIn(work: number, isListed: boolean): number {
    return Math.min(
      work / effortOf(this.system) / (isListed ? momentsOf(this.system) : 1),
      isListed ? MOST_LISTED : Infinity,
    );
  }

  /** Lowers the threshold for as long as `goOn` says, and while at most `most` states are listed. */
  private grow(unavailability: number[], most: number, goOn?: (now: Split, next: Split) => boolean): Design & Split {
    const design = designOf(this.system, unavailability, 2);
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

  /** Small samples, each drawn with the odds that the one before suggests. */
  private async pilot(): Promise<SolvedStates> {
    const { system, unavailability, ground } = this;
    const draws = Math.max(1000, 2 * unavailability.length);
    let proposal =
      system.network.copperPlate && !ground.convolution ? towardsShortfall(system, unavailability) : unavailability;
    for (let round = 0; ; round++) {
      const pilot = this.states(this.grow(withRareRaised(proposal), this.statesIn(LEAST_WORK / 16, true)), false);
      await pilot.list(this.runner);
      await pilot.draw(this.runner, Math.ceil(draws / chunkSize(system, true)));
      const sawLoss = pilot.reckonings.some((reckoning) => reckoning.value(SYSTEM, LOLP) > 0);
      if (sawLoss ? round > 0 : round > 4) return pilot;
      proposal = sawLoss
        ? towardsLoss(unavailability, pilot.reckonings, ground.figures.slopes)
        : proposal.map((chance) => Math.min(4 * chance, 0.5));
    }
  }

  /** The square of the widest error over its tolerance. */
  private shortfall(reckonings: Reckoning[]): number {
    const indices: Index[] = hasFrequencies(this.system) ? [LOLP, EPNS, FREQUENCY] : [LOLP, EPNS];
    const excesses = reckonings.flatMap((reckoning) =>
      indices.map((index) => {
        const estimate = reckoning.estimate(SYSTEM, index);
        const wanted = this.request.tolerance * (index === FREQUENCY ? FREQUENCY_ALLOWANCE : 1) * estimate.value;
        // A system that always fails has no events, and no sample could say so to within a share of zero.
        const isMoot = index === FREQUENCY && reckoning.estimate(SYSTEM, LOLP).upper === 1;
        return halfWidth(estimate) === 0 || isMoot ? 0 : halfWidth(estimate) / wanted;
      }),
    );
    return (max(excesses) ?? 0) ** 2;
  }

  /** Undefined when `auto` can tell that proven bounds would take too much work. */
  private async enumerate(pilot: SolvedStates, work: number): Promise<Assessment | undefined> {
    const isAsked = this.request.method === "enumeration";
    const most = this.statesIn(work, true);
    const least = this.statesIn(2 * LEAST_WORK, true);
    const spared = Math.min(...pilot.reckonings.map((reckoning) => reckoning.affordableRest(this.request.tolerance)));
    for (let rest = spared, size = 0; ;) {
      const design = this.grow(this.unavailability, most, (tree) => tree.rest > rest || tree.size < least);
      if (!isAsked && design.rest > rest) return undefined;
      const states = this.states(design);
      if (isAsked) this.request.onStart?.(states);
      await (isAsked ? states.listUntilStopped(this.runner) : states.list(this.runner));
      const shortfall = this.shortfall(states.reckonings);
      if (shortfall <= 1 || states.count < design.size || states.tree.rest > rest || states.tree.size === size)
        return { states, converged: shortfall <= 1 };
      [rest, size] = [(0.8 * states.tree.rest) / Math.sqrt(shortfall), states.tree.size];
    }
  }

  private async sample(pilot: SolvedStates): Promise<Assessment> {
    const { system } = this;
    const proposal = withRareRaised(towardsLoss(this.unavailability, pilot.reckonings, this.ground.figures.slopes));
    // The draws needed fall with the square of what is left to draw from. List more while that saves more than it costs.
    const needed = this.shortfall(pilot.reckonings) * pilot.reckonings[0].sums.draws;
    const least = this.statesIn(LEAST_WORK, false);
    const draws = (tree: Split): number => Math.max(Math.min(needed, 1e12), least) * (tree.rest / pilot.tree.rest) ** 2;
    const saves = (tree: Split, next: Split): boolean =>
      tree.size < 64 || draws(tree) - draws(next) > (next.size - tree.size) * momentsOf(system);
    const most =
      this.request.method === "sampling"
        ? Math.min(pilot.tree.size, 2 ** (proposal.filter(Boolean).length - 1))
        : this.statesIn(MOST_WORK_ON_BOUNDS.enumeration / 8, true);
    const states = this.states(this.grow(proposal, most, saves));
    await states.list(this.runner);
    this.request.onStart?.(states);
    if (!states.tree.rest) return { states, converged: true };

    const [{ sums }] = states.reckonings;
    const shortfall = (): number => Math.max(this.shortfall(states.reckonings), least / sums.draws);
    const sawLoss = [...pilot.reckonings, ...states.reckonings].some((reckoning) => reckoning.value(SYSTEM, LOLP) > 0);
    await states.drawUntil(this.runner, shortfall, this.statesIn(sawLoss ? MOST_WORK : MOST_WORK_WITHOUT_LOSS, false));
    return { states, converged: this.shortfall(states.reckonings) <= 1 };
  }
}

export function assess(system: System, request: Request, runner: Runner): Promise<Assessment> {
  const sloped = new Set([figureOf(SYSTEM, LOLP), figureOf(SYSTEM, EPNS), ...(request.sloped ?? [])]);
  return new Planner(groundOf(system, [...sloped]), request, runner).assess();
}
