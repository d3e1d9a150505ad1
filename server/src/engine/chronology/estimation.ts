// Sums a simulation's chunks, decides when they are enough, and says so when they are not.
import { max, sum } from "d3-array";
import { exact, type Estimate } from "../../model/result";
import type { ConvergencePoint } from "../../model/results/simulation";
import { SYSTEM } from "../estimation/figures";
import { isScant, meanOf } from "../numerics/statistics/interval";
import { addTable, effectiveHits, emptyTable, momentsAt, type MomentTable } from "../numerics/statistics/moments";
import { relativeError, stoppedShort } from "../estimation/tolerance";
import type { System } from "../system/system";
import { ENERGY, EVENTS, HOURS } from "./losses";

/** A run that has seen no loss of load by then gives up. */
const FRUITLESS_CHUNKS = 300;
/** Crossings are rare in a system that nearly always sheds, so they get at most this many times the others' work. */
const FREQUENCY_EFFORT = 30;
/** However little the others need, crossings may have this many chunks. */
const FREQUENCY_CHUNKS = 1000;
const TRACE_GROWTH = 1.1;

export class Estimation {
  readonly table = emptyTable();
  private readonly trace: ConvergencePoint[] = [];
  /** MW by site: the most that it can shed. */
  private readonly peaks: number[];
  private chunks = 0;

  /** `tolerances` are for the system's hours and energy, and for its events. No weight exceeds `heaviest`. */
  constructor(
    { network, period }: System,
    private readonly hours: number,
    private readonly tolerances: { main: number; events: number },
    private readonly heaviest = 1,
  ) {
    const common = max(period.levels ?? []) ?? 1;
    const highest = (bus: number): number => (max(period.busLevels?.[bus] ?? []) ?? common) * (1 + 3 * period.spread);
    const buses = network.load.map((mw, bus) => Math.max(mw, 0) * highest(bus));
    this.peaks = [sum(buses), ...buses];
  }

  get convergence(): ConvergencePoint[] {
    const now = this.point();
    return [...this.trace.filter(({ samples }) => samples < now.samples), now];
  }

  add(part: MomentTable): void {
    addTable(this.table, part);
    this.chunks++;
    if (this.table.samples >= TRACE_GROWTH * (this.trace.at(-1)?.samples ?? 0)) this.trace.push(this.point());
  }

  shortfall(): number {
    if (!momentsAt(this.table, SYSTEM, HOURS).hits) return this.chunks < FRUITLESS_CHUNKS ? Infinity : 0;
    const main = (this.mainError() / this.tolerances.main) ** 2;
    const events = (relativeError(this.events(SYSTEM)) / this.tolerances.events) ** 2;
    return Math.max(main, Math.min(events, Math.max(FREQUENCY_EFFORT * main, FREQUENCY_CHUNKS / this.chunks)));
  }

  /**
   * The mean of a figure that cannot exceed `most` in a sample. One that stayed zero at a bus might
   * yet be as large as the system's has been.
   */
  mean(site: number, column: number, most: number, ceiling = most): Estimate {
    if (!this.peaks[site]) return exact(0);
    const { table } = this;
    const largest = (of: number): number => momentsAt(table, SYSTEM, of).largest || Infinity;
    // A sample with an event counts at least its weight, which tells what those that lose load weigh.
    const unseen = Math.min(largest(column), Math.min(this.heaviest, largest(EVENTS)) * most);
    return meanOf(momentsAt(table, site, column), table.samples, unseen, ceiling);
  }

  lostHours(site: number): Estimate {
    return this.mean(site, HOURS, this.hours);
  }

  lostEnergy(site: number, column = ENERGY, hours = this.hours): Estimate {
    return this.mean(site, column, this.peaks[site] * hours, Infinity);
  }

  events(site: number): Estimate {
    return this.mean(site, EVENTS, Math.max(momentsAt(this.table, SYSTEM, EVENTS).largest, 1), Infinity);
  }

  /** What the figures lack, if anything. `samples` names them, and `remedy` says what does better on rare losses. */
  warning(samples: string, remedy: string): string | undefined {
    const run = `${this.table.samples.toLocaleString("en")} simulated ${samples}`;
    const moments = momentsAt(this.table, SYSTEM, HOURS);
    if (!moments.hits) return `No load was lost in ${run}, so only the upper limits mean anything. ${remedy}`;
    if (isScant(moments)) {
      const worth = `worth ${Math.round(effectiveHits(moments))} of equal weight`;
      return `Too few failures were seen: ${moments.hits} of ${run} lost load, ${worth}. Go by the intervals, not the values. ${remedy}`;
    }
    const short = (what: string, reached: number, wanted: number): string | undefined =>
      reached > wanted ? stoppedShort(run, what, reached, wanted) : undefined;
    const { main, events } = this.tolerances;
    const eventError = relativeError(this.events(SYSTEM));
    return short("LOLE or EENS", this.mainError(), main) ?? short("the frequency", eventError, events);
  }

  private point(): ConvergencePoint {
    return { samples: this.table.samples, lole: this.lostHours(SYSTEM), eens: this.lostEnergy(SYSTEM) };
  }

  private mainError(): number {
    return Math.max(relativeError(this.lostHours(SYSTEM)), relativeError(this.lostEnergy(SYSTEM)));
  }
}
