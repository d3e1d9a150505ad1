// Paths over the lead time, drawn with failure rates that may be raised, and weighted back by their likelihood ratio.
// The tilt has done its work at the first interruption, and would only scatter the weights after that, so it ends there.
// A loss that is under way at the start is no interruption.
import { sum } from "d3-array";
import type { Step } from "../probability/transient";
import { Clock, STEADY } from "./clock";
import { History, processOf, type Overseer, type Process } from "./history";
import { drawNormal } from "../numerics/statistics/normal";
import type { Random } from "../numerics/statistics/random";
import type { LeadTime } from "./lead-time";

/** How the paths drawn differ from nature's. */
export interface Tilt {
  /** By outage: a factor of at least 1 on its failure rate. */
  factors: number[];
  /** Of the forecast error, in standard deviations. */
  loadShift: number;
}

/** This share of paths keeps the true forecast error, so that no weight grows without limit. */
const UNSHIFTED = 0.3;

export function noTilt({ system }: LeadTime): Tilt {
  return { factors: system.outages.map(() => 1), loadShift: 0 };
}

function processesOf({ system, steps }: LeadTime): Process[] {
  const times = steps.map(({ from }) => from);
  return system.outages.map((outage, i) => {
    const speeds = steps.map(({ multipliers }) => multipliers[i]);
    const failureClock = speeds.every((speed) => speed === 1) ? STEADY : new Clock(times, speeds);
    return { ...processOf(outage), failureClock };
  });
}

/** By outage: the failures to expect over the lead time, if it were always up. */
export function hazardsOf(lead: LeadTime): number[] {
  return processesOf(lead).map(({ failureRate, failureClock }) => failureRate * failureClock.between(0, lead.hours));
}

/** No path weighs more than this. */
export function heaviestWeight(lead: LeadTime, { factors, loadShift }: Tilt): number {
  return Math.exp(sum(hazardsOf(lead), (hazard, i) => (factors[i] - 1) * hazard)) / (loadShift ? UNSHIFTED : 1);
}

/** A time for which an outage was down. It is no failure if it was under way at the start. */
interface Spell {
  outage: number;
  from: number;
  until: number;
  failures: 0 | 1;
}

export class TiltedPaths implements Overseer {
  readonly history: History;
  /** The present path's forecast error, in standard deviations. */
  deviations = 0;
  /** When the tilt ends on the present path: at its first interruption, or else with the lead time. */
  private tiltEnd = 0;
  /** Those that began before then. */
  private spells: Spell[] = [];
  private readonly natural: Process[];
  /** By outage: the chance, as tilted, that it stays up throughout. */
  private readonly survivals: Float64Array;
  /** Counts the failures that the tilt adds, with everything up. */
  private readonly added: Clock;

  constructor(
    private readonly lead: LeadTime,
    private readonly tilt: Tilt,
  ) {
    const { factors } = tilt;
    this.natural = processesOf(lead);
    this.survivals = Float64Array.from(hazardsOf(lead), (hazard, i) => Math.exp(-factors[i] * hazard));
    const addedRate = ({ multipliers }: Step): number =>
      sum(this.natural, ({ failureRate }, i) => (factors[i] - 1) * failureRate * multipliers[i]);
    this.added = new Clock(
      lead.steps.map(({ from }) => from),
      lead.steps.map(addedRate),
    );
    const tilted = this.natural.map((process, i) => ({ ...process, failureRate: factors[i] * process.failureRate }));
    this.history = new History(lead.system.outages, tilted);
    this.history.overseer = this;
  }

  /** Sets the history at the start of a new path. */
  start(random: Random): void {
    const { history, survivals } = this;
    const { downFor, system } = this.lead;
    if (this.spells.length) this.spells = [];
    this.tiltEnd = this.lead.hours;
    history.reset(random);
    for (let outage = 0; outage < survivals.length; outage++) {
      const age = downFor[outage];
      if (age === null) {
        const survival = random();
        if (survival > survivals[outage]) history.startUp(outage, 0, survival);
      } else {
        const until = history.startDown(outage, 0, this.natural[outage].repair.remaining(random, age));
        this.spells.push({ outage, from: 0, until, failures: 0 });
      }
    }
    if (!system.period.spread) return;
    this.deviations = drawNormal(random) + (random() < UNSHIFTED ? 0 : this.tilt.loadShift);
  }

  interruptedAt(time: number): void {
    this.tiltEnd = Math.min(this.tiltEnd, time);
  }

  /** Thinning takes the tilted failures back to their true rate. */
  admits(outage: number, random: Random): boolean {
    return this.isTilted || random() * this.tilt.factors[outage] < 1;
  }

  failed(outage: number, from: number, until: number): void {
    if (this.isTilted) this.spells.push({ outage, from, until, failures: 1 });
  }

  /** The likelihood in nature of a path that has lost load, over its likelihood as drawn. */
  weight(): number {
    const { factors, loadShift } = this.tilt;
    let logWeight = this.added.between(0, this.tiltEnd);
    for (const { outage, from, until, failures } of this.spells) {
      logWeight -= failures * Math.log(factors[outage]) + (factors[outage] - 1) * this.hazard(outage, from, until);
    }
    if (!loadShift) return Math.exp(logWeight);
    const shifted = Math.exp(loadShift * (this.deviations - loadShift / 2));
    return Math.exp(logWeight) / (UNSHIFTED + (1 - UNSHIFTED) * shifted);
  }

  /** By outage, until the tilt ended: how often it failed, and how often it would be expected to. */
  experience(): { failures: number; expected: number }[] {
    const all = this.natural.map((_, outage) => ({ failures: 0, expected: this.hazard(outage, 0, Infinity) }));
    for (const { outage, from, until, failures } of this.spells) {
      all[outage].failures += failures;
      all[outage].expected -= this.hazard(outage, from, until);
    }
    return all;
  }

  private get isTilted(): boolean {
    return this.tiltEnd === this.lead.hours;
  }

  /** An outage's true hazard between two times, as far as the tilt lasted. */
  private hazard(outage: number, from: number, to: number): number {
    const { failureRate, failureClock } = this.natural[outage];
    return failureRate * failureClock.between(from, Math.min(to, this.tiltEnd));
  }
}
