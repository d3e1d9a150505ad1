// A year, hour by hour: advance the outages, dispatch, and record. Hours that are proven safe need no dispatch.
import { statesRecur } from "../chronology/dispatcher";
import { NO_CURTAILMENT, type Curtailment } from "../evaluation/curtailment";
import type { CachedEvaluator } from "../evaluation/evaluator-cache";
import { costOf } from "../evaluation/models";
import { yieldTimer } from "../parallel/steps";
import type { State } from "../system/network";
import { HourDispatcher } from "./dispatcher";
import type { HourlySystem } from "./hourly-system";
import { SafeHours } from "./safe-hours";
import { Scenario } from "./scenario";
import { HOURS_PER_DAY, type Schedule } from "./schedule";
import { Stores } from "./stores";

/** Hears of each hour in which load is lost or a store is not at rest. `before` was lost in the hour before. */
export type HourRecorder = (hour: number, lost: Curtailment, before: Curtailment) => void;

/** So that a run can stop within a sample, it looks at the time after solves that should take this many microseconds. */
const WORK_PER_LOOK = 200;

export class HourlySimulation {
  readonly stores: Stores;
  readonly dispatcher: HourDispatcher;
  readonly scenario: Scenario;
  /** Whether this year has lost any load. */
  hasLoss = false;
  private readonly safeHours?: SafeHours;
  private readonly solvesPerLook: number;
  private hour = 0;
  private before = NO_CURTAILMENT;
  private lookAt = 0;
  private readonly isDue = yieldTimer();

  /** Without `skips`, every hour is dispatched. */
  constructor(
    private readonly hourly: HourlySystem,
    private readonly evaluator: CachedEvaluator,
    readonly schedule: Schedule,
    skips = true,
  ) {
    this.stores = new Stores(hourly.stores);
    this.scenario = new Scenario(hourly);
    this.dispatcher = new HourDispatcher(evaluator, this.scenario, this.stores, statesRecur(hourly.system));
    if (skips) this.safeHours = new SafeHours(hourly, evaluator, schedule, this.scenario, this.stores);
    this.solvesPerLook = WORK_PER_LOOK / costOf(evaluator.network);
  }

  /** The schedule must have been drawn. */
  start(): void {
    const { year, forecast } = this.schedule;
    this.scenario.enter(year, forecast);
    this.stores.start(this.hourly.years[year]);
    this.safeHours?.start();
    this.hour = 0;
    this.hasLoss = false;
    this.before = NO_CURTAILMENT;
  }

  /** Returns false if it has only paused, and must be called again. */
  run(record: HourRecorder): boolean {
    const { safeHours } = this;
    const { hours } = this.scenario;
    while (this.hour < hours) {
      const day = (this.hour / HOURS_PER_DAY) | 0;
      const end = Math.min((day + 1) * HOURS_PER_DAY, hours);
      const isSafe = safeHours?.isSafeDay(day) ?? false;
      if (isSafe) this.before = NO_CURTAILMENT;
      if (!this.runUntil(end, isSafe, record)) return false;
    }
    return true;
  }

  private runUntil(end: number, isSafe: boolean, record: HourRecorder): boolean {
    const { stores, schedule, safeHours } = this;
    let down: State = [];
    for (let change = this.hour; this.hour < end && !(isSafe && stores.isAtRest); this.hour++) {
      if (this.isPauseDue()) return false;
      const { hour } = this;
      if (hour === change) [down, change] = [schedule.down(hour), schedule.nextChange(hour)];

      const wasAtRest = stores.isAtRest;
      if (wasAtRest && safeHours?.isSafeHour(hour, down)) {
        this.before = NO_CURTAILMENT;
        continue;
      }
      stores.beginHour(hour, down);
      let lost = NO_CURTAILMENT;
      if (isSafe || (!wasAtRest && safeHours?.isSafeHour(hour, down))) stores.balance(Infinity);
      else lost = this.dispatcher.dispatch(hour, down);
      stores.endHour();

      if (lost !== NO_CURTAILMENT || !(wasAtRest && stores.isAtRest)) record(hour, lost, this.before);
      this.hasLoss ||= lost !== NO_CURTAILMENT;
      this.before = lost;
    }
    this.hour = end;
    return true;
  }

  private isPauseDue(): boolean {
    const { solves } = this.evaluator;
    if (solves < this.lookAt) return false;
    this.lookAt = solves + this.solvesPerLook;
    return this.isDue();
  }
}
