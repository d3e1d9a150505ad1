// A column's dates as day numbers, whichever of the day, the month and the year comes first.
import { extent, group, least } from "d3-array";

const MS_PER_DAY = 86_400_000;
/** Stands for the year of dates that have none. It is a leap year, so 29 February may be there or not. */
const ANY_YEAR = 2000;
/** In English, German, French, Spanish, Portuguese, Italian and Dutch. */
const MONTHS = [
  "jan|ene|gen",
  "feb|f[eé]v",
  "m[aä]r|mrz|mrt",
  "a[pbv]r",
  "ma[yig]|mei",
  "jun|juin|giu",
  "jul|juil|lug",
  "aug|ago|ao[uû]",
  "sep|set",
  "o[cktu]t",
  "nov",
  "d[eéi][cz]",
].map((starts) => new RegExp(`^(${starts})`, "i"));

type Order = "dmy" | "mdy" | "ymd";

export interface Calendar {
  /** Days since 1970, by the date as written. NaN for one that does not exist. */
  days: Map<string, number>;
  /** Without it, the days of the week are not known. */
  hasYear: boolean;
}

/** From 1. It is 0 for a word that names no month. */
export function monthOf(word: string): number {
  return /^\d/.test(word) ? Number(word) : MONTHS.findIndex((month) => month.test(word)) + 1;
}

export function dateOf(day: number): Date {
  return new Date(day * MS_PER_DAY);
}

function dayNumber(year: number, month: number, day: number): number {
  const number = Date.UTC(year, month - 1, day) / MS_PER_DAY;
  return month >= 1 && month <= 12 && dateOf(number).getUTCDate() === day ? number : NaN;
}

const fieldsOf = (date: string): string[] => date.split(/[./]/);
const lacksYear = (fields: string[]): boolean => fields.length === 2 && !fields.some((field) => /^\d{4}/.test(field));

function dayOf(date: string, order: Order): number {
  const fields = fieldsOf(date);
  const letters = fields.length === 3 ? order : order.replace(lacksYear(fields) ? "y" : "d", "");
  const [day = "1", month = "", year = String(ANY_YEAR)] = ["d", "m", "y"].map(
    (letter): string | undefined => fields[letters.indexOf(letter)],
  );
  if (year.length !== 2 && year.length !== 4) return NaN;
  const century = year.length === 4 ? 0 : Number(year) < 70 ? 2000 : 1900;
  return dayNumber(century + Number(year), monthOf(month), Number(day));
}

/** Puts the dates in years from `ANY_YEAR` on, of which the next begins where January follows December. */
function withoutYears(days: number[]): number[] {
  const dates = days.map(dateOf);
  const isNewYear = (date: Date, i: number): boolean => i > 0 && dates[i - 1].getUTCMonth() - date.getUTCMonth() === 11;
  // The leap year is the one that has February.
  let year = ANY_YEAR - (dates.some(isNewYear) && dates[0].getUTCMonth() > 1 ? 1 : 0);
  return dates.map((date, i) => {
    if (isNewYear(date, i)) year += 1;
    return dayNumber(year, date.getUTCMonth() + 1, date.getUTCDate());
  });
}

/** A typical meteorological year takes each of its months from another year. */
function isTypicalYear(days: number[]): boolean {
  const dates = days.map(dateOf);
  const months = group(
    dates,
    (date) => date.getUTCMonth(),
    (date) => date.getUTCFullYear(),
  );
  const years = new Set(dates.map((date) => date.getUTCFullYear()));
  return months.size === 12 && years.size > 2 && [...months.values()].every(({ size }) => size === 1);
}

/**
 * 01/02/2024 is in either month. The right order is the one in which all the dates exist and lie closest together:
 * the wrong one puts neighbouring days a month apart.
 */
export function calendarOf(dates: Iterable<string>): Calendar {
  const distinct = [...new Set(dates)];
  const orders: Order[] = distinct.at(0)?.includes("/") ? ["mdy", "dmy", "ymd"] : ["dmy", "mdy", "ymd"];
  const hasYears = !distinct.every((date) => lacksYear(fieldsOf(date)));
  const readings = orders.map((order) => {
    const days = distinct.map((date) => dayOf(date, order));
    return hasYears ? days : withoutYears(days);
  });
  const misfit = (days: number[]): number => {
    const [first = 0, last = 0] = extent(days);
    return 1e7 * days.filter(Number.isNaN).length + last - first;
  };
  const best = least(readings, misfit) ?? [];
  const isTypical = isTypicalYear(best);
  const days = isTypical ? withoutYears(best) : best;
  return { days: new Map(distinct.map((date, i) => [date, days[i]])), hasYear: hasYears && !isTypical };
}
