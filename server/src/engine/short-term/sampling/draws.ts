// Blocks of states, drawn from the transient probabilities of times within the lead time, and solved.
import quantile from "@stdlib/stats-base-dists-normal-quantile";
import { bisectLeft, mean, sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../../model/quantity";
import type { LeadTime } from "../../chronology/lead-time";
import type { Curtailment } from "../../evaluation/curtailment";
import { evaluatorOf, type CachedEvaluator } from "../../evaluation/evaluator-cache";
import { defineSolvingJob } from "../../evaluation/solving-job";
import { keyedUniform, keyOfId, sampleKeyOf } from "../../numerics/statistics/random";
import { yieldTimer } from "../../parallel/steps";
import { conditionsAt, isHourly } from "../../system/period";
import type { System } from "../../system/system";
import { TransientStates, type DrawnState } from "./transient-states";

/** A loss of up to this many typical loads is always followed up. A wider one seldom ends with one change. */
const NARROW_LOSS = 3;
const LEAST_FOLLOWED = 0.1;
/** On a large network, sharing a loss among the buses adds to the cost of finding it, so only some blocks do. */
const SPLIT_BLOCKS = { first: 10, thenEvery: 6 };
const LARGE_FROM_BUSES = 500;
const [LOAD_KEY, CHANGE_KEY] = [" load", " change"].map(keyOfId);

export type Loss = Pick<Curtailment, "total" | "buses" | "amounts" | "unsolved">;

export interface Draw {
  /** The mark that ends the interval in which it lies. */
  mark: number;
  /** The length of its stratum, which it stands for. */
  hours: number;
  /** The outages under way, causes among them. */
  present: number[];
  loss: Loss;
  /** Its weight as a draw at each neighbouring mark. */
  atMarks: { mark: number; weight: number }[];
  /** What is still shed after one change, and how many such changes that stands for. */
  change?: { loss: Loss; count: number };
  /** The most that `count` could be, and what it would be for a repair after a narrow loss. */
  counts: { most: number; ofRepair: number };
}

export interface Block {
  draws: Draw[];
  atStart: Loss;
  /** Whether its losses name their buses. */
  isSplit: boolean;
}

export interface DrawsInput {
  lead: LeadTime;
  seed: number;
  /** The times that part the strata, from 0 to the end. */
  bounds: number[];
  /** The number of the first chunk's block. */
  first: number;
  /** Whether every block is split among the buses, even on a large network. */
  isAllSplit: boolean;
}

/** All that decides what is shed. `key` decides whom the causes strike. */
interface Situation {
  present: number[];
  hour: number;
  factor: number;
  key: number;
  isSplit: boolean;
}

/** One way for a situation to change: by a repair, by a failure, or by the turn of the hour. */
interface Change {
  perHour: number;
  apply(uniform: number): Situation;
}

export function isLarge({ busIds }: System): boolean {
  return busIds.length >= LARGE_FROM_BUSES;
}

/** The repair of one outage that is present, or the failure of one that is not, chosen in proportion to its rate. */
function flipOf(situation: Situation, { rates, isPresent }: DrawnState, isRepair: boolean): Change {
  const own = isRepair ? rates.repair : rates.failure;
  const ofPresent = sum(situation.present, (outage) => own[outage]);
  const total = isRepair ? ofPresent : Math.max(rates.allFailures - ofPresent, 0);
  const apply = (uniform: number): Situation => {
    let left = uniform * total;
    const outage = own.findIndex((rate, i) => Boolean(isPresent[i]) === isRepair && (left -= rate) <= 0);
    // Rounding may leave a little of the total over.
    if (outage < 0) return situation;
    const { present } = situation;
    return { ...situation, present: isRepair ? present.filter((other) => other !== outage) : [...present, outage] };
  };
  return { perHour: total / HOURS_PER_YEAR, apply };
}

class Sampler {
  private readonly states: TransientStates;
  /** MW. */
  private readonly narrowLoss: number;

  constructor(
    private readonly input: DrawsInput,
    private readonly evaluator: CachedEvaluator,
  ) {
    this.states = new TransientStates(input.lead);
    this.narrowLoss = NARROW_LOSS * (mean(evaluator.network.load.filter((mw) => mw > 0)) ?? 0);
  }

  *block(number: number): Generator<void, Block> {
    const { lead, seed, bounds, isAllSplit } = this.input;
    const isSplit = isAllSplit || number < SPLIT_BLOCKS.first || number % SPLIT_BLOCKS.thenEvery === 0;
    const situationOf = (present: number[], time: number, key: number): Situation => {
      const error = lead.system.period.spread * quantile(keyedUniform(key, LOAD_KEY), 0, 1);
      return { present, hour: Math.floor(time), factor: Math.max(1 + error, 0), key, isSplit };
    };
    const blockKey = sampleKeyOf(seed, number);
    const draws: Draw[] = [];
    const isDue = yieldTimer();
    for (const [stratum, state] of this.states.draw(seed, number, bounds).entries()) {
      draws.push(this.solve(state, situationOf(state.present, state.time, sampleKeyOf(blockKey, stratum))));
      if (isDue()) yield;
    }
    const initial = lead.downFor.flatMap((age, outage) => (age === null ? [] : [outage]));
    return { draws, atStart: this.lossIn(situationOf(initial, 0, blockKey)), isSplit };
  }

  private solve(state: DrawnState, situation: Situation): Draw {
    const { lead } = this.input;
    const { marks } = lead;
    const { time, hours } = state;
    const { present, key } = situation;
    const loss = this.lossIn(situation);

    // A draw tells most of the marks that it is near. Under a profile, the mark before it has another hour's load.
    const mark = bisectLeft(marks, time, 1);
    const width = marks[mark] - marks[mark - 1];
    const hasProfile = isHourly(lead.system.period);
    const atMarks = (hasProfile || mark === 1 ? [mark] : [mark, mark - 1]).map((near) => {
      const kernel = (2 * (1 - Math.abs(marks[near] - time) / width)) / width;
      return { mark: near, weight: hours * kernel * this.states.likelihoodRatio(state, near) };
    });

    const [repair, failure] = [true, false].map((isRepair) => flipOf(situation, state, isRepair));
    const turns = hasProfile && Number.isInteger(marks[mark]) && marks[mark] < lead.hours;
    const turn = { perHour: turns ? atMarks[0].weight / hours : 0, apply: () => ({ ...situation, hour: marks[mark] }) };
    const changes = [repair, failure, turn].filter(({ perHour }) => perHour > 0);
    const countOf = ({ perHour }: Change): number => hours * perHour * changes.length;
    const counts = { most: Math.max(0, ...changes.map(countOf)) / LEAST_FOLLOWED, ofRepair: countOf(repair) };

    const draw = { mark, hours, present, loss, atMarks, counts };
    const chance = Math.min(Math.max(this.narrowLoss / loss.total, LEAST_FOLLOWED), 1);
    if (!loss.total || !changes.length || keyedUniform(key, CHANGE_KEY) > chance) return draw;
    const change = changes[Math.floor(keyedUniform(key, CHANGE_KEY, 1) * changes.length)];
    const after = this.lossIn(change.apply(keyedUniform(key, CHANGE_KEY, 2)));
    return { ...draw, change: { loss: after, count: countOf(change) / chance } };
  }

  private lossIn({ present, hour, factor, key, isSplit }: Situation): Loss {
    const { system } = this.input.lead;
    const { keys } = this.states;
    const down = present.flatMap((outage) => {
      const { cause } = system.outages[outage];
      const strikes = (member: number): boolean =>
        keyedUniform(sampleKeyOf(key, keys[outage]), keys[member]) < (cause?.probability ?? 0);
      return cause ? cause.members.filter(strikes) : outage;
    });
    const { level = 1, ...others } = conditionsAt(system, hour);
    // Without conditions, the answer may come from the cache.
    const isUsual = !isHourly(system.period) && factor === 1 && isSplit;
    const conditions = isUsual ? undefined : { ...others, level: level * factor, isTotalOnly: !isSplit };
    const { total, buses, amounts, unsolved } = this.evaluator.curtailment([...new Set(down)], conditions);
    return isSplit ? { total, buses, amounts, unsolved } : { total, buses: [], amounts: [], unsolved };
  }
}

export const drawsJob = defineSolvingJob<DrawsInput, Block>("draw-transient-states", async (input) => {
  const sampler = new Sampler(input, await evaluatorOf(input.lead.system));
  return (chunk) => sampler.block(input.first + chunk);
});
