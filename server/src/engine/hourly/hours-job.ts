// Simulates years of one system, with everything that a result shows.
import { ENERGY, HOURS, Posteriors } from "../chronology/recorders";
import type { Recorder } from "../chronology/simulation";
import { partOf, type Part } from "../chronology/tally";
import { Energies } from "../chronology/year-job";
import { SYSTEM } from "../estimation/figures";
import { NO_CURTAILMENT } from "../evaluation/curtailment";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { defineJob } from "../parallel/job";
import { BadWeekRecorder, type WorstYear } from "./bad-week";
import { ControlVariate, type Pair } from "./control-variate";
import type { HourlySystem } from "./hourly-system";
import { indexRecordersOf, type IndexRecorders } from "./hourly-tally";
import { EventSizes, Shortages, StoredEnergy } from "./recorders";
import { Residuals } from "./residuals";
import { Schedule } from "./schedule";
import { HourlySimulation, type HourRecorder } from "./simulation";

export interface Hours {
  hourly: HourlySystem;
  seed: number;
  /** Buses that must have posteriors. */
  posteriorsAt?: number[];
  /** The K of the control variate, if there is to be one. */
  firm?: Pair;
}

export type HourRecorders = IndexRecorders & {
  posteriors: Posteriors;
  energies: Energies;
  durations: EventSizes;
  depths: EventSizes;
  shortages: Shortages;
  stored: StoredEnergy;
  residuals: Residuals;
};

export function recordersOf({ hourly: { system }, posteriorsAt }: Hours): HourRecorders {
  return {
    ...indexRecordersOf(system),
    posteriors: new Posteriors(system, posteriorsAt, 0),
    energies: new Energies(),
    durations: new EventSizes((hours) => hours + 1),
    depths: new EventSizes(Math.max),
    shortages: new Shortages(),
    stored: new StoredEnergy(),
    residuals: new Residuals(),
  };
}

export interface HoursPart extends Part {
  /** The samples in each weather year. */
  byYear: number[];
  worst?: WorstYear;
}

/** `size` is the years in a chunk. */
export const hoursJob = defineJob<Hours & { size: number }, HoursPart>("simulate hours", async (input) => {
  const { hourly, seed, size, firm } = input;
  const schedule = new Schedule(hourly);
  const simulation = new HourlySimulation(hourly, await evaluatorOf(hourly.system), schedule);
  const recorders = recordersOf(input);
  const all = Object.values<Recorder>(recorders);
  const { indices, losses, stored, shortages, residuals } = recorders;
  const control = firm && new ControlVariate(hourly);
  const week = new BadWeekRecorder(simulation, hourly.system.period.years);

  const record: HourRecorder = (hour, lost, before) => {
    stored.add(hour, simulation.stores);
    week.add(hour, lost);
    if (lost === NO_CURTAILMENT) return;
    const present = schedule.present(hour);
    for (const recorder of all) recorder.record?.(hour, hour + 1, lost, before, present);
    shortages.add(lost, simulation.dispatcher.shortOf(lost), simulation.stores);
  };

  return function* (chunk) {
    const byYear = hourly.years.map(() => 0);
    for (let sample = chunk * size; sample < (chunk + 1) * size; sample++) {
      schedule.draw(seed, sample);
      indices.year = losses.year = schedule.year;
      byYear[schedule.year]++;
      simulation.start();
      while (!simulation.run(record)) yield;
      if (control) {
        const lost = [HOURS, ENERGY].map((column) => indices.table.present(SYSTEM, column)) as Pair;
        residuals.add(sample, lost, control.valueOf(schedule, firm));
      }
      for (const recorder of simulation.hasLoss ? all : [stored, residuals]) recorder.endSample(1, sample);
      week.endSample();
    }
    return { ...partOf(recorders, size), byYear, worst: week.take() };
  };
});
