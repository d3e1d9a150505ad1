// The lines of a RAW file as records of fields, and its sections as lists of records.
import type { Location } from "../../model/diagnostic";
import type { Place } from "../case-builder";
import { Fault, quoted, type Span } from "../places";

/** No field that is read comes later than this. */
const MAX_FIELDS = 40;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?$/i;
const BARE = /[^\s,/]*/y;
const SPACE = /\s*/y;
/** A name may hold an apostrophe, so a quote closes it only where the field can end. */
const QUOTED_TO_COMMA = /(['"]).*?\1(?=\s*(?:[,/]|$))/sy;
const QUOTED_TO_SPACE = /(['"]).*?\1(?=[\s,/]|$)/sy;

export class RawRecord {
  /** The start and the end of each field in the line, in turn. */
  private readonly bounds: number[] = [];

  constructor(
    readonly line: string,
    private readonly offset: number,
    private readonly span: Span,
  ) {
    const endOf = (pattern: RegExp, from: number): number => {
      pattern.lastIndex = from;
      return pattern.test(line) ? pattern.lastIndex : 0;
    };
    let hasCommas = false;
    for (let at = endOf(SPACE, 0); at < line.length && line[at] !== "/" && this.bounds.length < 2 * MAX_FIELDS;) {
      const isQuoted = line[at] === "'" || line[at] === '"';
      const end = isQuoted ? (hasCommas && endOf(QUOTED_TO_COMMA, at)) || endOf(QUOTED_TO_SPACE, at) : endOf(BARE, at);
      if (isQuoted && !end)
        throw new Fault(span(offset + at, offset + at + 1), "This quote is never closed. Close it.");
      this.bounds.push(at, end);
      at = endOf(SPACE, end);
      hasCommas = line[at] === ",";
      if (hasCommas) at = endOf(SPACE, at + 1);
    }
  }

  /** As written. Fields count from 0, and one that is left out is empty. */
  written(field: number): string {
    return 2 * field < this.bounds.length ? this.line.slice(this.bounds[2 * field], this.bounds[2 * field + 1]) : "";
  }

  text(field: number): string {
    const written = this.written(field);
    const [quote] = written;
    return quote === "'" || quote === '"'
      ? written
          .slice(1, -1)
          .replaceAll(quote + quote, quote)
          .trim()
      : written;
  }

  /** A field that is left out takes its default, and is a fault if it has none. */
  number(field: number, fallback?: number): number {
    const value = this.extra(field, fallback ?? NaN);
    if (Number.isFinite(value)) return value;
    const written = this.written(field);
    throw this.fault(
      field,
      written ? `Expected a number, not ${quoted(written)}.` : `Field ${field + 1} is missing. Add it.`,
    );
  }

  /** As `number`, for what a DC study can do without: NaN where it is not a number. */
  extra(field: number, fallback = 0): number {
    const written = this.written(field);
    if (!written) return fallback;
    return NUMBER.test(written) ? Number(written.replace(/d/i, "e")) : NaN;
  }

  /** One of the whole numbers from `least` to `most`. `name` is the field's in the manual. */
  code(field: number, name: string, fallback: number, [least, most]: [number, number]): number {
    const code = this.number(field, fallback);
    if (Number.isInteger(code) && code >= least && code <= most) return code;
    throw this.fault(
      field,
      `${name} must be a whole number from ${least} to ${most}, not ${code}. Check the fields' order.`,
    );
  }

  /** A minus sign only marks the metered end. */
  bus(field: number): string {
    const number = Math.abs(this.number(field));
    if (Number.isInteger(number)) return String(number);
    throw this.fault(field, "A bus number must be a whole number. Check the fields' order.");
  }

  location(field = 0): Location {
    const [start = this.line.trimEnd().length, end = start] = this.bounds.slice(2 * field, 2 * field + 2);
    return this.span(this.offset + start, this.offset + end);
  }

  /** `fields` says which field holds each key of the model. */
  place(fields: Record<string, number> = {}): Place {
    return (key = "") => this.location(Object.hasOwn(fields, key) ? fields[key] : 0);
  }

  fault(field: number, message: string): Fault {
    return new Fault(this.location(field), message);
  }

  endsSection(): boolean {
    return this.written(0) === "0" && !NUMBER.test(this.written(1));
  }

  endsFile(): boolean {
    return /^q$/i.test(this.written(0));
  }
}

export class RawReader {
  private at = 0;
  private ahead: RawRecord | undefined;
  /** The line that ended the last section. Its comment may say what comes next. */
  lastEnd = "";

  constructor(
    private readonly text: string,
    private readonly span: Span,
  ) {}

  /** The next record, if there is one, without moving on. */
  peek(): RawRecord | undefined {
    while (!this.ahead && this.at < this.text.length) {
      const start = this.at;
      const line = this.line();
      if (!/^\s*(@!|\/|$)/.test(line)) this.ahead = new RawRecord(line, start, this.span);
    }
    return this.ahead;
  }

  /** `part` names what is being read. */
  next(part: string): RawRecord {
    const record = this.peek();
    this.ahead = undefined;
    if (record) return record;
    throw new Fault(
      this.span(this.text.trimEnd().length),
      `The file ends within the ${part} data. Export it again, whole.`,
    );
  }

  /** Passes over a line of free text, which may be empty. */
  skipTitle(): void {
    while (this.line().startsWith("@!"));
  }

  /** The first record of each entry in a section. After the closing `Q`, every section is empty. */
  *section(part: string): Generator<RawRecord> {
    while (!this.peek()?.endsFile()) {
      const record = this.next(part);
      if (record.endsSection()) {
        this.lastEnd = record.line;
        return;
      }
      yield record;
    }
  }

  /** As `section`, for those that a file may stop short of. */
  optionalSection(part: string): Iterable<RawRecord> {
    return this.peek() ? this.section(part) : [];
  }

  private line(): string {
    const start = this.at;
    const end = this.text.indexOf("\n", start);
    this.at = end < 0 ? this.text.length : end + 1;
    return this.text.slice(start, end < 0 ? undefined : end);
  }
}
