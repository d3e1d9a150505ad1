// Chunks of simulated paths over the lead time.
import { bisectRight, sum } from "d3-array";
import { SYSTEM } from "../estimation/figures";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { isHourly } from "../system/period";
import { Demand } from "./demand";
import { samplesPerChunk } from "./effort";
import { EVENTS, HOURS, Losses, OWN_COLUMNS } from "./losses";
import type { MomentTable } from "../numerics/statistics/moments";
import { stream, type Random } from "../numerics/statistics/random";
import { defineJob } from "../parallel/job";
import type { LeadTime } from "./lead-time";
import { hazardsOf, TiltedPaths, type Tilt } from "./tilted-paths";

/** The square of a path's hours of lost load, whose mean gives the variance that plain simulation would have. */
export const SQUARED_HOURS = OWN_COLUMNS;
/** Whether load is lost at a mark, and the energy lost since the mark before. */
export const lolpColumn = (mark: number): number => SQUARED_HOURS + 1 + 2 * mark;
export const eensColumn = (mark: number): number => lolpColumn(mark) + 1;
/** The hours of lost load with an outage under way. */
export const blameColumn = ({ marks }: LeadTime, outage: number): number => lolpColumn(marks.length) + outage;

export interface PathsInput {
  lead: LeadTime;
  tilt: Tilt;
  /** The seed, and whatever else tells these paths from others. */
  keys: number[];
  /** In a chunk. */
  paths: number;
}

export function pathsPerChunk(lead: LeadTime, { factors }: Tilt): number {
  const { system, marks, hours } = lead;
  const failures = sum(hazardsOf(lead), (hazard, i) => factors[i] * hazard);
  const scanning = isHourly(system.period) ? hours / 4 : 0;
  const recording = (Math.min(failures, 1) * marks.length) / 8;
  return samplesPerChunk(system, 2 * failures + scanning + recording + system.outages.length / 50);
}

export class PathLosses extends Losses {
  constructor(
    protected readonly lead: LeadTime,
    protected readonly paths: TiltedPaths,
    demand: Demand,
  ) {
    super(paths.history, demand, lead.system.busIds.length);
  }

  simulate(random: Random): void {
    const { paths, writer, lead } = this;
    paths.start(random);
    this.demand.factor = Math.max(1 + lead.system.period.spread * paths.deviations, 0);
    this.walk(0, lead.hours);
    const lost = writer.value(SYSTEM, HOURS);
    if (!lost) return writer.endSample();
    writer.add(SYSTEM, SQUARED_HOURS, lost ** 2);
    this.endLosingPath(paths.weight());
  }

  protected endLosingPath(weight: number): void {
    this.writer.endSample(weight);
  }

  protected note(site: number, from: number, to: number, mw: number, isNew: boolean): void {
    if (isNew && from > 0) {
      this.writer.add(site, EVENTS, 1);
      if (site === SYSTEM) this.paths.interruptedAt(from);
    }
    this.noteDetail(site, from, to, mw);
  }

  /** Adds a stretch of lost load to the timeline, and to the outages under way. */
  protected noteDetail(site: number, from: number, to: number, mw: number): void {
    const { writer, lead } = this;
    const { marks } = lead;
    if (from === 0) writer.add(site, lolpColumn(0), 1);
    for (let mark = bisectRight(marks, from); mark < marks.length && marks[mark - 1] < to; mark++) {
      writer.add(site, eensColumn(mark), mw * (Math.min(to, marks[mark]) - Math.max(from, marks[mark - 1])));
      if (marks[mark] <= to) writer.add(site, lolpColumn(mark), 1);
    }
    for (const outage of this.history.present) writer.add(site, blameColumn(lead, outage), to - from);
  }
}

/** What a job needs to run chunks of paths through a fresh recorder each. */
export async function prepareChunks<Recorder extends PathLosses>(
  { lead, tilt, keys, paths: count }: PathsInput,
  Recorder: new (lead: LeadTime, paths: TiltedPaths, demand: Demand) => Recorder,
): Promise<(chunk: number) => Recorder> {
  const demand = new Demand(await evaluatorOf(lead.system), lead.system.period);
  const paths = new TiltedPaths(lead, tilt);
  return (chunk) => {
    const recorder = new Recorder(lead, paths, demand);
    const random = stream(...keys, chunk);
    for (let path = 0; path < count; path++) recorder.simulate(random);
    return recorder;
  };
}

export const pathsJob = defineJob<PathsInput, MomentTable>("simulate-paths", async (input) => {
  const run = await prepareChunks(input, PathLosses);
  return (chunk) => run(chunk).writer.table;
});
