// Which hours lose load, and the daily LOLE that follows.
import { group, maxIndex, sort, sum } from "d3-array";
import type { Estimate } from "../../model/result";
import { errorOfMean } from "../../model/student";
import { BATCHES } from "../estimation/estimator";
import { MomentTable } from "../numerics/statistics/moments";
import { daysOf, type Period } from "../system/period";
import { placeAt, yearsIn, type Year } from "../system/years";

/** With fewer losses than this in the days' riskiest hours, batches say too little of the error. */
const FEW_LOSSES = 100;

/** It counts the samples that lose load, with a row for each batch, and a column for each hour of the whole period. */
export class HourlyLosses {
  readonly table = new MomentTable();
  /** The present sample's weather year. */
  year = 0;
  readonly dayOf: Int32Array;
  private readonly years: Year[];
  private readonly hours: number[] = [];

  constructor(period: Period) {
    this.years = yearsIn(period);
    this.dayOf = daysOf(period);
  }

  record(hour: number): void {
    this.hours.push(this.years[this.year].start + hour);
  }

  endSample(_: number, sample: number): void {
    for (const hour of this.hours.splice(0)) this.table.add(sample % BATCHES, hour, 1);
    this.table.endSample();
  }

  /** By the hour of a year, in all the weather years together. */
  byHour(hours: number): number[] {
    const { years } = this;
    const counts = Array<number>(hours).fill(0);
    for (const { column, hits } of this.table.all()) counts[column - years[placeAt(years, column)].start] += hits;
    return counts;
  }

  /**
   * Σ over days of the greatest hourly LOLP, or one weather year's part of that. To choose each day's hour from the
   * same sample overstates it, and to choose it from the other batches understates it. So the interval runs from the
   * second figure to the first, and is widened by the batches' spread. No more than `lossDays` is possible.
   */
  dailyLole(samples: number, lossDays: Estimate, year?: number): Estimate {
    const { table, dayOf } = this;
    const { start, hours } = year === undefined ? { start: 0, hours: Infinity } : this.years[year];
    const losing = table.all().flatMap(({ column }) => (column >= start && column < start + hours ? column : []));
    const chosen = Array<number>(BATCHES).fill(0);
    let crossed = 0;
    for (const ofDay of group(sort(new Set(losing)), (hour) => dayOf[hour]).values()) {
      const counts = ofDay.map((hour) => chosen.map((_, batch) => table.at(batch, hour).hits));
      const totals = counts.map((ofHour) => sum(ofHour));
      counts[maxIndex(totals)].forEach((count, batch) => {
        chosen[batch] += count;
        crossed += counts[maxIndex(totals, (total, hour) => total - counts[hour][batch])][batch];
      });
    }
    const value = samples && sum(chosen) / samples;
    if (sum(chosen) < FEW_LOSSES) return { ...lossDays, value, lower: 0, batches: undefined };
    const batches = chosen.map((count) => (BATCHES * count) / samples);
    const error = errorOfMean(batches);
    const [lower, upper] = [Math.max(crossed / samples - error, 0), Math.min(value + error, lossDays.upper)];
    return { ...lossDays, value, lower, upper, batches: lossDays.batches && batches };
  }
}
