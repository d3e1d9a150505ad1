// Simulates years of one system, with everything that a result shows.
import { Posteriors } from "../chronology/recorders";
import type { Recorder } from "../chronology/simulation";
import { partOf, type Part } from "../chronology/tally";
import { Energies } from "../chronology/year-job";
import { NO_CURTAILMENT } from "../evaluation/curtailment";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { sampleKeyOf } from "../numerics/statistics/random";
import { defineJob } from "../parallel/job";
import { BadWeekRecorder, type WorstYear } from "./bad-week";
import type { HourlySystem } from "./hourly-system";
import { indexRecordersOf, type IndexRecorders } from "./hourly-tally";
import { EventSizes, Shortages, StoredEnergy } from "./recorders";
import { Schedule } from "./schedule";
import { HourlySimulation, type HourRecorder } from "./simulation";

export interface Hours {
  hourly: HourlySystem;
  seed: number;
  /** Buses that must have posteriors. */
  posteriorsAt?: number[];
}

export type HourRecorders = IndexRecorders & {
  posteriors: Posteriors;
  energies: Energies;
  durations: EventSizes;
  depths: EventSizes;
  shortages: Shortages;
  stored: StoredEnergy;
};

export function recordersOf({ hourly: { system }, posteriorsAt }: Hours): HourRecorders {
  return {
    ...indexRecordersOf(system),
    posteriors: new Posteriors(system, posteriorsAt),
    energies: new Energies(),
    durations: new EventSizes((hours) => hours + 1),
    depths: new EventSizes(Math.max),
    shortages: new Shortages(),
    stored: new StoredEnergy(),
  };
}

export interface HoursPart extends Part {
  /** The samples in each weather year. */
  byYear: number[];
  worst?: WorstYear;
}

/** `size` is the years in a chunk. */
export const hoursJob = defineJob<Hours & { size: number }, HoursPart>("simulate hours", async (input) => {
  const { hourly, seed, size } = input;
  const schedule = new Schedule(hourly);
  const simulation = new HourlySimulation(hourly, await evaluatorOf(hourly.system), schedule);
  const recorders = recordersOf(input);
  const all = Object.values<Recorder>(recorders);
  const week = new BadWeekRecorder(simulation, hourly.system.period.years);

  const record: HourRecorder = (hour, lost, before) => {
    recorders.stored.add(hour, simulation.stores);
    week.add(hour, lost);
    if (lost === NO_CURTAILMENT) return;
    const present = schedule.present(hour);
    for (const recorder of all) recorder.record?.(hour, hour + 1, lost, before, present);
    recorders.shortages.add(lost, simulation.dispatcher.shortOf(lost), simulation.stores);
  };

  return function* (chunk) {
    const byYear = hourly.years.map(() => 0);
    for (let sample = chunk * size; sample < (chunk + 1) * size; sample++) {
      schedule.draw(sampleKeyOf(seed, sample));
      recorders.indices.year = recorders.losses.year = schedule.year;
      byYear[schedule.year]++;
      simulation.start();
      while (!simulation.run(record)) yield;
      for (const recorder of simulation.hasLoss ? all : [recorders.stored]) recorder.endSample(1, sample);
      week.endSample();
    }
    return { ...partOf(recorders, size), byYear, worst: week.take() };
  };
});
