// Time stamps in their usual spellings.
import { monthOf } from "./dates";

/** Whether a time is the start of its row or the end. */
export type Sense = "start" | "end";

export interface Stamp {
  /** Its two or three fields in their written order, as in `13.01.2024`. Only a whole column tells which is which. */
  date?: string;
  /** Since midnight. */
  minute?: number;
  /** Minutes ahead of UTC. */
  offset?: number;
  /** Marked as the hour that comes twice when clocks go back. */
  isRepeat?: boolean;
  /** A range counts by its start, and 24:00 is an end. */
  sense?: Sense;
}

export const MINUTES_PER_DAY = 1440;
export const MS_PER_MINUTE = 60_000;
/** Spreadsheets count days from 30 December 1899. */
export const SERIAL_OF_1970 = 25_569;

/** The minutes that a table's periods may last. */
const STEPS = [60, 30, 20, 15, 10, 5, 1];
const MAX_LENGTH = 80;
const FIELD = String.raw`(\d{4}|\d\d?|\p{L}{3,10})(?:st|nd|rd|th)?`;
const GAP = "([-/.,年月년월 ]+)";
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* /;
const DATES = [
  /^(\d{4})()(\d\d)(\d\d)(?=[t:_ ]\d)/,
  /^(\d\d)()([a-z]{3})(\d{4}|\d\d)(?!\d)/,
  new RegExp(String.raw`^${FIELD}${GAP}${FIELD}[-/.,月월 ]+(\d{4}|\d\d?)(?!\d|:\d\d(?!\d))[日일.]?`, "u"),
  new RegExp(String.raw`^${FIELD}${GAP}${FIELD}(?![\d:])[日월月.]?`, "u"),
];
const TIME = /^(?:he ?)?(\d\d?)(?:[:.h時]?(\d\d)(?::?(\d\d(?:[.,]\d+)?))?)? ?(?:([ap])\.? ?m\b\.?)?(?![\d:.])(.*)$/;
const OFFSET = /^ ?(?:utc|gmt)? ?([-+])(\d\d?)(?::?(\d\d))?(?::00)?(?: ?[a-z[].*)?$/;
const RANGE = / (?:-|to|bis|à) |[–~]|(?<=:\d\dz?)\/(?=\d{4})|(?<=:\d\d)-(?=\d+[-/.]\d+[-/.])/;
const REPEAT = /^ ?\(?(dst|[*xb])\)?$/;
/** The usual spelling, which needs no closer look. */
const ISO = /^(\d{4})-(\d\d)-(\d\d)[ T]([01]\d|2[0-3]):([0-5]\d)(?::00)?$/;
const NUMBER = /^[-+]?[\d ]*[.,]?\d*$/;
/** Hours ahead of UTC. */
const ZONES = new Map(
  Object.entries({
    ...{ z: 0, utc: 0, gmt: 0, wet: 0, west: 1, bst: 1, cet: 1, cest: 2, eet: 2, eest: 3, jst: 9, aest: 10, aedt: 11 },
    ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
  }),
);

/** The date at the start of the text, and what follows it. */
function splitDate(text: string): [date: string | undefined, rest: string] {
  for (const pattern of DATES) {
    const [whole, first, gap, second, third] = (pattern.exec(text) ?? []) as (string | undefined)[];
    if (whole === undefined) continue;
    const fields = [first, second, third].filter((field) => field !== undefined);
    const words = fields.filter((field) => !/^\d/.test(field));
    const rest = text.slice(whole.length).replace(/^[t_:@, ]+(?:- )?/, "");
    // Without a year, 1.5 is a number and 1-2 a range of hours.
    const isWhole = third ?? (words.length || gap === "/" || first?.length === 4 || rest.includes(":"));
    const isParted = words.length || !/^[, ]/.test(gap ?? "");
    if (isWhole && isParted && words.every(monthOf)) return [fields.join(gap === "/" ? "/" : "."), rest];
  }
  return [undefined, text];
}

function readTime(text: string, date: string | undefined): Stamp | undefined {
  const [, hour, minute = "0", second = "0", half, tail = ""] = (TIME.exec(text) ?? []) as (string | undefined)[];
  if (hour === undefined || Number(minute) > 59 || (!date && !half && !/^\d+(:|h\d)/.test(text))) return undefined;
  const ofDay = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  const stamp: Stamp = {
    date,
    sense: ofDay === 24 ? "end" : undefined,
    minute: 60 * ofDay + Number(minute) + Math.round(parseFloat(second) / 60),
  };
  if (!tail) return stamp;
  if (!date && tail.startsWith("-")) return { ...stamp, sense: "start" };
  const [, sign, hours, minutes = "0"] = (OFFSET.exec(tail) ?? []) as (string | undefined)[];
  if (sign) return { ...stamp, offset: (60 * Number(hours) + Number(minutes)) * (sign === "-" ? -1 : 1) };
  if (/\d/.test(tail)) return undefined;
  const zone = ZONES.get(tail.replace(/[ ()]/g, ""));
  return { ...stamp, offset: zone && 60 * zone, isRepeat: REPEAT.test(tail) };
}

function readPoint(text: string): Stamp | undefined {
  const [date, rest] = splitDate(text.replace(WEEKDAY, ""));
  return date && !rest ? { date } : readTime(rest, date);
}

/** A date, a time of day or both. Of a range, the start. A bare number is none of these. */
export function readStamp(cell: string): Stamp | undefined {
  const iso = ISO.exec(cell);
  if (iso) return { date: `${iso[1]}.${iso[2]}.${iso[3]}`, minute: 60 * Number(iso[4]) + Number(iso[5]) };
  if (cell.length > MAX_LENGTH || !/\d/.test(cell)) return undefined;
  const text = cell.normalize("NFKC").toLowerCase().replace(/\s+/g, " ");
  if (NUMBER.test(text)) return undefined;
  if (!RANGE.test(text)) return readPoint(text);
  const [first, second] = text.split(RANGE).map((part) => readPoint(part.trim()));
  const isDateThenTime = first?.minute === undefined && second?.date === undefined;
  return first && second && !isDateThenTime ? { ...first, sense: "start" } : readPoint(text);
}

/** A number that stands for a stamp, told apart by its size: 20240131, 2024013123, Unix time, or a spreadsheet's days. */
export function stampOfNumber(number: number): Stamp | undefined {
  const digits = /^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:([0-2]\d)(?:([0-5]\d)(?:00)?)?)?$/.exec(String(number));
  if (digits) {
    const [, year, month, day, hour, minute = "0"] = digits as (string | undefined)[];
    const date = `${year}.${month}.${day}`;
    return { date, minute: hour === undefined ? undefined : 60 * Number(hour) + Number(minute) };
  }
  return stampOfEpoch(number);
}

/** Unix time, in seconds or milliseconds, or a spreadsheet's days. */
export function stampOfEpoch(number: number): Stamp | undefined {
  const isUnix = number > 1e8;
  if (!(number > SERIAL_OF_1970 && number < 1e13) || (!isUnix && number > 1e5)) return undefined;
  const minutes = Math.round(
    isUnix ? number / (number > 1e11 ? MS_PER_MINUTE : 60) : (number - SERIAL_OF_1970) * MINUTES_PER_DAY,
  );
  const time = new Date(minutes * MS_PER_MINUTE);
  const date = `${time.getUTCFullYear()}.${time.getUTCMonth() + 1}.${time.getUTCDate()}`;
  return { date, minute: minutes % MINUTES_PER_DAY, offset: isUnix ? 0 : undefined };
}

const COUNT =
  /^(?:\p{L}{1,8}[ ._]?)?(\d{1,9}(?:[.,]\d+)?(?:e[-+]0\d)?)(?: ?[-–] ?\d+)? ?(?:(dst|[*xb])|[ah時时시])?$/iu;

/** The number of an hour or a period: `7`, `HE07`, `02X` for a repeated hour, or the start of `6-7`. */
export function readCount(cell: string): { count: number; isRepeat: boolean } | undefined {
  const [, digits, mark] = (COUNT.exec(cell.slice(0, MAX_LENGTH).normalize("NFKC")) ?? []) as (string | undefined)[];
  return digits === undefined ? undefined : { count: Number(digits.replace(",", ".")), isRepeat: mark !== undefined };
}

/** The step at which so many periods fill a day, or one on which the clocks change. */
export function stepOfDay(periods: number): number | undefined {
  return STEPS.find((step) => Math.abs(periods * step - MINUTES_PER_DAY) <= 60);
}
