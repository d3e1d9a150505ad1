// Time stamps in their usual spellings.

export const MS_PER_HOUR = 3_600_000;

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const TIME = /(?:^|[t ,]+)(\d{1,2}):(\d\d)(?::\d\d(?:[.,]\d+)?)? ?([ap]m)? ?(?:z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?$/;
const DATE = /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(\w+)[-/., ]+(\w+)[-/., ]+(\d+)$/;
const MAX_LENGTH = 60;
/** Spreadsheets count days from 30 December 1899. */
const SERIAL_OF_1970 = 25_569;

export interface Spelling {
  /** Whether 01/02/2024 is in February. */
  dayFirst: boolean;
  /** Whether a bare number counts hours, whatever its size. */
  isCount: boolean;
}

/** Hours since 1970 for a date, since midnight for a time of day, and as it is for a count. NaN for anything else. */
export function hoursOf(cell: string, { dayFirst, isCount }: Spelling): number {
  if (!cell || cell.length > MAX_LENGTH) return NaN;
  const text = cell.normalize("NFKC").toLowerCase();
  const number = Number(text.replace(",", "."));
  if (Number.isFinite(number)) return isCount ? number : hoursOfNumber(number);
  const time = TIME.exec(text);
  const date = text.slice(0, time?.index);
  return (date ? hoursOfDate(date, dayFirst) : 0) + (time ? hoursOfTime(time) : 0);
}

/** Told apart by size: Unix milliseconds or seconds, 20240131, a spreadsheet's days, or a count of hours. */
function hoursOfNumber(number: number): number {
  if (number > 1e11) return number / MS_PER_HOUR;
  if (number > 1e8) return number / 3600;
  if (number > 1e7) return hoursOfDate(String(number).replace(/^(\d{4})(\d\d)/, "$1-$2-"), false);
  return number > SERIAL_OF_1970 ? (number - SERIAL_OF_1970) * 24 : number;
}

function hoursOfTime([, hour, minute, half, sign, zoneHour = "0", zoneMinute = "0"]: string[]): number {
  const ofDay = half ? (Number(hour) % 12) + (half === "pm" ? 12 : 0) : Number(hour);
  const offset = (Number(zoneHour) + Number(zoneMinute) / 60) * (sign === "-" ? -1 : 1);
  return ofDay + Number(minute) / 60 - offset;
}

function hoursOfDate(text: string, dayFirst: boolean): number {
  const [, first, second, third] = DATE.exec(text) ?? [];
  if (!first) return NaN;
  let [year, month, day] = [third, first, second];
  if (/^\d{4}$/.test(first)) [year, month, day] = [first, second, third];
  else if (/^\d/.test(first) && (dayFirst || !/^\d/.test(second))) [month, day] = [second, first];
  const monthIndex = /^\d/.test(month) ? Number(month) - 1 : MONTHS.indexOf(month.slice(0, 3));
  if (monthIndex < 0 || monthIndex > 11) return NaN;
  return Date.UTC(Number(year) + (year.length === 2 ? 2000 : 0), monthIndex, Number(day)) / MS_PER_HOUR;
}
