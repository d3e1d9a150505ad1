// What ATCF decks and HURDAT2 archives share: lines of fields between commas, in knots and nautical miles.
import { instantOf, KNOT } from "../../model/cyclone";
import type { Location } from "../../model/diagnostic";
import type { Place } from "../../model/geography";
import { Fault, quoted, spansIn, type Span } from "../places";

/** km. */
const NAUTICAL_MILE = 1.852;
/** Beyond any storm, and within what the rain's formula holds for. */
const MOST_KNOTS = 250;
const MOST_MILES = 2000;
/** Both formats write these, or nothing, for a figure that is not known. */
const UNKNOWN = /^(|0+|-99|-999)$/;

/** One line. Its readers throw a `Fault` for a field that is not what they expect. */
export class Fields {
  private readonly written: string[];

  constructor(
    line: string,
    private readonly start: number,
    private readonly span: Span,
  ) {
    // A spreadsheet may save it with another separator, and with quotes.
    this.written = line.split(line.includes(",") ? "," : /[;\t]/);
  }

  get count(): number {
    return this.written.length;
  }

  /** Empty where the line is cut short. */
  text(field: number): string {
    return this.written[field]?.replaceAll('"', "").trim().toUpperCase() ?? "";
  }

  location(field: number): Location {
    const shown = Math.min(field, this.count - 1);
    const end = this.start + this.written.slice(0, shown + 1).join().length;
    const first = end - this.written[shown].trimStart().length;
    return this.span(first, first + this.written[shown].trim().length);
  }

  fault(field: number, expected: string): Fault {
    const found = this.text(field) ? `not ${quoted(this.written[field].trim())}` : "but there is none";
    return new Fault(this.location(field), `Expected ${expected}, ${found}. Correct it, or download the file again.`);
  }

  whole(field: number, what: string, least: number, most: number): number {
    const value = /^-?\d+$/.test(this.text(field)) ? Number(this.text(field)) : NaN;
    if (value >= least && value <= most) return value;
    throw this.fault(field, `${what} from ${least} to ${most}`);
  }

  /** `digits` are YYYYMMDDHHMM, and start at this field. */
  instant(field: number, digits: string, form: string): number {
    const time = instantOf(digits);
    if (time === undefined) throw this.fault(field, `a date and time as ${form}`);
    return time;
  }

  /** In m/s, or undefined if it is not known. */
  wind(field: number): number | undefined {
    return UNKNOWN.test(this.text(field)) ? undefined : KNOT * this.whole(field, "a wind in knots", 0, MOST_KNOTS);
  }

  /** In km, or 0 if it is not known. */
  radius(field: number): number {
    if (UNKNOWN.test(this.text(field))) return 0;
    return NAUTICAL_MILE * this.whole(field, "a radius in nautical miles", 0, MOST_MILES);
  }

  /** Four radii in a row. */
  quadrants(field: number): number[] {
    return [0, 1, 2, 3].map((quadrant) => this.radius(field + quadrant));
  }

  /** A latitude and then a longitude: 29.3N in degrees, or 293N in tenths. */
  place(field: number, unit: "degrees" | "tenths"): Place {
    const angle = (at: number, letters: string, most: number, example: string): number => {
      const [, digits, letter] = (unit === "tenths" ? /^(\d+)(\D)$/ : /^(-?\d+\.\d+)(\D)$/).exec(this.text(at)) ?? [];
      const degrees = Number(digits) / (unit === "tenths" ? 10 : 1);
      if (Math.abs(degrees) <= most && letters.includes(letter)) return letter === letters[0] ? degrees : -degrees;
      throw this.fault(at, unit === "tenths" ? example.replace(".", "") : example);
    };
    return [
      angle(field, "NS", 90, "a latitude such as 29.3N"),
      angle(field + 1, "EW", 360, "a longitude such as 94.7W"),
    ];
  }
}

/** All but empty lines, `#` comments, and what a spreadsheet or Markdown puts round them. */
export function* linesOf(file: string, text: string): Generator<Fields> {
  const span = spansIn(file, text);
  for (const { 0: line, index } of text.matchAll(/^.+$/gm)) {
    if (!/^[\s,;"]*(#|$|sep=|```)/.test(line)) yield new Fields(line, index, span);
  }
}
