// The hours ahead, in the engine's terms. Plain data, so that it can be sent to a worker.
import { mean, range, sort } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Storm } from "../../model/storm";
import { transientOf, type Step } from "../probability/transient";
import type { Outage, Period, System } from "../system/system";
import { placeAt } from "../system/years";

export interface LeadTime {
  /** Its period starts now. */
  system: System;
  hours: number;
  /** By outage: the hours for which it has been down, or null if it is up. */
  downFor: (number | null)[];
  /** The first starts at 0, and the last lasts to the end. */
  steps: Step[];
  /** The times of the timeline, from 0 to `hours`. They include every whole hour and the start of every step. */
  marks: number[];
}

export interface LeadTimeOptions {
  hours: number;
  start: number;
  repairLaw?: "lognormal";
  initial?: Record<string, { downFor: number }>;
}

/** A lead time too short to have this many whole hours gets marks in between. */
const LEAST_MARKS = 8;
/** Times are rounded so that steps such as 0.1 h end on the hour. */
const TICKS_PER_HOUR = 1e9;

const rounded = (time: number): number => Math.round(time * TICKS_PER_HOUR) / TICKS_PER_HOUR;

/** Keeps the mean repair time, with a standard deviation equal to it. A law of the outage's own stays. */
function withLognormalRepair(outage: Outage): Outage {
  if (!outage.repairRate || outage.data.repairLaw) return outage;
  const logMean = Math.log(HOURS_PER_YEAR / outage.repairRate) - Math.LN2 / 2;
  return { ...outage, data: { ...outage.data, repairLaw: { lognormal: [logMean, Math.sqrt(Math.LN2)] } } };
}

function windowOf({ levels, busLevels, outputs, spread, maintenance }: Period, start: number, hours: number): Period {
  const cut = (series?: Float64Array): Float64Array | undefined => series?.slice(start, start + hours);
  const plans = maintenance
    ?.slice(placeAt(maintenance, start), placeAt(maintenance, start + hours - 1) + 1)
    .map((plan) => ({ ...plan, start: Math.max(plan.start - start, 0) }));
  return {
    hours,
    levels: cut(levels),
    busLevels: busLevels?.map(cut),
    outputs: outputs?.map(cut),
    spread,
    maintenance: plans?.some(({ out }) => out.length) ? plans : undefined,
  };
}

/** When each step of a storm starts and ends. */
export function stepTimes(steps: readonly { hours: number }[]): { from: number; to: number }[] {
  let elapsed = 0;
  return steps.map(({ hours }) => ({ from: rounded(elapsed), to: rounded((elapsed += hours)) }));
}

function stepsOf({ outages }: System, hours: number, storm?: Storm): Step[] {
  const calm = outages.map(() => 1);
  if (!storm) return [{ from: 0, multipliers: calm }];
  const times = stepTimes(storm.steps);
  const steps = storm.steps.map(({ branches }, i): Step => {
    const multiplierOf = ({ kind, index, exposed, cause }: Outage): number => {
      if (kind === "branch") return branches[index];
      const members = cause?.members.map((member) => outages[member]).filter((member) => member.kind === "branch");
      return (exposed ? mean(members ?? [], multiplierOf) : 1) ?? 1;
    };
    return { from: times[i].from, multipliers: outages.map(multiplierOf) };
  });
  return [...steps, { from: times.at(-1)?.to ?? 0, multipliers: calm }].filter(({ from }) => from < hours);
}

function marksOf(hours: number, steps: Step[]): number[] {
  const perHour = 2 ** Math.max(Math.ceil(Math.log2(LEAST_MARKS / hours)), 0);
  const regular = range(Math.ceil(hours * perHour)).map((mark) => mark / perHour);
  return sort(new Set([...regular, ...steps.map(({ from }) => from), hours]));
}

export function leadTimeOf(system: System, options: LeadTimeOptions, storm?: Storm): LeadTime {
  const { hours, start, repairLaw, initial = {} } = options;
  const steps = stepsOf(system, hours, storm);
  const downFor = system.outages.map(({ id }) => (Object.hasOwn(initial, id) ? initial[id].downFor : null));
  // An unavailability of 0 means that it is never out, yet what never fails may start down.
  const outages = system.outages.map((outage, i) =>
    downFor[i] === null || outage.unavailability ? outage : { ...outage, unavailability: Number.EPSILON },
  );
  return {
    system: {
      ...system,
      areas: undefined,
      outages: repairLaw ? outages.map(withLognormalRepair) : outages,
      period: windowOf(system.period, start, Math.ceil(hours)),
    },
    hours,
    downFor,
    steps,
    marks: marksOf(hours, steps),
  };
}

/** The lead time's unavailabilities as time goes by. They hold only for exponential repairs. */
export function transientOver({ system, downFor, steps }: LeadTime): ReturnType<typeof transientOf> {
  const start = system.outages.map((outage, i) => ({ ...outage, unavailability: downFor[i] === null ? 0 : 1 }));
  return transientOf(start, steps);
}

/** How many times wider than the tolerance the range of the interruptions may be. */
export const FREQUENCY_ROOM = 2.5;
