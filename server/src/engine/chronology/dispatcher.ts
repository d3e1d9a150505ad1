// What a state loses as the hours go by. Each short cut asks for the property that proves it, and the plain way is
// one evaluation in every hour.
import { max, min, sum } from "d3-array";
import { NO_CURTAILMENT, type Curtailment } from "../evaluation/curtailment";
import { FLAT } from "../evaluation/curtailment-curve";
import type { CachedEvaluator } from "../evaluation/evaluator-cache";
import { BoundedCache } from "../numerics/bounded-cache";
import { isCopperPlate, type Conditions, type State } from "../system/network";
import { conditionsAt, highestLoads, isHourly, isUniform, reservesOf } from "../system/period";
import type { System } from "../system/system";
import { placeAt, yearsIn, type Year } from "../system/years";

export type HourlyCurtailment = (hour: number) => Curtailment;

/** A curve covers forecast errors of this many standard deviations. Rarer ones are solved one by one. */
const CURVE_REACH = 3;
const SAFE_HOURS_MEGABYTES = 32;
/** About how many states the evaluator's cache holds. */
const STATES_CACHED = 1e5;

/** Whether states come back often enough to repay a cache. Their effective number is exp(H), for the entropy H. */
export function statesRecur({ outages }: System): boolean {
  const entropy = sum(outages, ({ unavailability: u }) => -u * Math.log(u) - (1 - u) * Math.log1p(-u));
  return Math.exp(entropy) < STATES_CACHED;
}

/** On a copper plate, an hour is safe if its reserve covers the outages and the forecast error. */
class Reserve {
  readonly hourly: Float64Array;
  readonly least: number;
  /** MW by element: the most that its outage takes away. */
  private readonly sizes: Float64Array;
  private readonly peak: number;

  constructor(system: System) {
    const { generators, elements } = system.network;
    this.sizes = Float64Array.from(elements, ({ kind, index }) =>
      kind === "branch" ? 0 : generators[index].capacity * (max(system.period.outputs?.[index] ?? []) ?? 1),
    );
    this.hourly = reservesOf(system);
    this.least = min(this.hourly) as number;
    this.peak = sum(highestLoads(system));
  }

  neededBy(down: State, forecast: number): number {
    let needed = Math.max(forecast - 1, 0) * this.peak;
    for (const element of down) needed += this.sizes[element];
    return needed;
  }
}

export class Dispatcher {
  /** The forecast error, as a factor on every load. */
  forecast = 1;
  /** The weather year that time runs through. */
  year: Year;
  /** Whether any hours have conditions that are at least as bad as each one's. Less load at only one bus can do harm. */
  readonly hasWorstConditions: boolean;
  private readonly reserve?: Reserve;
  private readonly statesRecur: boolean;
  private readonly highest: number;
  private readonly lowest: number;
  /** For each state and forecast, the hours that have been found to lose nothing. */
  private readonly safeHours = new BoundedCache<string, Uint8Array>(SAFE_HOURS_MEGABYTES, ({ length }) => 250 + length);

  constructor(
    readonly evaluator: CachedEvaluator,
    readonly system: System,
  ) {
    const { levels = [1], busLevels } = system.period;
    const { lessLoadNeverHarms, supplyNeverHarms } = evaluator.properties;
    this.hasWorstConditions = !busLevels && lessLoadNeverHarms && supplyNeverHarms;
    [this.year] = yearsIn(system.period);
    if (isCopperPlate(system.network)) this.reserve = new Reserve(system);
    this.statesRecur = statesRecur(system);
    this.highest = max(levels) as number;
    this.lowest = min(levels) as number;
  }

  /** The year repeats, before and after itself. */
  hourAt(time: number): number {
    const { start, hours } = this.year;
    return start + (time >= 0 && time < hours ? Math.floor(time) : (Math.floor(time) + hours) % hours);
  }

  /** The time at which maintenance next changes, within the year. */
  nextPlan(time: number): number {
    const { maintenance } = this.system.period;
    if (!maintenance) return Infinity;
    const hour = this.hourAt(time);
    const end = Math.min(
      maintenance.at(placeAt(maintenance, hour) + 1)?.start ?? Infinity,
      this.year.start + this.year.hours,
    );
    return Math.floor(time) + end - hour;
  }

  /** What a state loses between two times: the same throughout, or by the hour. The state and the plan must not change meanwhile. */
  dispatch(down: State, from: number, to: number): Curtailment | HourlyCurtailment {
    const { reserve, forecast, evaluator } = this;
    const { period } = this.system;
    const needed = reserve?.neededBy(down, forecast) ?? 0;
    if (reserve && reserve.least >= needed) return NO_CURTAILMENT;
    if (!isHourly(period) && forecast === 1) return evaluator.curtailment(down);
    if (!reserve && this.isSafe(down, from, to)) return NO_CURTAILMENT;
    if (!isHourly(period)) return this.byHour(down)(0);
    let byHour: HourlyCurtailment | undefined;
    return (hour) =>
      reserve && reserve.hourly[hour] >= needed ? NO_CURTAILMENT : (byHour ??= this.byHour(down))(hour);
  }

  /** Hours are safe if conditions at least as bad as each of theirs are. The plan must not change meanwhile. */
  isSafeAtWorst(down: State, from: number, to: number): boolean {
    const { maintenance } = this.system.period;
    const planned = maintenance?.[placeAt(maintenance, this.hourAt(from))].out;
    const conditions = { ...this.worstBetween(from, to), planned, isTotalOnly: true };
    return this.evaluator.curtailment(down, conditions) === NO_CURTAILMENT;
  }

  private isSafe(down: State, from: number, to: number): boolean {
    const { evaluator } = this;
    const { period } = this.system;
    if (!this.hasWorstConditions) return false;
    const asksPeak = this.statesRecur && isUniform(period) && this.forecast * this.highest <= 1;
    if (asksPeak && evaluator.curtailment(down) === NO_CURTAILMENT) return true;
    return isHourly(period) && to > Math.floor(from) + 1 && this.isSafeAtWorst(down, from, to);
  }

  private byHour(down: State): HourlyCurtailment {
    const { evaluator, forecast, system } = this;
    const { levels, spread, hours } = system.period;
    const reach = CURVE_REACH * spread;
    const isOnCurve = isUniform(system.period) && forecast >= 1 - reach && forecast <= 1 + reach;
    if (isOnCurve && this.statesRecur && evaluator.properties.piecewiseLinear) {
      const curve = evaluator.curve(down, this.highest * (1 + reach), this.lowest * (1 - reach));
      return curve === FLAT ? () => NO_CURTAILMENT : (hour) => curve.at(forecast * (levels?.[hour] ?? 1));
    }
    const solve: HourlyCurtailment = (hour) => {
      const conditions = conditionsAt(system, hour);
      return evaluator.curtailment(down, { ...conditions, level: forecast * (conditions.level ?? 1) });
    };
    if (!this.statesRecur || !isHourly(system.period)) return solve;
    const key = `${forecast} ${down.toSorted((a, b) => a - b).join()}`;
    const safe = this.safeHours.get(key) ?? this.safeHours.set(key, new Uint8Array(hours));
    return (hour) => {
      const lost = safe[hour] ? NO_CURTAILMENT : solve(hour);
      safe[hour] = Number(lost === NO_CURTAILMENT);
      return lost;
    };
  }

  /** The highest level of load, and each unit's lowest output. */
  private worstBetween(from: number, to: number): Conditions {
    const { levels, outputs } = this.system.period;
    const extreme = (series: Float64Array | undefined, pick: (a: number, b: number) => number): number => {
      if (!series) return 1;
      let value = series[this.hourAt(from)];
      for (let time = Math.floor(from) + 1; time < to; time++) value = pick(value, series[this.hourAt(time)]);
      return value;
    };
    return {
      level: this.forecast * extreme(levels, Math.max),
      output: outputs?.map((series) => extreme(series, Math.min)),
    };
  }
}
