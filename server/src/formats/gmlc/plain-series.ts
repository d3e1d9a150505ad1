// A series file just as it is published, read in one pass. That is several times faster than the reader of any table.
import { range } from "d3-array";
import { MINUTES_PER_DAY, MS_PER_MINUTE } from "../csv/stamps";
import type { Period } from "../profile";

const HEADER = /^Year,Month,Day,Period,([\w,]+)\n/;
const TIME_COLUMNS = 4;
const [ZERO, NINE, POINT, COMMA, LINE_END] = Array.from("09.,\n", (character) => character.charCodeAt(0));
/** So many digits are exact as a whole number, so that one division rounds as `Number` does. */
const EXACT = 1e15;

/** The cells, row after row. Undefined unless each row has `width` plain numbers. */
function cellsOf(text: string, start: number, width: number): Float64Array | undefined {
  let rows = 0;
  for (let at = text.indexOf("\n", start); at >= 0; at = text.indexOf("\n", at + 1)) rows++;
  if (rows * width > text.length) return undefined;
  const cells = new Float64Array(rows * width);
  let at = start;
  for (let i = 0; i < cells.length; i++) {
    const first = at;
    let whole = 0;
    let divisor = 1;
    let code = text.charCodeAt(at++);
    for (; code >= ZERO && code <= NINE; code = text.charCodeAt(at++)) whole = 10 * whole + code - ZERO;
    if (at === first + 1) return undefined;
    if (code === POINT) {
      for (code = text.charCodeAt(at++); code >= ZERO && code <= NINE; code = text.charCodeAt(at++)) {
        whole = 10 * whole + code - ZERO;
        divisor *= 10;
      }
    }
    if (code !== ((i + 1) % width ? COMMA : LINE_END)) return undefined;
    cells[i] = whole < EXACT && divisor < EXACT ? whole / divisor : Number(text.slice(first, at - 1));
  }
  return cells;
}

/** Undefined unless the rows are whole days, one after another, each with the same periods from 1. */
function periodOf(cells: Float64Array, width: number): Period | undefined {
  const rows = cells.length / width;
  const perDay = cells[cells.length - width + 3];
  const days = rows / perDay;
  if (!Number.isInteger(days) || perDay % 24 || MINUTES_PER_DAY % perDay) return undefined;
  const first = Date.UTC(cells[0], cells[1] - 1, cells[2]) / MS_PER_MINUTE;
  for (let day = 0, at = 0; day < days; day++) {
    const date = new Date((first + day * MINUTES_PER_DAY) * MS_PER_MINUTE);
    const [year, month, number] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
    for (let period = 1; period <= perDay; period++, at += width) {
      const isDue =
        cells[at] === year && cells[at + 1] === month && cells[at + 2] === number && cells[at + 3] === period;
      if (!isDue) return undefined;
    }
  }
  const steps = [MINUTES_PER_DAY / perDay];
  return { hours: 24 * days, steps, start: { minute: first, end: first + 60 }, dayStarts: range(0, 24 * days, 24) };
}

function hourlyMeans(cells: Float64Array, width: number, column: number, hours: number): Float64Array {
  const means = new Float64Array(hours);
  const perHour = cells.length / width / hours;
  for (let hour = 0, at = column; hour < hours; hour++) {
    let total = 0;
    for (let i = 0; i < perHour; i++, at += width) total += cells[at];
    means[hour] = total / perHour;
  }
  return means;
}

/** The hourly means by title. Undefined for a file that differs in any way, or has a fault. */
export function readPlainSeries(text: string): { period: Period; columns: Map<string, Float64Array> } | undefined {
  const [header, listed] = HEADER.exec(text) ?? [];
  if (!header) return undefined;
  const titles = listed.split(",");
  const width = TIME_COLUMNS + titles.length;
  const cells = cellsOf(text.endsWith("\n") ? text : `${text}\n`, header.length, width);
  const period = cells && periodOf(cells, width);
  if (!period || new Set(titles).size < titles.length) return undefined;
  return {
    period,
    columns: new Map(titles.map((title, i) => [title, hourlyMeans(cells, width, TIME_COLUMNS + i, period.hours)])),
  };
}
