// How a run's samples are cut into chunks, and how many it may have.
import { sum } from "d3-array";
import { StudyError } from "../../model/diagnostic";
import { HOURS_PER_YEAR } from "../../model/quantity";
import { costOf, propertiesOf } from "../evaluation/models";
import type { Runner } from "../parallel/job";
import { isHourly, isUniform } from "../system/period";
import type { System } from "../system/system";
import { statesRecur } from "./dispatcher";

export interface Accuracy {
  tolerance: number;
  seed: number;
}

/** What the engine needs of the analysis that runs it. */
export interface RunContext<Result> {
  runner: Runner;
  warn(message: string): void;
  preview(result: () => Result): void;
}

/** All but the work are counts of samples. */
export interface Effort {
  /** For a first answer. */
  opening: number;
  chunk: number;
  most: number;
  /** The work in a sample that loses no load. */
  work: number;
}

/** The share of a time limit that the search for contingencies may take, and then that tuning may. */
export const PREPARATION = 0.3;

// Work is reckoned in microseconds, from the system alone, so that no digit depends on the machine.
const START = 0.4;
const CHANGE = 0.1;
const MAX_CHANGES = 1e7;
/** A first answer comes before the search. It has this much work, or this many solves for each outage if that is more. */
const OPENING = { work: 1e3, solves: 2 };
/** A chunk has at most this much work, and otherwise at least these hours, with a sample counting for some. */
const CHUNK = { work: 1e5, hours: 2 ** 16, ofSample: 32 };
/** What recording adds to a sample that loses load. */
const RECORDING = 5;
/** The work that goes to figures which even the whole budget could not bring within their tolerance. */
const PATIENCE = 5e5;
const LEAST_SAMPLES = 32;
/** A run may have a few minutes, or this many chunks if that is more. */
const BUDGET = { work: 2e8, chunks: 20_000 };
/** Where there are proofs or a cache, this share of states and hours is still solved. */
const SOLVED = 0.02;

const powerOfTwo = (near: number): number => 2 ** Math.round(Math.log2(near));

/** Failures and repairs, in the long run. */
export function changesPerHour({ outages }: System): number {
  return (2 * sum(outages, ({ failureRate, unavailability }) => failureRate * (1 - unavailability))) / HOURS_PER_YEAR;
}

/** The work in a sample of some hours, with some changes of state. */
function workOf(system: System, hours: number, changes: number): number {
  const { network, period, outages } = system;
  const { lessLoadNeverHarms, piecewiseLinear } = propertiesOf(network);
  const isCached =
    statesRecur(system) && isUniform(period) && (piecewiseLinear || !(isHourly(period) || period.spread));
  const isSkipped = isCached || (lessLoadNeverHarms && !period.busLevels);
  const solves = (changes + 1) * (isCached ? SOLVED : 1) + (isHourly(period) ? hours * (isSkipped ? SOLVED : 1) : 0);
  return START + CHANGE * (changes + outages.length / 10) + costOf(network) * solves;
}

/**
 * A run needs (1.96 cv / tolerance)² samples, so chunks of 1 / (8 tolerance)² make it sixteen or more for any cv above
 * a quarter. Sizes are powers of two, and follow the work only where that is heavy, so that two systems that differ
 * little stop after the same samples.
 */
export function effortOf(
  system: System,
  hours: number,
  changes: number,
  tolerance: number,
  microseconds = workOf(system, hours, changes),
): Effort {
  if (changes > MAX_CHANGES) {
    throw new StudyError("Components or the weather change too often to simulate. Check the units of their data.");
  }
  const work = powerOfTwo(microseconds);
  const wanted = Math.max((8 * tolerance) ** -2, CHUNK.hours / (hours + CHUNK.ofSample));
  const chunk = Math.max(powerOfTwo(Math.min(wanted, CHUNK.work / work)), 1);
  // Sample numbers have 32 bits.
  const most = Math.min(Math.max(BUDGET.work / work, BUDGET.chunks * chunk), 2 ** 32);
  const opening = Math.max(OPENING.work, OPENING.solves * system.outages.length * costOf(system.network));
  return { opening: Math.ceil(opening / work), chunk, most, work };
}

/** How many times its work so far a run should have before it gives up. */
export function patienceOf({ work }: Effort, samples: number, losses: number): number {
  return Math.max(PATIENCE / (samples * work + losses * RECORDING), LEAST_SAMPLES / samples);
}
