// Simulated years. Each starts afresh from the stationary state, so they are independent however short the period is.
import { sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Weather } from "../../model/weather";
import { riskiestHours } from "../estimation/copt/riskiest-hours";
import { SYSTEM } from "../estimation/figures";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { forecastsOf, isHourly, isUniform } from "../system/period";
import type { MomentTable } from "../numerics/statistics/moments";
import { stream, type Random } from "../numerics/statistics/random";
import { addValue, type Sketch } from "../numerics/statistics/sketch";
import type { System } from "../system/system";
import { defineJob } from "../parallel/job";
import { Climate } from "./climate";
import { Demand } from "./demand";
import { samplesPerChunk } from "./effort";
import { History, processOf } from "./history";
import { ENERGY, EVENTS, Losses, OWN_COLUMNS } from "./losses";

/** The share of each day's peak hour without supply. */
export const DAYS = OWN_COLUMNS;
/** The hours of lost load with an outage under way. */
export const blameColumn = (outage: number): number => DAYS + 1 + outage;

/** An event that outlasts its year is followed to its end, for at most this many hours. */
const OVERRUN = HOURS_PER_YEAR;

export interface YearsInput {
  system: System;
  weather?: Weather;
  seed: number;
}

export interface YearsPart {
  table: MomentTable;
  /** MWh not supplied in each year, and hours of each of the system's events. */
  energies: Sketch;
  durations: Sketch;
}

/** What every chunk shares. */
interface Setting {
  system: System;
  history: History;
  demand: Demand;
  climate?: Climate;
  isDailyPeak: Uint8Array;
}

function forecastFactor(spread: number, random: Random): number {
  let rest = random();
  for (const { factor, probability } of forecastsOf(spread)) {
    rest -= probability;
    if (rest < 0) return factor;
  }
  return 1;
}

class Years extends Losses {
  readonly energies: Sketch = new Map();
  readonly durations: Sketch = new Map();
  /** The system's latest event, if one has begun in this year. */
  private event?: { start: number; end: number };

  constructor(private readonly setting: Setting) {
    super(setting.history, setting.demand, setting.system.busIds.length);
  }

  simulate(random: Random): void {
    const { hours, spread } = this.setting.system.period;
    this.start(random);
    if (spread) this.demand.factor = forecastFactor(spread, random);
    // The period repeats, so the step from its last hour to its first may be a crossing too.
    this.demand.follow(this.history.down, -1, 0, this);
    this.walk(0, hours);
    this.finishEvent(hours);
    addValue(this.energies, this.writer.value(SYSTEM, ENERGY));
    this.writer.endSample();
  }

  protected note(site: number, from: number, to: number, _: number, isNew: boolean): void {
    if (isNew) this.writer.add(site, EVENTS, 1);
    if (this.setting.isDailyPeak[Math.floor(from)]) this.writer.add(site, DAYS, to - from);
    for (const outage of this.history.present) this.writer.add(site, blameColumn(outage), to - from);
    if (site !== SYSTEM) return;
    if (isNew) {
      this.closeEvent();
      this.event = { start: from, end: to };
    } else if (this.event) this.event.end = to;
  }

  private start(random: Random): void {
    const { history } = this;
    const { system, climate } = this.setting;
    const time = climate ? -climate.warmUp : 0;
    climate?.draw(history.processes, system.period.hours + OVERRUN, random);
    history.reset(random);
    system.outages.forEach(({ unavailability }, outage) => {
      if (!unavailability) return;
      if (random() < unavailability) history.startDown(outage, time, history.processes[outage].repair.met(random));
      else history.startUp(outage, time, random());
    });
    while (history.next < 0) history.step();
  }

  /** To cut the last event short, or to drop it, would favour short ones. */
  private finishEvent(hours: number): void {
    const { event } = this;
    if (!event) return;
    const lose = (from: number, to: number): void => {
      if (from === event.end) event.end = to;
    };
    for (let time = hours; event.end === time && time < hours + OVERRUN; time++) this.walk(time, time + 1, { lose });
    this.closeEvent();
  }

  private closeEvent(): void {
    if (this.event) addValue(this.durations, this.event.end - this.event.start);
    this.event = undefined;
  }
}

/** The work in a year, counted in changes of state. */
function workOf({ outages, period }: System, climate?: Climate): number {
  const hours = period.hours + (climate?.warmUp ?? 0);
  const failures = sum(outages, ({ failureRate, unavailability }) => failureRate * (1 - unavailability));
  const weather = (climate?.changesPerHour ?? 0) * (hours + OVERRUN);
  const profile = isHourly(period) ? period.hours * (isUniform(period) ? 0.01 : 0.5) : 0;
  return (2 * failures * hours) / HOURS_PER_YEAR + weather + profile + outages.length / 4 + 1;
}

export const yearsJob = defineJob<YearsInput, YearsPart>("simulate-years", async ({ system, weather, seed }) => {
  const setting: Setting = {
    system,
    history: new History(system.outages, system.outages.map(processOf)),
    demand: new Demand(await evaluatorOf(system), system.period),
    climate: weather && new Climate(system, weather),
    isDailyPeak: riskiestHours(system),
  };
  const count = samplesPerChunk(system, workOf(system, setting.climate));
  return (chunk) => {
    const years = new Years(setting);
    const random = stream(seed, chunk);
    for (let year = 0; year < count; year++) years.simulate(random);
    return { table: years.writer.table, energies: years.energies, durations: years.durations };
  };
});
