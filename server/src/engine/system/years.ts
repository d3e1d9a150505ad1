// Weather years, laid end to end in one period. One search and one sample then serve them all.
import { bisector, sum } from "d3-array";

/** It has so many `hours` from `start`. The weights add up to 1. */
export interface Year {
  name: string;
  weight: number;
  start: number;
  hours: number;
}

interface Period {
  hours: number;
  years?: Year[];
}

/** A period without weather years is its own one year. */
export function yearsIn({ years, hours }: Period): Year[] {
  return years ?? [{ name: "", weight: 1, start: 0, hours }];
}

/** The hours over which indices are summed: with weather years, their weighted mean. */
export function lengthOf({ years, hours }: Period): number {
  if (!years) return hours;
  // Measured from the first, so that years of one length give just that length.
  return years[0].hours + sum(years, (year) => year.weight * (year.hours - years[0].hours));
}

const byStart = bisector(({ start }: { start: number }) => start);

/** The place of the year, or of the stretch of maintenance, that an hour lies in. */
export function placeAt(spans: readonly { start: number }[], hour: number): number {
  return byStart.right(spans, hour) - 1;
}

/** Each year's last hour leads to its first. */
export function hourBefore(years: readonly Year[], hour: number): number {
  const { start, hours } = years[placeAt(years, hour)];
  return hour > start ? hour - 1 : start + hours - 1;
}

/** From a figure for every hour of every year: its weighted mean in each hour, over the years that have that hour. */
export function meanByHour({ years }: Period, figures: number[]): number[] {
  if (!years) return figures;
  return Array.from({ length: Math.max(...years.map(({ hours }) => hours)) }, (_, hour) => {
    const long = years.filter(({ hours }) => hour < hours);
    return sum(long, ({ weight, start }) => weight * figures[start + hour]) / sum(long, ({ weight }) => weight);
  });
}
