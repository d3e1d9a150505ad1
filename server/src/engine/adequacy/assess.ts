// Chooses how many states to list and how to draw the rest, and solves until the tolerance is met.
import { max } from "d3-array";
import { halfWidth } from "../../model/result";
import { hasFrequencies, type System } from "../system";
import type { Runner } from "../work/job";
import { EPNS, figureOf, FREQUENCY, LOLP, SYSTEM, type Index } from "./figures";
import { likelihoodOf, type Likelihood } from "./likelihood";
import { designOf, findingsOf, meanUnavailability, mixtureOf, towardsShortfall } from "./proposal";
import type { Ground, Reckoning } from "./reckoning";
import type { Mixture } from "./sampler";
import { screen, type Suspect } from "./screening";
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
const DRAWS_PER_RARE_OUTAGE = 1000;
const PILOT_DRAWS = 1000;
const LEAST_THRESHOLD = 1e-60;
const MOST_LISTED = 2 ** 23;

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
  /** Unavailabilities under which loss may be easier to find. */
  private readonly guesses: number[][];
  private suspects: Suspect[] = [];
  private stage = 0;

  constructor(
    private readonly ground: Ground,
    private readonly request: Request,
    private readonly runner: Runner,
  ) {
    this.system = ground.system;
    this.likelihoods = request.likelihoods ?? [likelihoodOf(this.system.outages)];
    this.unavailability = meanUnavailability(this.system, this.likelihoods);
    const each = this.likelihoods.map((likelihood) => meanUnavailability(this.system, [likelihood]));
    this.guesses = [...(each.length > 1 ? each : []), ...(request.guesses ?? [])];
    if (this.system.network.copperPlate && !ground.convolution)
      this.guesses.push(towardsShortfall(this.system, this.unavailability));
  }

  async assess(): Promise<Assessment> {
    const { method = "auto" } = this.request;
    if (this.ground.isExact) return { states: this.states(this.grow(false, 1)), converged: true };
    this.suspects = await screen(this.system, this.runner);
    const pilots = await this.pilots();
    if (method === "glance") return this.glance(pilots);
    const bounded = method === "sampling" ? undefined : await this.enumerate(pilots[0], MOST_WORK_ON_BOUNDS[method]);
    return bounded && (bounded.converged || method === "enumeration") ? bounded : this.sample(pilots);
  }

  private states(design: Design, mixture?: Mixture, keep = this.request.keep ?? false): SolvedStates {
    const seeds = [this.request.seed, this.stage++];
    const drawing = { seeds, mixture: mixture ?? mixtureOf(this.unavailability) };
    return new SolvedStates(this.ground, design, drawing, this.likelihoods, keep, this.request.companions);
  }

  /** How many states of that much work there are, where each listed one is solved for every moment. */
  private statesIn(work: number, isListed: boolean): number {
    return Math.min(
      work / effortOf(this.system) / (isListed ? momentsOf(this.system) : 1),
      isListed ? MOST_LISTED : Infinity,
    );
  }

  /** Lowers the threshold for as long as `goOn` says, and while at most `most` states are listed. */
  private grow(raiseRare: boolean, most: number, goOn?: (now: Split, next: Split) => boolean): Design & Split {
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

  /** Small samples, the latest first, each drawn as those before it suggest. */
  private async pilots(): Promise<SolvedStates[]> {
    const { system, unavailability, guesses, suspects } = this;
    const design = this.grow(true, this.statesIn(LEAST_WORK / 16, true));
    const chunks = Math.ceil(PILOT_DRAWS / chunkSize(system, true));
    const pilots: SolvedStates[] = [];
    for (let blind = 0; pilots.length < 2 + blind && blind < 4;) {
      const findings = pilots.length ? findingsOf(pilots) : undefined;
      const pilot = this.states(
        design,
        mixtureOf(unavailability, { ...findings, guesses, suspects, focus: 0.5, slopeShare: 0.2 }),
        false,
      );
      await pilot.list(this.runner);
      await pilot.draw(this.runner, chunks);
      pilots.unshift(pilot);
      if (pilots.some(sawLoss)) continue;
      const boost = 3 ** ++blind;
      guesses.push(unavailability.map((chance) => boost * chance));
    }
    return pilots;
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
      const design = this.grow(false, most, (tree) => tree.rest > rest || tree.size < least);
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

  private async glance(pilots: SolvedStates[]): Promise<Assessment> {
    const { unavailability, guesses, suspects } = this;
    const states = this.states(
      pilots[0].design,
      mixtureOf(unavailability, { ...findingsOf(pilots), guesses, suspects }),
    );
    const shortfall = (): number => {
      const lolp = states.reckonings[0].estimate(SYSTEM, LOLP);
      return halfWidth(lolp) && (halfWidth(lolp) / (this.request.tolerance * lolp.value)) ** 2;
    };
    await states.list(this.runner);
    if (states.tree.rest) await states.drawUntil(this.runner, shortfall, this.statesIn(4 * LEAST_WORK, false));
    return { states, converged: shortfall() <= 1 };
  }

  private async sample(pilots: SolvedStates[]): Promise<Assessment> {
    const { system, unavailability, guesses, suspects } = this;
    const [pilot] = pilots;
    const least = this.statesIn(LEAST_WORK, false);
    // The draws needed fall with the square of what is left to draw from. List more while that saves more than it costs.
    const needed = Math.min(this.shortfall(pilot.reckonings) * pilot.reckonings[0].sums.draws, 1e12);
    const draws = ({ rest }: Split): number => needed * (rest / pilot.tree.rest) ** 2;
    const saves = (now: Split, next: Split): boolean =>
      next.size < this.statesIn(LEAST_WORK, true) ||
      draws(now) - draws(next) > (next.size - now.size) * momentsOf(system);
    const halfOfAll = 2 ** (unavailability.filter(Boolean).length - 1);
    const most = Math.min(
      this.statesIn(MOST_WORK_ON_BOUNDS.enumeration / 8, true),
      this.request.method === "sampling" ? halfOfAll : Infinity,
    );
    const design = this.grow(true, most, saves);

    // Where loss is rare, most draws must be plain, to show that the leads miss nothing. Those are the cheap ones.
    const focus = Math.min(1, pilot.reckonings[0].value(SYSTEM, LOLP) / (this.request.tolerance * design.rest) || 1);
    const forSensitivities = Math.min(DRAWS_PER_RARE_OUTAGE * unavailability.length, 3 * least);
    const leastDraws = forSensitivities + least / 2;
    const slopeShare = forSensitivities / (forSensitivities + Math.max(least / 2, draws(design)));
    const states = this.states(
      design,
      mixtureOf(unavailability, { ...findingsOf(pilots), guesses, suspects, focus, slopeShare }),
    );
    await states.list(this.runner);
    if (!design.rest) return { states, converged: true };

    this.request.onStart?.(states);
    const [{ sums }] = states.reckonings;
    const shortfall = (): number => Math.max(this.shortfall(states.reckonings), leastDraws / sums.draws);
    const work = [states, ...pilots].some(sawLoss) ? MOST_WORK : MOST_WORK_WITHOUT_LOSS;
    await states.drawUntil(this.runner, shortfall, this.statesIn(work, false));
    return { states, converged: this.shortfall(states.reckonings) <= 1 };
  }
}

function sawLoss({ reckonings }: SolvedStates): boolean {
  return reckonings.some((reckoning) => reckoning.value(SYSTEM, LOLP) > 0);
}

export function assess(system: System, request: Request, runner: Runner): Promise<Assessment> {
  const sloped = new Set([figureOf(SYSTEM, LOLP), figureOf(SYSTEM, EPNS), ...(request.sloped ?? [])]);
  return new Planner(groundOf(system, [...sloped]), request, runner).assess();
}
