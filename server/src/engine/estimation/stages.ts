// The stages of an assessment: a pilot and a search, and then enumeration or sampling.
import { min } from "d3-array";
import { Z_95 } from "../numerics/statistics/normal";
import { keyOfId } from "../numerics/statistics/random";
import type { Runner } from "../parallel/job";
import type { Design, Split } from "../probability/state-tree";
import type { System } from "../system/system";
import type { AnalyticPart } from "./analytic-part";
import { leastChanceOfAc } from "./dc-control-trial";
import { designOf } from "./designs";
import { BRIEF, drawsIn, listedIn, PATIENCE, patienceOf } from "./effort";
import { EPNS, LOLP, SYSTEM } from "./figures";
import { Proposal } from "./proposal";
import { noiseRatio, workRatio, type Request } from "./request";
import { SolvedStates, type SamplePlan, type Weighing } from "./solved-states";
import { listedMomentsOf } from "./state-loss";
import { focusOf, type Focus } from "./strata-of-hours";
import { rareOutages, scoredDraws, withMoreDraws } from "./tilts";
import { USUAL_FREQUENCY_ROOM } from "./tolerance";

/** The first pilot has a quarter of these draws. Each later one has twice the last, while the tolerance needs `worth` times that. */
const PILOT = { draws: 1000, worth: 10, most: 2 ** 15 };
/** The most that goes to exploring, to the buses and to rare outages, each as a share of the draws. */
const MOST_ASIDE = 0.06;
/** The least share of the draws that gives frequencies, sensitivities and the prices of supply too. */
const LEAST_DETAIL = 0.05;
/** With a hundred draws of its own, LOLP with a rare outage is known within about 0.04. `briefs` caps their work. */
const FOR_RARE = { each: 100, briefs: 6 };

export class Stages {
  private readonly system: System;
  private readonly proposal: Proposal;
  private readonly leastWork: number;
  /** Whether a pilot takes too little time to notice. */
  private readonly isQuick: boolean;
  private readonly leastSplit: number;
  /** Every set of states so far, the latest last. */
  private readonly samples: SolvedStates[] = [];

  constructor(
    private readonly analytic: AnalyticPart,
    private readonly request: Request & Weighing,
    private readonly runner: Runner,
  ) {
    this.system = analytic.system;
    this.proposal = new Proposal(analytic, request, runner);
    this.leastWork = request.leastWork ?? BRIEF;
    this.isQuick = drawsIn(this.system, 2 * BRIEF) > PILOT.draws;
    this.leastSplit = this.isQuick ? 1 : LEAST_DETAIL;
    // Before any state is solved there are bounds, however wide.
    this.start({ design: designOf(this.system, this.proposal.unavailability, { most: 0 }) });
  }

  /** The usable states whose error is least. */
  best(): SolvedStates {
    const ratios = this.samples.map((states) => (states.isUsable ? workRatio(states) : NaN));
    return this.samples[Math.max(ratios.lastIndexOf(min(ratios) ?? NaN), 0)];
  }

  /** Gives an early answer, and shows where loss is. Where the whole search takes long, the second round comes before it. */
  async pilot(): Promise<SolvedStates> {
    const { system, proposal } = this;
    const design = designOf(system, proposal.unavailability, { most: listedIn(system, BRIEF / 16), favourRare: true });
    const first = await this.pilotRound(design, PILOT.draws / 4);
    if (!design.rest || this.runner.isStopped) return first;
    await proposal.trySingles();
    if (this.isQuick) await proposal.search();
    const second = await this.pilotRound(design, PILOT.draws, first);
    if (!this.isQuick) await proposal.search();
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
      const design = designOf(system, this.proposal.unavailability, { most: listedIn(system, work), goOn });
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
    const { system, request, runner, proposal } = this;
    const needed = this.drawsNeeded(pilot, work);
    const drawsFor = (split: Split): number => needed.forVariance(split) + needed.plain(split);
    const design = this.cheapestDesign(drawsFor, work);

    const next = 2 * pilot.draws;
    const needsTuning = needed.forVariance(pilot.tree) * (design.rest / pilot.tree.rest) > PILOT.worth * next;
    if (needsTuning && next <= PILOT.most && !runner.isStopped) {
      await proposal.followPrices(pilot);
      if (this.isQuick) await proposal.searchDraws(pilot);
      return this.sample(await this.pilotRound(pilot.plan.design, next, pilot), work);
    }

    if (proposal.control && pilot.plan.control === proposal.control && !this.isQuick) {
      // On a large network listing gains little, and a pilot is too dear to throw away.
      const states = pilot.weighedAgain(this.analytic, request);
      this.samples.push(states);
      return this.finish(states, pilot, needed.plain(pilot.tree), work);
    }
    const brief = drawsIn(system, this.leastWork);
    const draws = Math.max(drawsFor(design), 2 * brief);
    // Tilted draws are the dear ones, so there are no more of them than the variance needs.
    const focus = Math.min(Math.max((2 * Math.max(needed.forVariance(design), 2 * brief)) / draws, 0.1), 1);
    const aside = Math.min(brief / draws, MOST_ASIDE);
    const mixture = proposal.mixture(draws, { focus, aside, exploring: Math.max(aside, focus * MOST_ASIDE) }, pilot);
    const rare = request.isTotalOnly ? [] : rareOutages(proposal.unavailability);
    const forRare = Math.max(Math.min(FOR_RARE.each * rare.length, FOR_RARE.briefs * brief) - aside * draws, 0);
    // A frequency's variance goes as one over the share of the draws that give it.
    const leastDetail = LEAST_DETAIL * (USUAL_FREQUENCY_ROOM / (request.frequencyRoom ?? USUAL_FREQUENCY_ROOM)) ** 2;
    const drawing = {
      mixture: forRare ? withMoreDraws(mixture, draws, rare, forRare) : mixture,
      focus: this.focusAfter(pilot),
      seed: request.seed,
      detailShare: Math.min(Math.max(brief / draws, leastDetail), 1),
      leastSplit: this.leastSplit,
    };
    const states = this.start({ design, drawing, control: design.rest ? this.proposal.control : undefined });

    // What the pilot saw counts too, so that a sample cannot end early by having missed it.
    const planned = Math.max(2 * brief, needed.plain(design), needed.forVariance(design) / 2) * (1 + forRare / draws);
    return (await states.list(runner, design.rest > 0)) ? this.finish(states, pilot, planned, work) : states;
  }

  private async finish(
    states: SolvedStates,
    pilot: SolvedStates,
    planned: number,
    work: number,
  ): Promise<SolvedStates> {
    const { system, runner } = this;
    const isShard = (runner.shards ?? 1) > 1;
    const ratio = (): number => {
      const isFruitless = (isShard ? pilot : states).estimates.some((each) => each.value(SYSTEM, LOLP) <= 0);
      const forError = isShard ? noiseRatio(states, pilot) : workRatio(states);
      return Math.max(isFruitless ? patienceOf(system) / states.draws : forError, planned / states.draws);
    };
    // States that are kept are solved again or compared one by one, so each must have its own answer.
    const leastChance = this.request.keep ? undefined : await leastChanceOfAc(pilot, planned, runner);
    await states.draw(runner, drawsIn(system, work), ratio, leastChance);
    return states;
  }

  private cheapestDesign(drawsFor: (split: Split) => number, work: number): Design & Split {
    const { system } = this;
    const { unavailability } = this.proposal;
    const cost = (split: Split): number => drawsFor(split) + split.size * listedMomentsOf(system);
    // Asked for by name, sampling leaves something to draw from even in a tiny system.
    const half = this.request.method === "sampling" ? 2 ** (unavailability.filter(Boolean).length - 1) : Infinity;
    return designOf(system, unavailability, {
      most: Math.min(listedIn(system, Math.min(work, PATIENCE)), half),
      favourRare: true,
      goOn: (now, next) => next.size < listedIn(system, 2 * this.leastWork) || cost(next) < cost(now),
    });
  }

  private async pilotRound(design: Design, draws: number, last?: SolvedStates): Promise<SolvedStates> {
    const seed = keyOfId(`${this.request.seed} pilot ${this.samples.length}`);
    const mixture = this.proposal.mixture(draws, { focus: 1, exploring: 2 * MOST_ASIDE, aside: MOST_ASIDE }, last);
    const drawing = {
      mixture,
      focus: last && this.focusAfter(last),
      seed,
      detailShare: LEAST_DETAIL,
      leastSplit: this.leastSplit,
    };
    const states = this.start({ design, drawing, control: last && this.proposal.control }, { keep: true });
    if (await states.list(this.runner)) await states.draw(this.runner, draws);
    return states;
  }

  private focusAfter(pilot: SolvedStates): Focus | undefined {
    const { system } = this;
    return listedMomentsOf(system) > 1 ? focusOf(system, scoredDraws(pilot), pilot.plan.drawing?.focus) : undefined;
  }

  private start(plan: Omit<SamplePlan, "tolerance">, weighing?: Partial<Weighing>): SolvedStates {
    const { request } = this;
    const states = new SolvedStates(
      this.analytic,
      { ...plan, tolerance: request.tolerance, frequencyRoom: request.frequencyRoom },
      { ...request, ...weighing },
    );
    this.samples.push(states);
    return states;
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
