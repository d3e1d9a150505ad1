// The week around the worst hour of the simulated year that lost the most.
import { range, sum } from "d3-array";
import type { BadWeek } from "../../model/results/adequacy";
import type { Curtailment } from "../evaluation/curtailment";
import type { HourlySimulation } from "./simulation";

const HOURS_BEFORE = 96;
const HOURS_PER_WEEK = 168;

export interface WorstYear {
  /** MWh not supplied in it. */
  energy: number;
  week: BadWeek;
}

export class BadWeekRecorder {
  private worst?: WorstYear;
  /** The present year's hours in which anything happened: the first `count`, with four numbers for each. */
  private readonly log: number[] = [];
  private count = 0;
  private energy = 0;

  constructor(
    private readonly simulation: HourlySimulation,
    private readonly names?: { name: string }[],
  ) {}

  add(hour: number, { total }: Curtailment): void {
    const { energy, discharge, charge } = this.simulation.stores;
    const { log } = this;
    let [stored, given] = [0, 0];
    for (let i = 0; i < energy.length; i++) {
      stored += energy[i];
      given += discharge[i] - charge[i];
    }
    log[this.count++] = hour;
    log[this.count++] = total;
    log[this.count++] = stored;
    log[this.count++] = given;
    this.energy += total;
  }

  endSample(): void {
    if (this.energy > (this.worst?.energy ?? 0)) this.worst = { energy: this.energy, week: this.week() };
    this.count = this.energy = 0;
  }

  /** Hands over the worst so far, and starts again from none. */
  take(): WorstYear | undefined {
    const { worst } = this;
    this.worst = undefined;
    return worst;
  }

  private week(): BadWeek {
    const { scenario, schedule, stores } = this.simulation;
    const logged = new Map(range(0, this.count, 4).map((at) => [this.log[at], this.log.slice(at + 1, at + 4)]));
    const [deepest] = [...logged].reduce((a, b) => (b[1][0] > a[1][0] ? b : a));
    const start = Math.max(Math.min(deepest - (deepest % 24) - HOURS_BEFORE, scenario.hours - HOURS_PER_WEEK), 0);
    const hours = range(start, Math.min(start + HOURS_PER_WEEK, scenario.hours));
    const atRest = [0, sum(stores.models, ({ energy }) => energy), 0];
    const [shed, stored, discharge] = atRest.map((usual, i) => hours.map((hour) => logged.get(hour)?.[i] ?? usual));
    const load = hours.map((hour) => scenario.load(hour));
    const supply = hours.map((hour, i) => load[i] + scenario.surplus(hour, schedule.down(hour)));
    return { weatherYear: this.names?.[scenario.year].name, start, load, supply, discharge, shed, stored };
  }
}
