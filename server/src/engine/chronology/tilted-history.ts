// A lead time's history, drawn from a mixture of three kinds of path: plain ones, ones with raised failure rates, and
// ones that seek a critical contingency. The plain ones make it a defensive mixture (Hesterberg, 1995).
import { sum } from "d3-array";
import { drawNormal } from "../numerics/statistics/normal";
import { keyedUniform, keyOfId, type Random } from "../numerics/statistics/random";
import { Clock, STEADY } from "./clock";
import { Forcing, type Spell, type Target } from "./forcing";
import { History, processOf, type Process } from "./history";
import type { LeadTime } from "./lead-time";

export const [PLAIN, RAISED, FORCED] = [0, 1, 2];

/** How the paths drawn differ from nature's. */
export interface Tilt {
  /** Of each kind of path. */
  shares: number[];
  /** By outage: a factor of at least 1 on its failure rate. */
  factors: number[];
  targets: Target[];
  /** Of the forecast error, in standard deviations. */
  loadShift: number;
}

/** This share of paths keeps the true forecast error. */
const UNSHIFTED = 0.3;
const [FORECAST_KEY, MIXTURE_KEY] = ["\nforecast", "\nmixture"].map(keyOfId);

export function noTilt({ system }: LeadTime): Tilt {
  return { shares: [1, 0, 0], factors: system.outages.map(() => 1), targets: [], loadShift: 0 };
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

/** About the likelihood ratio of a path that has this relative density among forced ones. At 0, no path's is greater. */
export function ratioAt({ shares, loadShift }: Tilt, density: number): number {
  return 1 / (shares[PLAIN] + shares[FORCED] * density) / (loadShift ? UNSHIFTED : 1);
}

/** A cause that is forced strikes its members with one of these probabilities, in place of its own. */
const forcedStrikes = (probability: number): number[] => [probability, (1 + probability) / 2, 1];

export class TiltedHistory extends History {
  /** The present path's forecast error, in standard deviations. */
  deviations = 0;
  /** By kind of path: its share times the present path's density in it, as of the last `likelihoodRatio`. */
  readonly densities = [0, 0, 0];
  /** Raised rates have done their work at the first interruption, and would only scatter the ratios after that. */
  private raisedUntil = 0;
  private kind = PLAIN;
  private readonly spells: Spell[] = [];
  private readonly forcing: Forcing;
  /** By outage: the time of its added failure, or 0. */
  private readonly forced: Float64Array;
  /** By outage: the chance that it stays up throughout, in nature and with raised rates. */
  private readonly survivals: Float64Array[];
  /** Counts the failures that raised rates add, with everything up. */
  private readonly added: Clock;
  private ownKey = 0;
  private ownCount = 0;
  private readonly random: Random = () => keyedUniform(this.sampleKey, this.ownKey, this.ownCount++);

  constructor(
    private readonly lead: LeadTime,
    private readonly tilt: Tilt,
  ) {
    super(lead.system.outages, processesOf(lead));
    const { factors, targets } = tilt;
    const hazards = hazardsOf(lead);
    this.forcing = new Forcing(this.processes, lead.hours, targets);
    this.forced = new Float64Array(factors.length);
    this.survivals = [0, 1].map((power) =>
      Float64Array.from(hazards, (hazard, i) => Math.exp(-hazard * factors[i] ** power)),
    );
    this.added = new Clock(
      lead.steps.map(({ from }) => from),
      lead.steps.map(({ multipliers }) =>
        sum(this.processes, ({ failureRate }, i) => (factors[i] - 1) * failureRate * multipliers[i]),
      ),
    );
  }

  start(sampleKey: number): void {
    const { forced, random } = this;
    const { downFor, system, hours } = this.lead;
    const { shares, loadShift } = this.tilt;
    this.reset(sampleKey);
    while (this.spells.length) this.spells.pop();
    if (this.kind === FORCED) forced.fill(0);
    this.raisedUntil = hours;
    this.ownKey = FORECAST_KEY;
    this.ownCount = 0;
    if (system.period.spread) this.deviations = drawNormal(random) + (random() < UNSHIFTED ? 0 : loadShift);
    this.ownKey = MIXTURE_KEY;
    const choice = random();
    this.kind = choice < shares[FORCED] ? FORCED : choice < shares[FORCED] + shares[RAISED] ? RAISED : PLAIN;
    if (this.kind === FORCED) this.forcing.draw(random, forced);

    const survivals = this.survivals[this.kind === RAISED ? 1 : 0];
    for (let outage = 0; outage < survivals.length; outage++) {
      const age = downFor[outage];
      if (age === null) {
        const survival = this.draw(outage);
        if (survival > survivals[outage] || forced[outage])
          this.queue.add(outage, this.nextFailure(outage, 0, survival));
      } else
        this.queue.add(outage, this.fail(outage, 0, this.processes[outage].repair.remaining(this.draws[outage], age)));
    }
  }

  interruptedAt(time: number): void {
    this.raisedUntil = Math.min(this.raisedUntil, time);
  }

  /**
   * The present path's likelihood in nature, over that in the whole mixture: the balance heuristic (Veach and Guibas,
   * 1995). With factors f, N failures and a hazard H while up, raised rates have the relative density
   *
   *   Π f^N exp(−(f − 1) H), over the outages (Wang, Guo, Wu and Dong, 2014),
   *
   * and a shift s of the forecast error z has exp(s z − s² / 2).
   */
  likelihoodRatio(): number {
    const { densities } = this;
    const { shares, factors, loadShift } = this.tilt;
    if (shares[PLAIN] === 1) return 1;
    let logRaised = -this.added.between(0, this.raisedUntil);
    for (const spell of this.spells) {
      const { outage, from, until } = spell;
      if (this.isRaised(spell)) logRaised += Math.log(factors[outage]);
      logRaised += (factors[outage] - 1) * this.hazard(outage, from, until);
    }
    densities[PLAIN] = shares[PLAIN];
    densities[RAISED] = shares[RAISED] * Math.exp(logRaised);
    densities[FORCED] = shares[FORCED] * this.forcing.density(this.spells);
    const shifted = Math.exp(loadShift * (this.deviations - loadShift / 2));
    return 1 / (densities[PLAIN] + densities[RAISED] + densities[FORCED]) / (UNSHIFTED + (1 - UNSHIFTED) * shifted);
  }

  /** N and H, by outage. */
  experience(): { failures: number; hazard: number }[] {
    const all = this.processes.map((_, outage) => ({ failures: 0, hazard: this.hazard(outage, 0, Infinity) }));
    for (const spell of this.spells) {
      all[spell.outage].failures += Number(this.isRaised(spell));
      all[spell.outage].hazard -= this.hazard(spell.outage, spell.from, spell.until);
    }
    return all;
  }

  protected override nextFailure(outage: number, time: number, survival = this.draw(outage)): number {
    const due = super.nextFailure(outage, time, survival, this.kind === RAISED ? this.tilt.factors[outage] : 1);
    return this.forced[outage] > time ? Math.min(due, this.forced[outage]) : due;
  }

  /** Thinning takes raised rates back to nature's. */
  protected override admits(outage: number, time: number): boolean {
    return this.kind !== RAISED || time <= this.raisedUntil || this.draw(outage) * this.tilt.factors[outage] < 1;
  }

  protected override fail(outage: number, from: number, repairHours: number): number {
    const { cause } = this.outages[outage];
    const isForced = from > 0 && from === this.forced[outage];
    const strikes = cause && forcedStrikes(cause.probability);
    const until = super.fail(
      outage,
      from,
      repairHours,
      strikes?.[isForced ? Math.floor(this.random() * strikes.length) : 0],
    );
    let count = from > 0 ? 1 : 0;
    if (cause && strikes) {
      const struck = this.struck[outage].length;
      const chanceOf = (p: number): number => p ** struck * (1 - p) ** (cause.members.length - struck);
      count *= sum(strikes, chanceOf) / strikes.length / chanceOf(cause.probability);
    }
    this.spells.push({ outage, from, until, count });
    return until;
  }

  private isRaised({ from }: Spell): boolean {
    return from > 0 && from <= this.raisedUntil;
  }

  /** An outage's hazard in nature between two times, as far as rates were raised. */
  private hazard(outage: number, from: number, to: number): number {
    const { failureRate, failureClock } = this.processes[outage];
    return from < this.raisedUntil ? failureRate * failureClock.between(from, Math.min(to, this.raisedUntil)) : 0;
  }
}
