// The proposal distribution of importance sampling, built from what has been learnt of where a system loses load.
import { sum } from "d3-array";
import {
  criticalContingencies,
  singleContingencies,
  withThoseIn,
  type Contingency,
} from "../contingencies/critical-contingencies";
import type { Runner } from "../parallel/job";
import type { System } from "../system/system";
import type { AnalyticPart } from "./analytic-part";
import { meanUnavailability } from "./designs";
import { listedIn, PATIENCE } from "./effort";
import { alongPrices, towardsShortfall } from "./exponential-tilts";
import { LOLP, SYSTEM } from "./figures";
import { controlSetsOf } from "./increments";
import type { Mixture } from "./mixture";
import type { Request } from "./request";
import type { Control, SolvedStates, Weighing } from "./solved-states";
import { listedMomentsOf } from "./state-loss";
import {
  forBuses,
  forSystem,
  fromPilot,
  mixtureOf,
  RARE,
  rareOutages,
  scoredDraws,
  tempered,
  tiltTo,
  type TiltGroup,
} from "./tilts";

/** The shares of the draws that follow each group of tilts, when they get their most. */
const SHARES = { pilot: 0.15, prices: 0.2, contingencies: 0.1, uncontrolled: 0.2, guesses: 0.1 };
/** How many of a pilot's heaviest draws have their prices followed, and what share are searched for contingencies. */
const HEAVIEST = { priced: 16, searched: 0.02 };

/** How far to tilt the draws. */
export interface Emphasis {
  /** A factor on the shares that serve the system's indices. */
  focus: number;
  /** The share that looks for what is not known yet. */
  exploring: number;
  /** The share for the buses, and as much again for rare outages. */
  aside: number;
}

export class Proposal {
  /** What the states are chosen for. */
  readonly unavailability: number[];
  /** Absent where its sets would be solved at too many moments. */
  control?: Control;
  private readonly system: System;
  private contingencies: Contingency[] = [];
  private priced: TiltGroup["tilts"] = [];

  constructor(
    private readonly analytic: AnalyticPart,
    private readonly request: Request & Weighing,
    private readonly runner: Runner,
  ) {
    this.system = analytic.system;
    this.unavailability = meanUnavailability(this.system, request.likelihoods);
    this.control = { sets: [], unavailability: this.unavailability };
  }

  async trySingles(): Promise<void> {
    this.learn(await singleContingencies(this.system, this.unavailability, this.runner));
  }

  async search(): Promise<void> {
    this.learn(await criticalContingencies(this.system, this.unavailability, this.runner, this.contingencies));
  }

  /** Looks for contingencies within a pilot's heaviest draws. */
  async searchDraws(pilot: SolvedStates): Promise<void> {
    const { system, unavailability } = this;
    const states = scoredDraws(pilot)
      .slice(0, pilot.draws * HEAVIEST.searched)
      .map(({ state }) => state);
    this.learn(await withThoseIn(states, this.contingencies, { system, unavailability }, this.runner));
  }

  /** What earlier pilots met keeps half of the weight, as it no longer stands out once it is aimed at. */
  async followPrices(pilot: SolvedStates): Promise<void> {
    const { system, unavailability } = this;
    const found = await alongPrices(
      { system, unavailability, draws: scoredDraws(pilot).slice(0, HEAVIEST.priced) },
      this.runner,
    );
    const all = [...this.priced, ...found];
    this.priced = this.priced.length ? all.map((tilt) => ({ ...tilt, weight: tilt.weight / 2 })) : all;
  }

  /** For about so many draws. */
  mixture(draws: number, { focus, exploring, aside }: Emphasis, pilot?: SolvedStates): Mixture {
    const { system, unavailability, contingencies, priced } = this;
    const { likelihoods, guesses = [] } = this.request;
    const others = likelihoods.length > 1 ? likelihoods.map((each) => meanUnavailability(system, [each])) : [];
    const shortfall = towardsShortfall(system, unavailability);
    // The COPT has a shortfall exactly. Without one, such states are dear, and get no more than their part of the loss.
    const lolp = Math.max(pilot?.estimates[0].value(SYSTEM, LOLP) ?? 1, 0);
    const shortfallPart = this.analytic.copt ? 0 : Math.min(shortfall.bound / lolp, 1) || 0;
    const forDetails = this.request.isTotalOnly ? 0 : aside;
    // Without a control variate the draws must measure these too, and common outages would crowd them out.
    const rare = contingencies.filter(({ outages }) => outages.some((outage) => unavailability[outage] < RARE));
    const forSystemIndices = [
      { share: SHARES.pilot, tilts: pilot ? fromPilot(pilot, unavailability) : [] },
      { share: SHARES.prices * sum(priced, ({ weight }) => weight), tilts: priced },
      { share: SHARES.contingencies, tilts: forSystem(contingencies, unavailability) },
      { share: SHARES.uncontrolled, tilts: this.control ? [] : forSystem(rare, unavailability) },
      { share: SHARES.guesses * shortfallPart, tilts: [{ ...shortfall, weight: 1 }] },
      { share: SHARES.guesses, tilts: [...guesses, ...others].map((chances) => tiltTo(chances, unavailability)) },
    ];
    const groups = [
      ...forSystemIndices.map((group) => ({ ...group, share: focus * group.share })),
      { share: exploring, tilts: tempered(system, contingencies, unavailability) },
      { share: forDetails, tilts: forBuses(contingencies, unavailability) },
      { share: forDetails, tilts: rareOutages(unavailability) },
    ];
    return mixtureOf(groups, draws);
  }

  private learn(contingencies: Contingency[]): void {
    const { system, unavailability } = this;
    const isDependent = new Set(this.request.dependent);
    const independent = contingencies.filter(({ outages }) => !outages.some((outage) => isDependent.has(outage)));
    this.contingencies = contingencies;
    const sets = controlSetsOf(system, independent, unavailability);
    const isAffordable = listedMomentsOf(system) === 1 || sets.length <= listedIn(system, PATIENCE);
    this.control = isAffordable ? { sets, unavailability } : undefined;
  }
}
