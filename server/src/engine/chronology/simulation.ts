// The one loop of every simulation: advance the state, dispatch it, and record what is lost.
import { NO_CURTAILMENT, type Curtailment } from "../evaluation/curtailment";
import type { MomentTable } from "../numerics/statistics/moments";
import { yieldTimer } from "../parallel/steps";
import { isCopperPlate } from "../system/network";
import { statesRecur, type Dispatcher, type HourlyCurtailment } from "./dispatcher";
import { changesPerHour } from "./effort";
import type { History } from "./history";
import { SafeStretches } from "./safe-stretches";

/** Turns lost load into each sample's figures. A new index is a new recorder. */
export interface Recorder {
  /** Its sums. A job fills one recorder's table, and a tally merges the parts into another's. */
  readonly table: MomentTable;
  /** Load is lost from one time to a later one, with these outages under way. `before` was lost just until then. */
  record?(from: number, to: number, lost: Curtailment, before: Curtailment, present: readonly number[]): void;
  /** Only for a sample that lost load. */
  endSample(likelihoodRatio: number, sample: number): void;
}

/** So that a run can stop within a sample, it looks at the time after every solve, and otherwise after this many stretches. */
const STRETCHES_PER_LOOK = 1024;

export class Simulation {
  time = 0;
  /** Whether this sample has lost any load. */
  hasLoss = false;
  /** What was lost just before now. Unknown at the start, so that a loss under way then is no new event. */
  private before?: Curtailment;
  /** What the present state loses, and until when. */
  private losses: Curtailment | HourlyCurtailment = NO_CURTAILMENT;
  private until = 0;
  private stretches = 0;
  private solves = 0;
  private readonly isDue = yieldTimer();

  private readonly safeStretches?: SafeStretches;

  constructor(
    private readonly history: History,
    private readonly dispatcher: Dispatcher,
  ) {
    const { system, hasWorstConditions } = dispatcher;
    if (hasWorstConditions && !isCopperPlate(system.network) && !statesRecur(system))
      this.safeStretches = new SafeStretches(dispatcher, history, changesPerHour(system));
  }

  /** The history must have been started. `forecast` is a factor on every load. */
  start(time: number, forecast: number): void {
    this.time = this.until = time;
    this.hasLoss = false;
    this.before = undefined;
    this.dispatcher.forecast = forecast;
    this.safeStretches?.start();
  }

  /** Returns false if it has only paused, and must be called again. */
  runUntil(end: number, recorders: readonly Pick<Recorder, "record">[]): boolean {
    const { history, dispatcher } = this;
    while (this.time < end) {
      if (this.isPauseDue()) return false;
      const from = this.time;

      if (from === this.until) {
        history.advanceTo(from);
        const last = Math.min(dispatcher.nextPlan(from), end);
        this.until = Math.min(history.next, last);
        const isSafe = !this.before?.total && this.safeStretches?.isSafe(from, this.until, last);
        this.losses = isSafe ? NO_CURTAILMENT : dispatcher.dispatch(history.down, from, this.until);
      }

      const { losses } = this;
      const isHourly = typeof losses === "function";
      const to = isHourly ? Math.min(Math.floor(from) + 1, this.until) : this.until;
      const lost = isHourly ? losses(dispatcher.hourAt(from)) : losses;

      if (lost !== NO_CURTAILMENT) {
        this.hasLoss = true;
        for (const recorder of recorders) recorder.record?.(from, to, lost, this.before ?? lost, history.present);
      }
      this.before = lost;
      this.time = to;
    }
    return true;
  }

  private isPauseDue(): boolean {
    const { solves } = this.dispatcher.evaluator;
    if (solves === this.solves && ++this.stretches < STRETCHES_PER_LOOK) return false;
    this.solves = solves;
    this.stretches = 0;
    return this.isDue();
  }
}
