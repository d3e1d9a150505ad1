// Turns stretches of lost load into each sample's figures, for the system and for every bus.
import { SYSTEM } from "../estimation/figures";
import type { Curtailment } from "../evaluation/curtailment";
import { MomentWriter } from "../numerics/statistics/moments";
import type { Demand, LossListener } from "./demand";
import type { History } from "./history";

/** A table has a row for each site: the system, and then the buses. */
export const siteOf = (bus: number): number => bus + 1;

/** Its first columns. Each kind of simulation adds its own from `OWN_COLUMNS` on. */
export const HOURS = 0;
export const ENERGY = 1;
export const EVENTS = 2;
export const OWN_COLUMNS = 3;

export abstract class Losses implements LossListener {
  readonly writer = new MomentWriter();
  /** When each site last lost load in this sample. A stretch that starts then is no new event. */
  private readonly lastLoss: Float64Array;
  private readonly lastSample: Float64Array;

  constructor(
    protected readonly history: History,
    protected readonly demand: Demand,
    buses: number,
  ) {
    this.lastLoss = new Float64Array(siteOf(buses));
    this.lastSample = new Float64Array(siteOf(buses)).fill(-1);
  }

  /** A stretch before time 0 only tells that an event is under way. */
  lose(from: number, to: number, { total, buses, amounts }: Curtailment): void {
    this.loseAt(SYSTEM, from, to, total);
    for (let i = 0; i < buses.length; i++) this.loseAt(siteOf(buses[i]), from, to, amounts[i]);
  }

  /** Adds the stretch to the events and to this simulation's own columns. */
  protected abstract note(site: number, from: number, to: number, mw: number, isNew: boolean): void;

  /** Takes the history from one time to another. */
  protected walk(from: number, to: number, listener: LossListener = this): void {
    const { history, demand } = this;
    let time = from;
    for (let next = history.next; next < to; next = history.next) {
      demand.follow(history.down, time, next, listener);
      history.step();
      time = next;
    }
    demand.follow(history.down, time, to, listener);
  }

  private loseAt(site: number, from: number, to: number, mw: number): void {
    const { writer, lastLoss, lastSample } = this;
    const isNew = lastLoss[site] !== from || lastSample[site] !== writer.table.samples;
    lastLoss[site] = to;
    lastSample[site] = writer.table.samples;
    if (from < 0) return;
    writer.add(site, HOURS, to - from);
    writer.add(site, ENERGY, mw * (to - from));
    this.note(site, from, to, mw, isNew);
  }
}
