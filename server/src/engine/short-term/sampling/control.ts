// A control variate for a storm in which loss is rare, and mostly comes from one critical contingency at a time.
// What those lose is integrated exactly, as in `estimation/increments.ts`, and only what their sum misses is sampled.
import { max } from "d3-array";
import { HOURS_PER_YEAR } from "../../../model/quantity";
import { transientOver, type LeadTime } from "../../chronology/lead-time";
import { criticalContingencies, singleContingencies } from "../../contingencies/critical-contingencies";
import { SYSTEM } from "../../estimation/figures";
import { controlSetsOf } from "../../estimation/increments";
import { SetIndex } from "../../numerics/set-index";
import type { Runner } from "../../parallel/job";
import type { Rates } from "../../probability/outage";
import type { State } from "../../system/network";
import { siteOf } from "../../system/sites";
import type { Loss } from "./draws";

/** A larger set is too rare to matter, and its integral has too many terms. */
const MOST_OUTAGES = 4;

/** By site: the probability of loss, and the MW. */
export type SiteLosses = Map<number, { lolp: number; mw: number }>;

function siteLossesOf({ total, buses, amounts }: Loss): SiteLosses {
  const losses: SiteLosses = new Map(total ? [[SYSTEM, { lolp: 1, mw: total }]] : []);
  buses.forEach((bus, i) => losses.set(siteOf(bus), { lolp: 1, mw: amounts[i] }));
  return losses;
}

function addTo(losses: SiteLosses, more: SiteLosses, factor: number): void {
  for (const [site, { lolp, mw }] of more) {
    const own = losses.get(site) ?? { lolp: 0, mw: 0 };
    losses.set(site, { lolp: own.lolp + factor * lolp, mw: own.mw + factor * mw });
  }
}

/**
 * The hours for which all of some outages are under way. Each has u(t) = s + (u(0) − s) exp(−k t), with k = λ + μ and
 * s = λ / k, so their product is a sum of exponentials.
 */
function hoursTogether(outages: readonly Rates[], hours: number): number {
  const expand = (place: number, factor: number, decay: number): number => {
    if (place === outages.length) return decay ? (-factor * Math.expm1(-decay * hours)) / decay : factor * hours;
    const { unavailability, failureRate, repairRate } = outages[place];
    const rate = failureRate + repairRate;
    const steady = rate && failureRate / rate;
    return (
      expand(place + 1, factor * steady, decay) +
      expand(place + 1, factor * (unavailability - steady), decay + rate / HOURS_PER_YEAR)
    );
  };
  return expand(0, 1, 0);
}

export class StormControl {
  /** By mark: the control's integral over the hours since the mark before. */
  readonly integrals: SiteLosses[];
  private readonly increments = new SetIndex<SiteLosses>();
  /** By mark: the chance that no other set has lost load already, by which the system's LOLP is damped. */
  private readonly damping: number[] = [];

  /** The sets come smallest first. The intact system is taken to shed nothing: if it does, that is left to the draws. */
  constructor(lead: LeadTime, sets: readonly { outages: State; curtailment: Loss }[]) {
    const increments = sets.map(({ outages, curtailment }) => {
      const increment = siteLossesOf(curtailment);
      for (const subset of this.increments.within(outages)) addTo(increment, subset, -1);
      this.increments.set(outages, increment);
      return increment;
    });
    const { marks } = lead;
    const outagesAt = transientOver(lead);
    this.integrals = marks.map((end, mark) => {
      const integral: SiteLosses = new Map();
      if (!mark) return integral;
      const [rates, hours] = [outagesAt(marks[mark - 1]), end - marks[mark - 1]];
      sets.forEach(({ outages }, i) => {
        const own = outages.map((outage) => rates[outage]);
        addTo(integral, increments[i], hoursTogether(own, hours));
      });
      this.damping[mark] = Math.exp(-Math.max(integral.get(SYSTEM)?.lolp ?? 0, 0) / hours);
      return this.damped(integral, mark);
    });
  }

  /** What a state loses beyond the control. `present` is in rising order, and `mark` ends the state's interval. */
  residual(loss: Loss, present: State, mark: number): SiteLosses {
    const control: SiteLosses = new Map();
    for (const increment of this.increments.within(present)) addTo(control, increment, 1);
    const residual = siteLossesOf(loss);
    addTo(residual, this.damped(control, mark), -1);
    return residual;
  }

  private damped(losses: SiteLosses, mark: number): SiteLosses {
    const ofSystem = losses.get(SYSTEM);
    if (ofSystem) ofSystem.lolp *= this.damping[mark];
    return losses;
  }
}

/** Loads must be constant. Undefined if no contingency was found. A stopped search gives those found so far. */
export async function findControl(
  lead: LeadTime,
  isSinglesOnly: boolean,
  runner: Runner,
): Promise<StormControl | undefined> {
  const { system, marks } = lead;
  const outagesAt = transientOver(lead);
  const atMarks = marks.map((time) => outagesAt(time).map(({ unavailability }) => unavailability));
  // A cause strikes its members by chance, so what it loses is left to the draws.
  const peaks = system.outages.map(({ cause }, i) => (cause ? 0 : (max(atMarks, (all) => all[i]) ?? 0)));
  const search = isSinglesOnly ? singleContingencies : criticalContingencies;
  const found = (await search(system, peaks, runner)).filter(({ outages }) => outages.length <= MOST_OUTAGES);
  const chosen = new Set(controlSetsOf(system, found, peaks));
  const sets = found.filter(({ outages }) => chosen.has(outages));
  return sets.length ? new StormControl(lead, sets) : undefined;
}
