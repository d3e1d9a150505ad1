// A simulated year's outages, drawn before any of it is dispatched. Each has draws of its own, keyed by its id.
import { drawYear } from "../chronology/draw-year";
import type { Foreseen } from "../chronology/safe-stretches";
import { keyedUniform, keyOfId, sampleKeyOf } from "../numerics/statistics/random";
import type { State } from "../system/network";
import { yearsIn } from "../system/years";
import type { HourlySystem } from "./hourly-system";
import { Transitions } from "./transitions";

export const HOURS_PER_DAY = 24;
const NONE = -1;
const MOST_SCANS = 32;

export class Schedule implements Foreseen {
  /** A place among the weather years, and a factor on every load. */
  year = 0;
  forecast = 1;
  /** The first `count` of each list say that an element is out in the hours `from` ≤ h < `to`. A cause has no element. */
  count = 0;
  readonly elements: number[] = [];
  readonly from: number[] = [];
  readonly to: number[] = [];
  /** The outage whose own failure it is. None for maintenance, or for the member of a cause. */
  readonly outages: number[] = [];
  private readonly keys: Int32Array;
  private readonly failing: number[];
  private readonly transitions = new Map<number, Transitions[]>();
  /** By day, the entries that touch it, once they have been asked for. */
  private days: (number[] | undefined)[] = [];
  private scans = 0;
  private hours = 0;

  constructor(private readonly hourly: HourlySystem) {
    const { outages } = hourly.system;
    this.keys = Int32Array.from(outages, ({ id }) => keyOfId(id));
    this.failing = [...outages.keys()].filter((outage) => outages[outage].unavailability > 0);
  }

  /** Draws a sample's weather year, forecast error and outages. */
  draw(seed: number, sample: number): void {
    const sampleKey = sampleKeyOf(seed, sample);
    const { failing } = this;
    const { period } = this.hourly.system;
    const { year, forecast } = drawYear(period, seed, sample);
    const { hours } = yearsIn(period)[year];
    const transitions = this.transitionsIn(year);
    this.count = this.scans = 0;
    this.days = [];
    this.hours = hours;
    this.year = year;
    this.forecast = forecast;
    for (const { element, from, to } of this.hourly.maintenance) if (from < hours) this.add(element, NONE, from, to);
    for (let i = 0; i < failing.length; i++) {
      const outage = failing[i];
      const process = transitions[i];
      const key = this.keys[outage];
      const { cause } = this.hourly.system.outages[outage];
      let draws = 2;
      const isDown = keyedUniform(sampleKey, key, 0) < process.downAtStart;
      let from = isDown ? 0 : process.next(0, false, keyedUniform(sampleKey, key, 1));
      while (from < hours) {
        const to = process.next(from, true, keyedUniform(sampleKey, key, draws++));
        this.add(cause ? NONE : outage, outage, from, to);
        if (cause) this.strike(cause, keyedUniform(sampleKey, key, draws++), from, to);
        from = to < hours ? process.next(to, false, keyedUniform(sampleKey, key, draws++)) : to;
      }
    }
  }

  /** The elements that are out in any of the hours `from` ≤ h < `to`, which lie within one day. */
  down(from: number, to = from + 1): State {
    return this.during(this.elements, from, to);
  }

  /** Those of them that are not out throughout. */
  changing(from: number, to: number): State {
    const entries = this.entriesOn(from);
    return entries
      .filter((entry) => this.from[entry] > from || this.to[entry] < to)
      .map((entry) => this.elements[entry]);
  }

  /** The outages under way by their own failure, causes among them. */
  present(hour: number): number[] {
    return this.during(this.outages, hour, hour + 1);
  }

  /** It reaches to the day's end at most. */
  outlook(from: number, to: number): ReturnType<Foreseen["outlook"]> {
    const { elements } = this.hourly.system.network;
    const isBranch = (element: number): boolean => element !== NONE && elements[element].kind === "branch";
    const until = Math.min(Math.ceil(to), this.nextChange(from, isBranch));
    return { until, down: this.down(from, until) };
  }

  /** The next hour of the same day in which anything changes, or any element that `counts`. Else the day's end. */
  nextChange(hour: number, counts?: (element: number) => boolean): number {
    const day = (hour / HOURS_PER_DAY) | 0;
    let next = Math.min((day + 1) * HOURS_PER_DAY, this.hours);
    for (const entry of this.entriesOn(hour)) {
      const change = this.from[entry] > hour ? this.from[entry] : this.to[entry];
      if (change > hour && change < next && (!counts || counts(this.elements[entry]))) next = change;
    }
    return next;
  }

  private during(numbers: number[], from: number, to: number): number[] {
    const found: number[] = [];
    for (const entry of this.entriesOn(from)) {
      const number = numbers[entry];
      if (this.from[entry] < to && this.to[entry] > from && number !== NONE && !found.includes(number))
        found.push(number);
    }
    return found;
  }

  /** Those of an hour's day. A few days are quicker found one by one, and many all at once. */
  private entriesOn(hour: number): number[] {
    const { days, from, to, count } = this;
    const day = (hour / HOURS_PER_DAY) | 0;
    const known = days[day];
    if (known) return known;
    const start = day * HOURS_PER_DAY;
    const end = this.scans++ < MOST_SCANS ? start + HOURS_PER_DAY : this.hours;
    for (let next = day; next * HOURS_PER_DAY < end; next++) days[next] = [];
    for (let entry = 0; entry < count; entry++) {
      if (from[entry] >= end || to[entry] <= start) continue;
      const last = Math.min(to[entry], end);
      for (let next = Math.max((from[entry] / HOURS_PER_DAY) | 0, day); next * HOURS_PER_DAY < last; next++)
        days[next]?.push(entry);
    }
    return days[day] ?? [];
  }

  private strike(cause: { members: number[]; probability: number }, luck: number, from: number, to: number): void {
    for (const member of cause.members)
      if (keyedUniform(luck * 2 ** 32, this.keys[member]) < cause.probability) this.add(member, NONE, from, to);
  }

  private add(element: number, outage: number, from: number, to: number): void {
    const entry = this.count++;
    this.elements[entry] = element;
    this.outages[entry] = outage;
    this.from[entry] = from | 0;
    this.to[entry] = Math.min(to, this.hours) | 0;
  }

  private transitionsIn(year: number): Transitions[] {
    let transitions = this.transitions.get(year);
    if (!transitions) {
      const { outages } = this.hourly.system;
      const { failureFactors } = this.hourly.years[year];
      transitions = this.failing.map((outage) => new Transitions(outages[outage], failureFactors[outage]));
      this.transitions.set(year, transitions);
    }
    return transitions;
  }
}
