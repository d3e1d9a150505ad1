// The stages of an assessment: a pilot and a search, and then enumeration or sampling.
import { min } from "d3-array";
import {
  criticalContingencies,
  singleContingencies,
  withThoseIn,
  type Contingency,
} from "../contingencies/critical-contingencies";
import { Z_95 } from "../numerics/statistics/normal";
import { keyOfId } from "../numerics/statistics/random";
import type { Runner } from "../parallel/job";
import { Ranking, type Design, type Split } from "../probability/state-tree";
import type { System } from "../system/system";
import type { AnalyticPart } from "./analytic-part";
import { designOf, meanUnavailability } from "./designs";
import { BRIEF, drawsIn, listedIn, PATIENCE, patienceOf } from "./effort";
import { EPNS, LOLP, SYSTEM } from "./figures";
import { controlSetsOf } from "./increments";
import { noiseRatio, workRatio, type Request } from "./request";
import { SolvedStates, type Control, type SamplePlan, type Weighing } from "./solved-states";
import { listedMomentsOf } from "./state-loss";
import * as tilts from "./tilts";

/** Enough to tell a variance to within about half, where a tenth of the draws lose load. */
const PILOT_DRAWS = 500;
/** The shares of the draws that follow what the pilot found, the system's contingencies, and guesses. */
const SHARES = { pilot: 0.25, system: 0.1, guesses: 0.1, exploring: 0.15 };
/**
 * Another pilot, of so many times the draws, is worth it while the tolerance needs so many times that.
 * Before it, the heaviest of the last pilot's draws, this share of them, are searched for contingencies.
 */
const PILOT = { growth: 4, worth: 6, most: 2 ** 15, followed: 0.02 };
/** The most that go to the buses and to rare outages, which is otherwise as much as takes `leastWork` each. */
const MOST_ASIDE = 0.06;

/** The least share of the draws that gives frequencies, sensitivities and prices too. */
const LEAST_DETAIL = 0.1;

export class Stages {
  private readonly system: System;
  /** What the states are chosen for. */
  private readonly unavailability: number[];
  private readonly leastWork: number;
  /** Every set of states so far, the latest last. */
  private readonly samples: SolvedStates[] = [];
  private contingencies: Contingency[] = [];
  private control: Control;

  constructor(
    private readonly analytic: AnalyticPart,
    private readonly request: Request & Weighing,
    private readonly runner: Runner,
  ) {
    this.system = analytic.system;
    this.unavailability = meanUnavailability(this.system, request.likelihoods);
    this.control = { sets: [], unavailability: this.unavailability };
    this.leastWork = request.leastWork ?? BRIEF;
    // Before any state is solved there are bounds, however wide.
    this.start({ design: designOf(this.system, this.unavailability, { most: 0 }) });
  }

  /** The usable states whose error is least. */
  best(): SolvedStates {
    const ratios = this.samples.map((states) => (states.isUsable ? workRatio(states) : NaN));
    return this.samples[Math.max(ratios.lastIndexOf(min(ratios) ?? NaN), 0)];
  }

  /** Gives an early answer, and shows where loss is. The second round has the single outages as its control variate. */
  async pilot(): Promise<SolvedStates> {
    const { system, unavailability, runner } = this;
    const design = designOf(system, unavailability, { most: listedIn(system, BRIEF / 16), favourRare: true });
    const first = await this.pilotRound(design, PILOT_DRAWS / 2);
    if (!design.rest) return first;
    this.learn(await singleContingencies(system, unavailability, runner));
    // Where the rest of the search is quick, the pilot may as well use it.
    const isQuick = drawsIn(system, BRIEF) > PILOT_DRAWS;
    if (isQuick) await this.search();
    const second = await this.pilotRound(design, 2 * PILOT_DRAWS, first);
    if (!isQuick) await this.search();
    return second;
  }

  /** Lists the likeliest states until what the others could add is within the tolerance, if `work` allows. */
  async enumerate(pilot: SolvedStates, work: number, mustSucceed: boolean): Promise<SolvedStates | undefined> {
    const { system, request } = this;
    const affordable = pilot.estimates.map((each) =>
      Math.min(each.value(SYSTEM, LOLP), each.value(SYSTEM, EPNS) / this.analytic.peaks[SYSTEM] || 0),
    );
    const least = listedIn(system, 2 * this.leastWork);
    for (let rest = 1.6 * request.tolerance * Math.min(...affordable); ;) {
      const goOn = (now: Split): boolean => now.rest > rest || now.size < least;
      const design = designOf(system, this.unavailability, { most: listedIn(system, work), goOn });
      if (design.rest > rest && mustSucceed) return undefined;
      const states = this.start({ design });
      const isWhole = await states.list(this.runner);
      const ratio = workRatio(states);
      if (ratio <= 1 || design.rest > rest || !isWhole) return states;
      rest = (0.8 * design.rest) / Math.sqrt(ratio);
    }
  }

  /** Lists as many states as pays, and draws from the rest until the tolerance is met or `work` is spent. */
  async sample(pilot: SolvedStates, work: number): Promise<SolvedStates> {
    const { system, request, runner, unavailability } = this;
    const needed = this.drawsNeeded(pilot, work);
    const draws = (split: Split): number => needed.forVariance(split) + needed.plain(split);
    const cost = (split: Split): number => draws(split) + split.size * listedMomentsOf(system);
    // Asked for by name, it leaves something to draw from even in a tiny system.
    const half = request.method === "sampling" ? 2 ** (unavailability.filter(Boolean).length - 1) : Infinity;
    const design = designOf(system, unavailability, {
      most: Math.min(listedIn(system, Math.min(work, PATIENCE)), half),
      favourRare: true,
      goOn: (now, next) => next.size < listedIn(system, 2 * this.leastWork) || cost(next) < cost(now),
    });
    const next = PILOT.growth * pilot.draws;
    if (
      next <= PILOT.most &&
      needed.forVariance(pilot.tree) * (design.rest / pilot.tree.rest) > PILOT.worth * next &&
      !runner.isStopped
    ) {
      const heaviest = tilts
        .scoredDraws(pilot)
        .slice(0, pilot.draws * PILOT.followed)
        .map(({ state }) => [...state]);
      this.learn(await withThoseIn(heaviest, this.contingencies, { system, unavailability }, runner));
      return this.sample(await this.pilotRound(pilot.plan.design, next, pilot), work);
    }
    const least = drawsIn(system, 2 * this.leastWork);
    // Tilted draws are the dear ones, so there are no more of them than the variance needs.
    const focus = Math.min(Math.max((2 * Math.max(needed.forVariance(design), least)) / draws(design), 0.1), 1);
    const states = this.start(this.sampling(design, request.seed, Math.max(draws(design), least), pilot, focus));
    // What the pilot saw counts too, so that a sample cannot end early by having missed it.
    const planned = Math.max(least, needed.plain(design), needed.forVariance(design) / 2);
    const isShard = (runner.shards ?? 1) > 1;
    const ratio = (): number => {
      const isFruitless = (isShard ? pilot : states).estimates.some((each) => each.value(SYSTEM, LOLP) <= 0);
      const forError = isShard ? noiseRatio(states, pilot) : workRatio(states);
      return Math.max(isFruitless ? patienceOf(system) / states.draws : forError, planned / states.draws);
    };
    if (await states.list(runner, design.rest > 0)) await states.draw(runner, drawsIn(system, work), ratio);
    return states;
  }

  private async pilotRound(design: Design, draws: number, last?: SolvedStates): Promise<SolvedStates> {
    const seed = keyOfId(`${this.request.seed} pilot ${this.samples.length}`);
    const states = this.start(this.sampling(design, seed, draws, last), { keep: true });
    if (await states.list(this.runner)) await states.draw(this.runner, draws);
    return states;
  }

  private async search(): Promise<void> {
    this.learn(await criticalContingencies(this.system, this.unavailability, this.runner, this.contingencies));
  }

  private learn(contingencies: Contingency[]): void {
    const { system, unavailability } = this;
    const isDependent = new Set(this.request.dependent);
    const independent = contingencies.filter(({ outages }) => !outages.some((outage) => isDependent.has(outage)));
    this.contingencies = contingencies;
    this.control = { sets: controlSetsOf(system, independent, unavailability), unavailability };
  }

  private start(plan: Omit<SamplePlan, "tolerance">, weighing?: Partial<Weighing>): SolvedStates {
    const { request } = this;
    const states = new SolvedStates(
      this.analytic,
      { ...plan, tolerance: request.tolerance },
      { ...request, ...weighing },
    );
    this.samples.push(states);
    return states;
  }

  /** How to draw about so many states, from all that has been found so far. */
  private sampling(
    design: Design,
    seed: number,
    draws: number,
    pilot?: SolvedStates,
    mainFocus?: number,
  ): Omit<SamplePlan, "tolerance"> {
    const { system, unavailability, contingencies, request } = this;
    const { likelihoods, guesses = [] } = request;
    const others = [
      ...guesses,
      ...(likelihoods.length > 1 ? likelihoods.map((each) => meanUnavailability(system, [each])) : []),
    ];
    const [isPilot, focus] = [mainFocus === undefined, mainFocus ?? 1];
    const aside = Math.min(drawsIn(system, this.leastWork) / draws, MOST_ASIDE);
    const shortfall = tilts.towardsShortfall(system, unavailability);
    // The COPT has a shortfall exactly. Without one, such states are dear, and get no more than their part of the loss.
    const shortfallPart = this.analytic.copt
      ? 0
      : Math.min(shortfall.bound / Math.max(pilot?.estimates[0].value(SYSTEM, LOLP) ?? 1, 0), 1) || 0;
    const mixture = tilts.mixtureOf(
      [
        { share: focus * SHARES.pilot, tilts: pilot ? tilts.fromPilot(pilot, unavailability) : [] },
        { share: focus * SHARES.system, tilts: tilts.forSystem(contingencies, unavailability) },
        { share: focus * SHARES.guesses * shortfallPart, tilts: shortfall.tilts },
        { share: focus * SHARES.guesses, tilts: others.map((chances) => tilts.tiltTo(chances, unavailability)) },
        {
          share: isPilot ? SHARES.exploring : Math.max(aside, (focus * SHARES.exploring) / 3),
          tilts: tilts.tempered(system, contingencies, unavailability),
        },
        { share: aside, tilts: tilts.forBuses(contingencies, unavailability) },
        { share: aside, tilts: tilts.rareOutages(unavailability) },
      ],
      draws,
    );
    const detailed = isPilot ? 0 : Math.max(drawsIn(system, this.leastWork), 2 * PILOT_DRAWS);
    const detailShare = Math.min(Math.max(detailed / draws, LEAST_DETAIL), 1);
    // Like the listed states, the control variate's are solved at every moment, which a period of many may put out of reach.
    const isAffordable = listedMomentsOf(system) === 1 || this.control.sets.length <= listedIn(system, PATIENCE);
    const isNeeded = pilot && new Ranking(design).split(design.threshold, Infinity).rest > 0;
    return {
      design,
      drawing: { mixture, seed, detailShare },
      control: isNeeded && isAffordable ? this.control : undefined,
    };
  }

  /** About how many draws a split needs: to shrink the variance, and to show that nothing was overlooked. */
  private drawsNeeded(pilot: SolvedStates, work: number): Record<"forVariance" | "plain", (split: Split) => number> {
    const { system, request } = this;
    const forPilot = Math.min(noiseRatio(pilot) * pilot.draws || 0, drawsIn(system, work));
    const wanted = request.tolerance * (min(pilot.estimates, (each) => Math.max(each.value(SYSTEM, LOLP), 0)) ?? 0);
    return {
      // A pilot that listed every state has drawn none, and has no variance to go by.
      forVariance: ({ rest }) => forPilot * (rest / (pilot.tree.rest || Infinity)) ** 2,
      plain: ({ rest }) => rest && Math.min((2 * Z_95 ** 2 * rest) / wanted, patienceOf(system)),
    };
  }
}
