// Proofs that an hour, or a whole day, sheds nothing while the stores only charge. Only speed depends on them.
import { Dispatcher } from "../chronology/dispatcher";
import { SafeStretches } from "../chronology/safe-stretches";
import type { CachedEvaluator } from "../evaluation/evaluator-cache";
import type { FlowScreen, Screened } from "../evaluation/evaluator";
import { isCopperPlate, type State } from "../system/network";
import { yearsIn } from "../system/years";
import type { HourlySystem } from "./hourly-system";
import type { Scenario } from "./scenario";
import { HOURS_PER_DAY, type Schedule } from "./schedule";
import type { Stores } from "./stores";

/** Beyond this, hours that have not yet been screened are dispatched. */
const SCREENED_BYTES = 256 * 2 ** 20;
/** Where ratings are so tight that screens prove next to nothing, no more are made than their proofs earn. */
const SCREENS = { first: 1000, perProof: 20 };

export class SafeHours {
  private readonly isCopperPlate: boolean;
  private readonly screen?: FlowScreen;
  private readonly dispatcher?: Dispatcher;
  private readonly safeStretches?: SafeStretches;
  /** How many more screens may be made. */
  private credit = SCREENS.first;
  /** By scenario, and then by the first hour. */
  private readonly screened = new Map<string, Record<"days" | "hours", (Screened | undefined)[]>>();
  private present!: Record<"days" | "hours", (Screened | undefined)[]>;
  private bytes = 0;
  /** MW by day: the reserve that is left with all that is out at any time in it. */
  private margins = new Float64Array();

  constructor(
    { system, addedLoad }: HourlySystem,
    evaluator: CachedEvaluator,
    private readonly schedule: Schedule,
    private readonly scenario: Scenario,
    private readonly stores: Stores,
  ) {
    this.isCopperPlate = isCopperPlate(evaluator.network);
    this.screen = evaluator.flowScreen();
    if (this.isCopperPlate || addedLoad?.some(Boolean)) return;
    this.dispatcher = new Dispatcher(evaluator, system);
    if (this.dispatcher.hasWorstConditions) this.safeStretches = new SafeStretches(this.dispatcher, schedule, 1);
  }

  /** The schedule must have been drawn, and the scenario entered. */
  start(): void {
    const { key, leastReserve, sizes } = this.scenario;
    const { count, elements, from, to } = this.schedule;
    const days = leastReserve.length;
    if (this.margins.length <= days) this.margins = new Float64Array(days + 1);
    const margins = this.margins.fill(0);
    for (let entry = 0; entry < count; entry++) {
      if (elements[entry] < 0) continue;
      margins[(from[entry] / HOURS_PER_DAY) | 0] += sizes[elements[entry]];
      margins[((to[entry] + HOURS_PER_DAY - 1) / HOURS_PER_DAY) | 0] -= sizes[elements[entry]];
    }
    for (let day = 0, out = 0; day < days; day++) margins[day] = leastReserve[day] - (out += margins[day]);
    this.present = this.screened.get(key) ?? { days: [], hours: [] };
    this.screened.set(key, this.present);
    if (!this.dispatcher) return;
    this.dispatcher.year = yearsIn(this.dispatcher.system.period)[this.schedule.year];
    this.dispatcher.forecast = this.schedule.forecast;
    this.safeStretches?.start();
  }

  isSafeDay(day: number): boolean {
    const { stores, schedule, scenario } = this;
    const charge = stores.mostCharge();
    if (this.margins[day] <= stores.total.mostCharge) return false;
    if (this.isCopperPlate) return true;
    const from = day * HOURS_PER_DAY;
    const to = Math.min(from + HOURS_PER_DAY, scenario.hours);
    const screened = (this.present.days[day] ??= this.over(from, to));
    return this.credited(screened?.isSafe(schedule.down(from, to), schedule.changing(from, to), stores.buses, charge));
  }

  /** The stores must have begun the hour, or be at rest. */
  isSafeHour(hour: number, down: State): boolean {
    const { stores } = this;
    const charge = stores.isAtRest ? stores.mostCharge() : stores.canTake;
    if (this.scenario.surplus(hour, down) <= (stores.isAtRest ? 0 : stores.total.canTake)) return false;
    if (this.isCopperPlate) return true;
    const screened = (this.present.hours[hour] ??= this.over(hour, hour + 1));
    if (this.credited(screened?.isSafe(down, [], stores.buses, charge))) return true;
    return stores.isAtRest && (this.safeStretches?.isSafe(hour, hour + 1, this.scenario.hours) ?? false);
  }

  private credited(isProven = false): boolean {
    if (isProven) this.credit += SCREENS.perProof;
    return isProven;
  }

  private over(from: number, to: number): Screened | undefined {
    if (this.bytes > SCREENED_BYTES || this.credit <= 0) return undefined;
    this.credit--;
    const screened = this.screen?.over(to - from, (hour) => this.scenario.conditionsAt(from + hour));
    this.bytes += screened?.bytes ?? 0;
    return screened;
  }
}
