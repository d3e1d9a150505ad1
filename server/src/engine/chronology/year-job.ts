// Simulated years. Each starts afresh from the stationary state, so they are independent however short the period is.
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Weather } from "../../model/weather";
import { riskiestHours } from "../estimation/copt/riskiest-hours";
import { NO_CURTAILMENT, type Curtailment } from "../evaluation/curtailment";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { defineSolvingJob } from "../evaluation/solving-job";
import { MomentTable } from "../numerics/statistics/moments";
import { sampleKeyOf } from "../numerics/statistics/random";
import { addValue } from "../numerics/statistics/sketch";
import { feelsWeather } from "../probability/weather";
import type { System } from "../system/system";
import { yearsIn } from "../system/years";
import { Climate } from "./climate";
import { Dispatcher } from "./dispatcher";
import { drawYear } from "./draw-year";
import { History, processOf } from "./history";
import { Indices, Posteriors } from "./recorders";
import { Simulation, type Recorder } from "./simulation";
import { partOf, type Part } from "./tally";

/** An event that outlasts its year is followed to its end, for at most this many hours. */
export const OVERRUN = HOURS_PER_YEAR;

/** The distribution of a year's MWh not supplied. */
export class Energies implements Recorder {
  readonly table = new MomentTable();
  private energy = 0;

  record(from: number, to: number, { total }: Curtailment): void {
    this.energy += total * (to - from);
  }

  endSample(): void {
    if (this.energy) addValue(this.table, this.energy);
    this.energy = 0;
  }
}

/** The distribution of the hours that the system's events last, for those that begin in the year. */
class Durations implements Recorder {
  readonly table = new MomentTable();
  private start = NaN;
  /** Of the latest event, so far. */
  end = NaN;

  constructor(public hours: number) {}

  record(from: number, to: number, _: Curtailment, before: Curtailment): void {
    if (before === NO_CURTAILMENT && from < this.hours) {
      this.endSample();
      this.start = this.end = from;
    }
    if (from === this.end) this.end = to;
  }

  endSample(): void {
    if (this.end > this.start) addValue(this.table, this.end - this.start);
    this.start = this.end = NaN;
  }
}

export interface Years {
  system: System;
  weather?: Weather;
  seed: number;
  /** Buses that must have posteriors. */
  posteriorsAt?: number[];
}

export type YearRecorders = { indices: Indices; posteriors: Posteriors; energies: Energies; durations: Durations };

export function recordersOf({ system, posteriorsAt }: Years): YearRecorders {
  return {
    indices: new Indices(system, riskiestHours(system)),
    posteriors: new Posteriors(system, posteriorsAt),
    energies: new Energies(),
    durations: new Durations(system.period.hours),
  };
}

/** `size` is the years in a chunk. */
export const yearsJob = defineSolvingJob<Years & { size: number }, Part>("simulate years", async (years) => {
  const { system, weather, seed, size } = years;
  const { outages, period } = system;
  const history = new History(outages, outages.map(processOf));
  const dispatcher = new Dispatcher(await evaluatorOf(system), system);
  const simulation = new Simulation(history, dispatcher);
  const climate = weather && new Climate(system, weather);
  const starts = outages.map((outage) => (climate && feelsWeather(outage) ? -climate.warmUp : 0));
  const recorders = recordersOf(years);
  const all = Object.values<Recorder>(recorders);
  const { indices, durations } = recorders;
  const weatherYears = yearsIn(period);

  const start = (sample: number): void => {
    const sampleKey = sampleKeyOf(seed, sample);
    const { year, forecast } = drawYear(period, seed, sample);
    indices.year = year;
    dispatcher.year = weatherYears[indices.year];
    durations.hours = dispatcher.year.hours;
    climate?.draw(history.processes, dispatcher.year.hours + OVERRUN, sampleKey);
    history.startStationary(sampleKey, starts);
    history.advanceTo(0);
    simulation.start(-1, forecast);
  };

  return function* (chunk) {
    for (let year = chunk * size; year < (chunk + 1) * size; year++) {
      start(year);
      const { hours } = dispatcher.year;
      // The year repeats, so the step from its last hour to its first may be a crossing too.
      while (!simulation.runUntil(0, [])) yield;
      while (!simulation.runUntil(hours, all)) yield;
      // To cut the last event short, or to drop it, would favour short ones.
      for (let end = hours; durations.end === end && end < hours + OVERRUN; end++) {
        while (!simulation.runUntil(end + 1, [durations])) yield;
      }
      if (simulation.hasLoss) for (const recorder of all) recorder.endSample(1, year);
    }
    return partOf(recorders, size);
  };
});
