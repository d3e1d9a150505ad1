// What the readers of hourly profiles share: their period, and finding what a column is for.
import type { TableReading } from "../model/table";
import { columnKey, type Column } from "./csv";
import type { Hours } from "./csv/hours";
import type { HourlyTable, Series } from "./hourly";
import { addScaled, greatestOf } from "./series";
import { labelOf, likeliest, seriesNamed } from "./series-choice";

export const FRACTION = /^[-+]?\d*[.,]\d|^\d+e[-+]\d+$/i;

export type Period = Pick<TableReading, "steps" | "hours"> & Pick<Hours, "start" | "dayStarts">;

/** What any profile tells of itself. */
export type Profile = Period & Pick<TableReading, "columns" | "units" | "peak">;

/** Series that a case brings with it. */
export interface CaseSeries extends Profile {
  /** Factors on the peak, by bus id. */
  loads?: Map<string, Float64Array>;
  outputs?: Map<string, Float64Array>;
  inflows?: Map<string, Float64Array>;
  failureFactors?: Map<string, Float64Array>;
}

/** A series as factors on so many MW. */
export interface Scaled {
  series: Series;
  factors: Float64Array;
  megawatts: number;
  unit: string;
}

export function periodOf({ hours: { bounds, steps, start, dayStarts } }: HourlyTable): Period {
  return { steps, start, dayStarts, hours: bounds.length - 1 };
}

export function profileOf(table: HourlyTable, used: Scaled[]): Profile {
  const period = periodOf(table);
  const totals = new Float64Array(period.hours);
  for (const { factors, megawatts } of used) addScaled(totals, factors, megawatts);
  const columns = [...new Set(used.map(({ series }) => labelOf(series, table.series)))];
  const units = [...new Set(used.map(({ unit }) => unit))];
  return { ...period, columns, units, peak: greatestOf(totals) };
}

export const factorUnit = ({ column }: Series): string => (column.unit === "%" ? "per cent" : "factors");
/** A title names an item exactly, or else in other letter case, with a unit, or after a word such as "bus". */
export function finderOf<Item extends { id: string }>(
  items: Item[],
  word: RegExp,
): (named: Pick<Column, "title" | "key">) => Item | undefined {
  const exact = new Map(items.map((item) => [item.id, item]));
  const loose = new Map<string, Item | undefined>();
  for (const item of items) loose.set(columnKey(item.id), loose.has(columnKey(item.id)) ? undefined : item);
  return ({ title, key }) => {
    if (exact.has(title)) return exact.get(title);
    // A spreadsheet may write the id 1 as 1.0. Without its punctuation, 1.2 would pass for 12.
    if (FRACTION.test(title)) return exact.get(String(Number(title.replace(",", "."))));
    const bare = exact.get(title.replace(/\s*[([][^([]*$/, ""));
    return bare ?? loose.get(key) ?? loose.get(key.replace(word, ""));
  };
}

/** Of the series that the study's `column` leaves. A name's rows may have several columns, of which one is meant. */
export function candidatesIn(table: HourlyTable, usual: string[], column: string | undefined): Series[] {
  const named = column === undefined ? table.series : seriesNamed(table, column);
  return named.length > 1 && named[0].group.name !== undefined ? likeliest(named, usual) : named;
}

export const isChosen = ({ title, key }: Column, column?: string): boolean =>
  column !== undefined && (title === column || key === columnKey(column));
