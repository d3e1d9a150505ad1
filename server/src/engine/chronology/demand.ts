// What a state sheds as the hours of the period go by.
import { max, min, range, sum } from "d3-array";
import { BoundedCache } from "../numerics/bounded-cache";
import type { CachedEvaluator } from "../evaluation/evaluator-cache";
import { NO_CURTAILMENT, type Curtailment } from "../evaluation/curtailment";
import { isCopperPlate, type Conditions, type Network, type State } from "../system/network";
import { FLAT } from "../evaluation/curtailment-curve";
import { conditionsAt, isHourly, isUniform } from "../system/period";
import type { Period } from "../system/system";

export interface LossListener {
  /** Load is lost from one time to a later one. Stretches come in order, and may touch. */
  lose(from: number, to: number, shed: Curtailment): void;
}

/** A cached curve covers forecast errors of this many standard deviations. Rarer ones are solved one by one. */
const CURVE_REACH = 3;
const SAFE_HOURS_MEGABYTES = 32;

/** Proves hours safe from capacity alone, where there is no network. */
class Reserve {
  /** MW by element: the most that its outage takes away. */
  private readonly losses: Float64Array;
  private readonly loads: Float64Array;
  private readonly capacities: Float64Array;
  private readonly highestLoad: number;
  private readonly leastCapacity: number;

  constructor(network: Network, period: Period) {
    const { generators, elements } = network;
    const hours = range(isHourly(period) ? period.hours : 1).map((hour) => conditionsAt({ network, period }, hour));
    this.losses = Float64Array.from(elements, ({ kind, index }) =>
      kind === "branch" ? 0 : generators[index].capacity * (max(period.outputs?.[index] ?? []) ?? 1),
    );
    this.loads = Float64Array.from(hours, ({ load = network.load, level = 1 }) => level * sum(Array.from(load)));
    this.capacities = Float64Array.from(hours, ({ output }) =>
      sum(generators, ({ capacity }, i) => capacity * (output?.[i] ?? 1)),
    );
    this.highestLoad = max(this.loads) as number;
    this.leastCapacity = min(this.capacities) as number;
  }

  lostTo(down: State): number {
    let lost = 0;
    for (const element of down) lost += this.losses[element];
    return lost;
  }

  coversAll(lost: number, factor: number): boolean {
    return this.leastCapacity - lost >= this.highestLoad * factor;
  }

  covers(lost: number, factor: number, hour: number): boolean {
    return this.capacities[hour] - lost >= this.loads[hour] * factor;
  }
}

export class Demand {
  /** The forecast error, as a factor on every load. */
  factor = 1;
  private readonly reserve?: Reserve;
  private readonly highest: number;
  private readonly bottom: number;
  private readonly top: number;
  /** For each state and factor, the hours known to shed nothing. */
  private readonly safeHours = new BoundedCache<string, Uint8Array>(SAFE_HOURS_MEGABYTES, ({ length }) => 250 + length);

  constructor(
    private readonly evaluator: CachedEvaluator,
    private readonly period: Period,
  ) {
    const { network } = evaluator;
    const { levels = [1], spread } = period;
    if (isCopperPlate(network)) this.reserve = new Reserve(network, period);
    this.highest = max(levels) as number;
    this.bottom = (min(levels) as number) * (1 - CURVE_REACH * spread);
    this.top = this.highest * (1 + CURVE_REACH * spread);
  }

  /** Tells the listener when a state sheds between two times. The period repeats, before and after itself. */
  follow(down: State, from: number, to: number, listener: LossListener): void {
    const { reserve, period, factor } = this;
    const lost = reserve?.lostTo(down) ?? 0;
    if (to <= from || reserve?.coversAll(lost, factor)) return;
    if (!isHourly(period)) {
      const shed = period.spread ? this.commonShed(down)?.(0) : this.evaluator.curtailment(down);
      if (shed && shed !== NO_CURTAILMENT) listener.lose(from, to, shed);
      return;
    }
    if (!reserve && this.isSafe(down, Math.floor(from), to)) return;
    let shedIn: ((hour: number) => Curtailment) | undefined;
    for (let start = Math.floor(from), hour = this.hourAt(start); start < to; start++, hour++) {
      if (hour === period.hours) hour = 0;
      if (reserve?.covers(lost, factor, hour)) continue;
      shedIn ??= isUniform(period) ? this.commonShed(down) : this.hourlyShed(down);
      if (!shedIn) return;
      const shed = shedIn(hour);
      if (shed !== NO_CURTAILMENT) listener.lose(Math.max(from, start), Math.min(to, start + 1), shed);
    }
  }

  /**
   * Proves some hours safe at once, where it can. More output never hurts, nor does less load everywhere.
   * Less load at one bus can, and so can a phase shift.
   */
  private isSafe(down: State, start: number, end: number): boolean {
    const { evaluator, period } = this;
    const { lessLoadNeverHarms, supplyNeverHarms } = evaluator.properties;
    if (period.busLevels || !lessLoadNeverHarms || !supplyNeverHarms) return false;
    const staysBelowPeak = !period.outputs && this.factor * this.highest <= 1;
    if (staysBelowPeak && evaluator.curtailment(down) === NO_CURTAILMENT) return true;
    return evaluator.curtailment(down, this.worstBetween(start, end)) === NO_CURTAILMENT;
  }

  private hourAt(time: number): number {
    const { hours } = this.period;
    return time >= 0 && time < hours ? time : (time + hours) % hours;
  }

  /** Where every load follows one level. Undefined when the state never sheds. */
  private commonShed(down: State): ((hour: number) => Curtailment) | undefined {
    const { evaluator, factor, top, bottom } = this;
    const { levels, spread } = this.period;
    const level = (hour: number): number => factor * (levels?.[hour] ?? 1);
    if (factor > 1 + CURVE_REACH * spread || factor < 1 - CURVE_REACH * spread) {
      return (hour) => evaluator.curtailment(down, { level: level(hour) });
    }
    const curve = evaluator.curve(down, top, bottom);
    return curve === FLAT ? undefined : (hour) => curve.at(level(hour));
  }

  /** Where buses or units have profiles of their own. */
  private hourlyShed(down: State): (hour: number) => Curtailment {
    const { evaluator, period } = this;
    const key = `${this.factor} ${down.toSorted((a, b) => a - b).join()}`;
    const safe = this.safeHours.get(key) ?? this.safeHours.set(key, new Uint8Array(period.hours));
    return (hour) => {
      const shed = safe[hour] ? NO_CURTAILMENT : evaluator.curtailment(down, this.worstBetween(hour, hour + 1));
      safe[hour] = Number(shed === NO_CURTAILMENT);
      return shed;
    };
  }

  /** The highest loads and the lowest outputs over some hours. */
  private worstBetween(start: number, end: number): Conditions {
    const { levels, busLevels, outputs } = this.period;
    const extreme = (series: Float64Array | undefined, pick: (a: number, b: number) => number): number => {
      if (!series) return 1;
      let value = series[this.hourAt(start)];
      for (let time = start + 1; time < end; time++) value = pick(value, series[this.hourAt(time)]);
      return value;
    };
    return {
      level: this.factor * extreme(levels, Math.max),
      load: busLevels && this.evaluator.network.load.map((mw, bus) => mw * extreme(busLevels[bus], Math.max)),
      output: outputs?.map((series) => extreme(series, Math.min)),
    };
  }
}
