// Blocks of states, drawn from the transient probabilities of times within the lead time, and solved.
import quantile from "@stdlib/stats-base-dists-normal-quantile";
import { bisectLeft, range, sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../../model/quantity";
import { transientOver, type LeadTime } from "../../chronology/lead-time";
import type { Curtailment } from "../../evaluation/curtailment";
import { evaluatorOf, type CachedEvaluator } from "../../evaluation/evaluator-cache";
import { keyedUniform, keyOfId, sampleKeyOf } from "../../numerics/statistics/random";
import { defineJob } from "../../parallel/job";
import type { Rates } from "../../probability/outage";
import { conditionsAt, isHourly } from "../../system/period";

/** A block has one draw in each stratum of time. It is a prime, so that any stride visits them all. */
export const STRATA = 31;

/** A loss at this many buses or fewer is always followed up. A wider one seldom ends with one change. */
const NARROW_LOSS = 3;
const LEAST_FOLLOWED = 0.1;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const [TIME_KEY, LOAD_KEY, CHANGE_KEY] = ["time", "load", "change"].map((name) => keyOfId(` ${name}`));

export type Loss = Pick<Curtailment, "total" | "buses" | "amounts">;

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
}

export interface DrawsInput {
  lead: LeadTime;
  seed: number;
  /** The times that part the strata, from 0 to the end. */
  bounds: number[];
  /** The number of the first chunk's block. */
  first: number;
}

/** The time drawn in one stratum, and its state. */
interface Moment {
  time: number;
  hours: number;
  outages: Rates[];
  isPresent: Uint8Array;
}

/** All that decides what is shed. `key` decides whom the causes strike. */
interface Situation {
  present: number[];
  hour: number;
  factor: number;
  key: number;
}

/** One way for a situation to change: by a repair, by a failure, or by the turn of the hour. */
interface Change {
  perHour: number;
  apply(uniform: number): Situation;
}

/**
 * Systematic sampling (Madow, 1949): the outage's probabilities at the moments are laid end to end from a uniform
 * start, in an order of its own, and it is present wherever they pass a whole number. So each state has its true law,
 * and yet the outage occurs as often in a block as it should, to within one. As in a Latin hypercube, that removes the
 * variance which outages cause one at a time.
 */
function drawOutage(moments: Moment[], outage: number, start: number, order: number): void {
  const stride = Math.ceil(order * (STRATA - 1));
  let reached = start;
  for (let step = 0; step < STRATA; step++) {
    const { outages, isPresent } = moments[(step * stride) % STRATA];
    reached += outages[outage].unavailability;
    if (reached < 1) continue;
    isPresent[outage] = 1;
    reached -= 1;
  }
}

/** ∏ P(xᵢ at the mark) / P(xᵢ when drawn), over the outages. */
function likelihoodRatio(isPresent: Uint8Array, drawn: Rates[], wanted: Float64Array): number {
  let ratio = 1;
  drawn.forEach(({ unavailability }, i) => {
    ratio *= isPresent[i] ? wanted[i] / unavailability : (1 - wanted[i]) / (1 - unavailability);
  });
  return ratio;
}

/** Flips one outage, chosen in proportion to its rate a year. */
function flipOf(situation: Situation, rates: number[]): Change {
  const total = sum(rates);
  const apply = (uniform: number): Situation => {
    let left = uniform * total;
    const outage = rates.findIndex((rate) => rate > 0 && (left -= rate) <= 0);
    const others = situation.present.filter((other) => other !== outage);
    return { ...situation, present: others.length < situation.present.length ? others : [...others, outage] };
  };
  return { perHour: total / HOURS_PER_YEAR, apply };
}

class Sampler {
  private readonly keys: number[];
  private readonly outagesAt: (time: number) => Rates[];
  private readonly atMarks: Float64Array[] = [];

  constructor(
    private readonly input: DrawsInput,
    private readonly evaluator: CachedEvaluator,
  ) {
    this.keys = input.lead.system.outages.map(({ id }) => keyOfId(id));
    this.outagesAt = transientOver(input.lead);
  }

  *block(number: number): Generator<void, Block> {
    const { lead, seed, bounds } = this.input;
    const blockKey = sampleKeyOf(seed, number);
    const moments = range(STRATA).map((stratum): Moment => {
      // From block to block, the times within a stratum spread evenly, so that every hour gets its share.
      const share = (keyedUniform(sampleKeyOf(seed, stratum), TIME_KEY) + number * GOLDEN_RATIO) % 1;
      const hours = bounds[stratum + 1] - bounds[stratum];
      const time = bounds[stratum] + share * hours;
      return { time, hours, outages: this.outagesAt(time), isPresent: new Uint8Array(this.keys.length) };
    });
    this.keys.forEach((key, outage) => drawOutage(moments, outage, keyedUniform(blockKey, key), keyedUniform(blockKey, key, 1)));
    const factorIn = (key: number): number =>
      Math.max(1 + lead.system.period.spread * quantile(keyedUniform(key, LOAD_KEY), 0, 1), 0);

    const draws: Draw[] = [];
    for (const [stratum, moment] of moments.entries()) {
      const key = sampleKeyOf(blockKey, stratum);
      draws.push(this.draw(moment, factorIn(key), key));
      yield;
    }
    const present = lead.downFor.flatMap((age, outage) => (age === null ? [] : [outage]));
    return { draws, atStart: this.lossIn({ present, hour: 0, factor: factorIn(blockKey), key: blockKey }) };
  }

  private draw({ time, hours, outages, isPresent }: Moment, factor: number, key: number): Draw {
    const { lead } = this.input;
    const { marks } = lead;
    const present = range(outages.length).filter((i) => isPresent[i]);
    const situation = { present, hour: Math.floor(time), factor, key };
    const loss = this.lossIn(situation);

    // A draw tells most of the marks that it is near. Under a profile, the mark before it has another hour's load.
    const mark = bisectLeft(marks, time, 1);
    const width = marks[mark] - marks[mark - 1];
    const weigh = (near: number): Draw["atMarks"][number] => {
      const wanted = (this.atMarks[near] ??= Float64Array.from(this.outagesAt(marks[near]), (o) => o.unavailability));
      const kernel = (2 * (1 - Math.abs(marks[near] - time) / width)) / width;
      return { mark: near, weight: hours * kernel * likelihoodRatio(isPresent, outages, wanted) };
    };
    const hasProfile = isHourly(lead.system.period);
    const atMarks = (hasProfile || mark === 1 ? [mark] : [mark, mark - 1]).map(weigh);

    const repair = flipOf(
      situation,
      outages.map(({ repairRate }, i) => (isPresent[i] ? repairRate : 0)),
    );
    const failure = flipOf(
      situation,
      outages.map(({ failureRate }, i) => (isPresent[i] ? 0 : failureRate)),
    );
    const turns = hasProfile && Number.isInteger(marks[mark]) && marks[mark] < lead.hours;
    const turn = { perHour: turns ? atMarks[0].weight / hours : 0, apply: () => ({ ...situation, hour: marks[mark] }) };
    const changes = [repair, failure, turn].filter(({ perHour }) => perHour > 0);
    const countOf = ({ perHour }: Change): number => hours * perHour * changes.length;
    const counts = { most: Math.max(0, ...changes.map(countOf)) / LEAST_FOLLOWED, ofRepair: countOf(repair) };

    const draw = { mark, hours, present, loss, atMarks, counts };
    const chance = Math.min(Math.max(NARROW_LOSS / loss.buses.length, LEAST_FOLLOWED), 1);
    if (!loss.total || !changes.length || keyedUniform(key, CHANGE_KEY) > chance) return draw;
    const change = changes[Math.floor(keyedUniform(key, CHANGE_KEY, 1) * changes.length)];
    const after = this.lossIn(change.apply(keyedUniform(key, CHANGE_KEY, 2)));
    return { ...draw, change: { loss: after, count: countOf(change) / chance } };
  }

  private lossIn({ present, hour, factor, key }: Situation): Loss {
    const { system } = this.input.lead;
    const down = present.flatMap((outage) => {
      const { cause } = system.outages[outage];
      const strikes = (member: number): boolean =>
        keyedUniform(sampleKeyOf(key, this.keys[outage]), this.keys[member]) < (cause?.probability ?? 0);
      return cause ? cause.members.filter(strikes) : outage;
    });
    const { level = 1, ...others } = conditionsAt(system, hour);
    const conditions = isHourly(system.period) || factor !== 1 ? { ...others, level: level * factor } : undefined;
    const { total, buses, amounts } = this.evaluator.curtailment([...new Set(down)], conditions);
    return { total, buses, amounts };
  }
}

export const drawsJob = defineJob<DrawsInput, Block>("draw-transient-states", async (input) => {
  const sampler = new Sampler(input, await evaluatorOf(input.lead.system));
  return (chunk) => sampler.block(input.first + chunk);
});
