// Simulated paths over the lead time.
import { bisectRight } from "d3-array";
import { SYSTEM } from "../estimation/figures";
import { NO_CURTAILMENT, type Curtailment } from "../evaluation/curtailment";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { defineSolvingJob } from "../evaluation/solving-job";
import { MomentTable } from "../numerics/statistics/moments";
import { sampleKeyOf } from "../numerics/statistics/random";
import { TuningEvidence } from "./cross-entropy";
import { Dispatcher } from "./dispatcher";
import type { LeadTime } from "./lead-time";
import { Indices, Posteriors } from "./recorders";
import { siteOf } from "../system/sites";
import { Simulation, type Recorder } from "./simulation";
import { partOf, type Part } from "./tally";
import { TiltedHistory, type Tilt } from "./tilted-history";

/** Whether load is lost at a mark, and the energy lost since the mark before. */
export const lolpColumn = (mark: number): number => 2 * mark;
export const eensColumn = (mark: number): number => 2 * mark + 1;

class Timeline implements Recorder {
  readonly table = new MomentTable();

  constructor(private readonly marks: number[]) {}

  record(from: number, to: number, { total, buses, amounts }: Curtailment): void {
    const first = bisectRight(this.marks, from);
    this.recordAt(SYSTEM, from, to, total, first);
    for (let i = 0; i < buses.length; i++) this.recordAt(siteOf(buses[i]), from, to, amounts[i], first);
  }

  endSample(likelihoodRatio: number): void {
    this.table.endSample(likelihoodRatio);
  }

  private recordAt(site: number, from: number, to: number, megawatts: number, first: number): void {
    const { table, marks } = this;
    if (from === 0) table.add(site, lolpColumn(0), 1);
    for (let mark = first; mark < marks.length && marks[mark - 1] < to; mark++) {
      table.add(site, eensColumn(mark), megawatts * (Math.min(to, marks[mark]) - Math.max(from, marks[mark - 1])));
      if (marks[mark] <= to) table.add(site, lolpColumn(mark), 1);
    }
  }
}

export interface Paths {
  lead: LeadTime;
  tilt: Tilt;
  seed: number;
  isTuning: boolean;
}

export type PathRecorders = { evidence: TuningEvidence; indices: Indices; posteriors: Posteriors; timeline: Timeline };

/** Evidence is gathered only from a `history`. */
export function recordersOf({ system, marks }: LeadTime, history?: TiltedHistory): PathRecorders {
  const indices = new Indices(system);
  // It comes first, since it reads the sample's indices before they are summed.
  const evidence = new TuningEvidence(indices, history);
  return { evidence, indices, posteriors: new Posteriors(system), timeline: new Timeline(marks) };
}

/** `size` is the paths in a chunk. */
export const pathsJob = defineSolvingJob<Paths & { size: number }, Part>("simulate paths", async (paths) => {
  const { lead, tilt, seed, isTuning, size } = paths;
  const { system, hours } = lead;
  const history = new TiltedHistory(lead, tilt);
  const simulation = new Simulation(history, new Dispatcher(await evaluatorOf(system), system));
  const recorders = recordersOf(lead, isTuning ? history : undefined);
  const all = Object.values<Recorder>(recorders);
  const interruptions: Pick<Recorder, "record"> = {
    record: (from, _to, _lost, before) => void (before === NO_CURTAILMENT && history.interruptedAt(from)),
  };
  const listeners = [interruptions, ...all];

  return function* (chunk) {
    for (let path = chunk * size; path < (chunk + 1) * size; path++) {
      history.start(sampleKeyOf(seed, path));
      simulation.start(0, Math.max(1 + system.period.spread * history.deviations, 0));
      while (!simulation.runUntil(hours, listeners)) yield;
      if (!simulation.hasLoss) continue;
      const likelihoodRatio = history.likelihoodRatio();
      for (const recorder of all) recorder.endSample(likelihoodRatio, path);
    }
    return partOf(recorders, size);
  };
});
