// Sums a simulation's chunks, gives each mean its interval, and says how far they are from their tolerance.
import { max } from "d3-array";
import { exact, quotient, scaled, type Estimate } from "../../model/result";
import type { AdequacyIndices } from "../../model/results/adequacy";
import type { ConvergencePoint } from "../../model/results/simulation";
import { bySite, withPpm, type SiteIndices } from "../adequacy/site-indices";
import { estimateFrom, workRatioOf, type Evidence } from "../estimation/estimator";
import { SYSTEM } from "../estimation/figures";
import { relativeError, stoppedShort } from "../estimation/tolerance";
import { effectiveSampleSize, type Moments } from "../numerics/statistics/moments";
import type { Tally } from "../parallel/job";
import { isAc } from "../system/network";
import { isHourly } from "../system/period";
import { demandsOf, peaksOf, siteOfYear } from "../system/sites";
import type { System } from "../system/system";
import { UNFOUND, UNSEEN_SAMPLES, type Allowances } from "./allowances";
import { patienceOf, type Effort } from "./effort";
import { DAYS, ENERGY, EVENTS, HOURS, LOSS_DAYS, UNSOLVED, type Indices } from "./recorders";
import type { Recorder } from "./simulation";

/** A chunk's sums: one list for each recorder. */
export interface Part {
  samples: number;
  tables: Float64Array[];
}

export type Recorders = { indices: Indices } & Record<string, Recorder>;

export function partOf(recorders: Recorders, samples: number): Part {
  return { samples, tables: Object.values(recorders).map(({ table }) => table.take()) };
}

export interface Plan {
  system: System;
  /** The length of a sample, and the changes of state that it is expected to have. */
  hours: number;
  changes: number;
  /** For the system's hours and energy, and for its events. */
  tolerance: number;
  eventTolerance: number;
  effort: Effort;
  /** No likelihood ratio is greater. */
  heaviest: number;
  /** Absent until there has been a search, and not `isWhole` if that was cut short. */
  search?: { allowances: Allowances; isWhole: boolean };
}

const ASSUMPTIONS = {
  unsearched:
    "No way to lose load that was not drawn is larger than those that were: the search for them is unfinished.",
  system: "No way to lose load that was neither drawn nor found by search is larger than those that were.",
  bus: "Ways to lose load that were neither drawn nor found by search add at most twice as much as those that were.",
};
/** With fewer losses of equal weight than this, a warning says so. */
export const FEW_LOSSES = 30;
const TRACE_GROWTH = 1.1;

const isCount = (column: number): boolean => column === EVENTS || column === LOSS_DAYS;

export class SimulationTally<Own extends Recorders> implements Tally<Part> {
  samples = 0;
  private readonly trace: ConvergencePoint[] = [];
  /** MW by site: the most that it can lose. */
  readonly peaks: number[];

  constructor(
    readonly recorders: Own,
    protected readonly plan: Plan,
  ) {
    this.peaks = peaksOf(plan.system);
  }

  add({ samples, tables }: Part): void {
    this.samples += samples;
    Object.values(this.recorders).forEach(({ table }, i) => table.merge(tables[i]));
    if (this.samples >= TRACE_GROWTH * (this.trace.at(-1)?.samples ?? 0)) this.trace.push(this.point());
  }

  /** A run is soon given up if it sees no loss, and so are events that are too rare, as where load is always lost. */
  workRatio(): number {
    const { tolerance, eventTolerance, effort } = this.plan;
    const patience = patienceOf(effort, this.samples, this.recorders.indices.table.at(SYSTEM, HOURS).hits);
    const ratioOf = (column: number, wanted: number): number => workRatioOf(this.index(SYSTEM, column), wanted);
    const main = Math.max(ratioOf(HOURS, tolerance), ratioOf(ENERGY, tolerance));
    const events = Math.max(...this.counts().map((column) => ratioOf(column, eventTolerance)));
    return Math.max(main < Infinity ? main : patience, events * this.samples <= effort.most ? events : patience);
  }

  /** The indices of the system, its buses, its areas and its weather years, where a sample is one pass of the period. */
  sites(): SiteIndices {
    return bySite(this.plan.system, (site) => this.indicesAt(site));
  }

  indicesAt(site: number): AdequacyIndices {
    const { system, hours } = this.plan;
    const [lole, eens, lolf] = [HOURS, ENERGY, EVENTS].map((column) => this.index(site, column));
    const indices = {
      lolp: scaled(lole, 1 / hours),
      lole,
      lolf,
      duration: quotient(lole, lolf),
      epns: scaled(eens, 1 / hours),
      eens,
      dailyLole: (system.period.levels ?? system.period.busLevels) && this.index(site, DAYS),
    };
    return withPpm(indices, demandsOf(system)[site]);
  }

  /** The mean of one of the columns of `Indices`. */
  index(site: number, column: number): Estimate {
    const { indices } = this.recorders;
    const { system, changes } = this.plan;
    const hours = max(system.period.years ?? [], (year) => year.hours) ?? this.plan.hours;
    const batches = site === SYSTEM ? indices.batchesOf(column) : undefined;
    const moments = { ...indices.table.at(site, column), batches };
    if (column === ENERGY) return this.mean(moments, site, column, this.peaks[site] * hours);
    if (column === EVENTS) {
      // An event begins with a change of state or of load.
      const occasions = changes + (isHourly(system.period) ? hours / 2 : 0);
      return occasions ? this.mean(moments, site, column, 1 + occasions) : exact(0);
    }
    const days = system.period.dayStarts?.length ?? Math.ceil(hours / 24);
    const most = column === DAYS || column === LOSS_DAYS ? days : hours;
    return this.mean(moments, site, column, most, most);
  }

  /**
   * The mean of a figure that is at most `size` in a sample, and no more than the index in `column`. An unseen sample
   * could be that large, at the greatest likelihood ratio. Where that leaves too much room, less is assumed.
   */
  mean(
    moments: Moments & Pick<Evidence, "batches">,
    site: number,
    column: number,
    size: number,
    most = Infinity,
  ): Estimate {
    const { samples } = this;
    const { heaviest, tolerance, eventTolerance } = this.plan;
    if (!this.peaks[site]) return exact(0);
    if (!samples) return { value: 0, lower: 0, upper: size, basis: "confidence" };
    // Samples that nearly all lose load leave room for one that does not.
    const below = 2 * moments.hits > samples ? moments.sum / samples : 0;
    const proven = { above: heaviest * size, below };
    const text = this.assumptionAt(site);
    const above = Math.min(this.unseen(site, column), proven.above);
    const assumption = { above, below, text, tolerance: isCount(column) ? eventTolerance : tolerance };
    return estimateFrom({ ...moments, samples }, proven, most, above ? assumption : undefined);
  }

  /** The share of the time in states that have no solution. Only AC has such states. */
  unsolved(): Estimate | undefined {
    const { system, hours } = this.plan;
    if (!isAc(system.network)) return undefined;
    return scaled(this.mean(this.recorders.indices.table.at(SYSTEM, UNSOLVED), SYSTEM, HOURS, hours, hours), 1 / hours);
  }

  get convergence(): ConvergencePoint[] {
    return this.samples ? [...this.trace.filter(({ samples }) => samples < this.samples), this.point()] : [];
  }

  /** What the figures lack, if anything. `sample` is its name, and `remedy` says what does better on rare losses. */
  warning(sample: string, remedy: string): string | undefined {
    if (!this.samples) return `Stopped before one ${sample} was finished, so the figures say nothing. Allow more time.`;
    const run = `${this.samples.toLocaleString("en")} simulated ${sample}${this.samples > 1 ? "s" : ""}`;
    const moments = this.recorders.indices.table.at(SYSTEM, HOURS);
    if (!moments.hits) return `No load was lost in ${run}, so only the upper limits mean anything. ${remedy}`;
    if (effectiveSampleSize(moments) < FEW_LOSSES) {
      const worth = `worth ${Math.round(effectiveSampleSize(moments))} of equal weight`;
      return `Too few failures were seen: ${moments.hits} of ${run} lost load, ${worth}. Go by the intervals, not the values. ${remedy}`;
    }
    const short = (what: string, column: number, wanted: number): string | undefined => {
      const reached = relativeError(this.index(SYSTEM, column));
      return reached > wanted ? stoppedShort(run, what, reached, wanted) : undefined;
    };
    const { tolerance, eventTolerance } = this.plan;
    return (
      short("EENS", ENERGY, tolerance) ??
      short("LOLE", HOURS, tolerance) ??
      short("the frequency", EVENTS, eventTolerance)
    );
  }

  protected assumptionAt(site: number): string {
    return ASSUMPTIONS[!this.plan.search?.isWhole ? "unsearched" : site === SYSTEM ? "system" : "bus"];
  }

  /** The columns that must be within the tolerance for events. */
  protected counts(): number[] {
    return [EVENTS];
  }

  /** The size that an unseen sample is assumed not to pass: 0 where there is nothing to go by. */
  private unseen(site: number, column: number): number {
    const { samples } = this;
    const { allowances } = this.plan.search ?? {};
    const drawn = this.recorders.indices.table.at(site, column);
    const isYear = site >= siteOfYear(this.plan.system, 0);
    const known = Math.max(drawn.largest, allowances?.size(isYear ? SYSTEM : site, column, samples) ?? 0);
    if (site === SYSTEM) return known;
    // What is unseen at a bus or in an area is unseen in the system too, and loses no more than the load there.
    const ofLoad = column === ENERGY ? this.peaks[site] * this.unseen(SYSTEM, HOURS) : Infinity;
    const found = this.plan.search?.isWhole && Math.max(drawn.sum, samples * (allowances?.mean(site, column) ?? 0));
    return Math.max(
      known,
      Math.min(this.unseen(SYSTEM, column), ofLoad, found ? (UNFOUND * found) / UNSEEN_SAMPLES : Infinity),
    );
  }

  private point(): ConvergencePoint {
    const [lole, eens] = [HOURS, ENERGY].map((column) => {
      const { value, lower, upper, basis } = this.index(SYSTEM, column);
      return { value, lower, upper, basis };
    });
    return { samples: this.samples, lole, eens };
  }
}

/** A run that is stopped early goes by whichever of its stages has the most samples, or the later of two. */
export function fullest<Stage extends { samples: number }>(stages: Stage[]): Stage {
  return stages.reduce((best, stage) => (stage.samples >= best.samples ? stage : best));
}
