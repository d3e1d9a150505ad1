import { format } from "d3-format";
import type { Location } from "./diagnostic";

/** A table's file, with the column and the sheet to read where there is a choice. */
export interface TableChoice {
  file: string;
  column?: string;
  sheet?: string;
}

/** How a study or a case names a table. */
export type TablePath = string | TableChoice;

/** Where an hourly table is named, this stands for each weather year. */
export const YEAR_MARK = "{year}";

export function isYearly({ file, column, sheet }: TableChoice): boolean {
  return [file, column, sheet].join().includes(YEAR_MARK);
}

export function inYear<Choice extends TableChoice>(choice: Choice, year: string): Choice {
  const filled = (text?: string): string | undefined => text?.split(YEAR_MARK).join(year);
  return { ...choice, file: filled(choice.file), column: filled(choice.column), sheet: filled(choice.sheet) };
}

export function choiceOf(path: TablePath): TableChoice {
  return typeof path === "string" ? { file: path } : path;
}

/** How an hourly table was read. */
export interface TableReading {
  /** As the study or the case names it. */
  file: string;
  sheet?: string;
  /** Where it is named. */
  reference: Location;
  /** The headings of the columns that were used. */
  columns: string[];
  /** What the values were taken for, such as `MW`, `kWh` or `factors`. */
  units: string[];
  /** The minutes between rows: more than one where the step changes, and none for a table without times. */
  steps: number[];
  /** When the first hour begins, where the table has dates: `2024-01-08 00:00`, perhaps with `UTC`. */
  start?: string;
  hours: number;
  /** The greatest hourly total of the columns, in MW. Factors on failure rates have none. */
  peak?: number;
}

const MAX_COLUMNS = 4;
const figure = format(",.6~r");

function describeColumns({ columns, sheet }: TableReading): string {
  const names = columns.filter(Boolean).map((title) => `"${title}"`);
  const where = sheet === undefined ? "" : ` of the sheet "${sheet}"`;
  if (!names.length) return `The values${where}`;
  if (names.length > MAX_COLUMNS)
    return `${names.length} columns${where} (${names.slice(0, MAX_COLUMNS).join(", ")}, …)`;
  return `${names.length > 1 ? "Columns" : "Column"} ${names.join(", ")}${where}`;
}

function describeSteps({ steps }: TableReading): string {
  if (!steps.length) return "No times, so each row is taken as an hour";
  if (steps.every((minutes) => minutes === 60)) return "A value for each hour";
  return `Steps of ${steps.join(", then ")} minutes, averaged into hours`;
}

/** Plain text, for a hover and for a report's assumptions. It leaves out the file's name. */
export function describeReading(reading: TableReading): string {
  const { units, start, hours, peak } = reading;
  const span = `${figure(hours)} ${hours === 1 ? "hour" : "hours"}${start ? ` from ${start}` : ""}`;
  const top = peak === undefined ? "" : `, with a peak of ${figure(peak)} MW`;
  return `${describeColumns(reading)}, read as ${units.join(" and ")}. ${describeSteps(reading)}. ${span}${top}.`;
}
