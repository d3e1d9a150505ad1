// The one reader of CSV tables, as people and spreadsheets save them.
import { greatest } from "d3-array";
import { startOf, type Location, type Parsed } from "../model/diagnostic";
import { plainNumber, provenMark, startsWithNumber, type DecimalMark } from "./csv/numbers";
import { RowScanner, separatorOf, type Row } from "./csv/rows";
import { Fault, quoted, reporting, spansIn, type Span } from "./places";
import { limitFault, type Limits } from "./schema/fields";
import { readMeasure, type Dimension } from "./units";

/** A reader of a table reports no more than this: the rest are mostly the same fault again. */
export const MAX_FAULTS = 20;

export type { Row };

export interface Column {
  index: number;
  /** As written. */
  title: string;
  /** The title without its unit, as `columnKey` gives it. */
  key: string;
  /** From a title such as `load (MW)`, or from a row of units below it. */
  unit?: string;
}

/** How far down a header may stand, below titles and notes. */
const MAX_PREAMBLE = 50;
const MAX_TITLE = 200;
const UNIT_IN_TITLE = /[([]([^()[\]]*)[)\]]$|[ _](%|[kMG]W)$|(%)$/i;
const UNIT_CELL = /^(|-|%|[kMG]W|p\.?u\.?|h|hrs?|hours|d|days|(1|occ)?\/\w+|per \w+|[([].*[)\]])$/i;
const TOTAL = /^(grand )?(totals?|sum):?$/i;
const NO_UNIT = /^(|-|p\.?u\.?|factor|share)$/i;
/** Most cells are like this, and need no closer look. */
const PLAIN = /^-?(0\.\d+|\d+(\.(\d{1,2}|\d{4,}))?)$/;

/** What is left of a name without letter case, spaces and punctuation: `Failure rate` and `failure_rate` agree. */
export function columnKey(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

function columnsOf({ cells }: Row, units?: Row): Column[] {
  return cells.flatMap((title, index) => {
    const name = title.slice(0, MAX_TITLE).normalize("NFKC");
    const suffix = UNIT_IN_TITLE.exec(name);
    const written = suffix?.slice(1).join("") ?? units?.cells[index]?.replace(/^[([]|[)\]]$/g, "") ?? "";
    const unit = NO_UNIT.test(written.trim()) ? undefined : usualSpelling(written.trim());
    return title ? [{ index, title, key: columnKey(name.slice(0, suffix?.index)), unit }] : [];
  });
}

function usualSpelling(unit: string): string {
  const power = ["kW", "MW", "GW"].find((symbol) => symbol.toLowerCase() === unit.toLowerCase());
  return power ?? unit.toLowerCase().replace(/^(1|f|occ\.?|events|failures|outages) ?(?=\/|per )/, "");
}

export class Table {
  /** Those that have a title. */
  readonly columns: Column[];
  /** Without a row of units above them, or of totals below. */
  readonly rows: Row[];
  private readonly marks = new Map<Column | undefined, ReturnType<typeof provenMark>>();

  constructor(
    readonly header: Row,
    below: Row[],
    private readonly scanner: RowScanner,
    private readonly separator: string,
    private readonly span: Span,
  ) {
    const units = below.length > 1 && isUnitRow(below[0]) ? below[0] : undefined;
    this.columns = columnsOf(header, units);
    const hasTotals = TOTAL.test(below.at(-1)?.cells.find(Boolean) ?? "");
    this.rows = below.slice(units ? 1 : 0, hasTotals ? -1 : undefined);
  }

  /** The column under the first of these names that the table has. Throws a `Fault` if it has that one twice. */
  column(...names: string[]): Column | undefined {
    for (const wanted of names.map(columnKey)) {
      const [first, second] = this.columns.filter(({ key, title }) => key === wanted || columnKey(title) === wanted);
      if (second) throw this.fault(this.header, second, `${quoted(second.title)} is given twice. Remove one.`);
      if (first) return first;
    }
    return undefined;
  }

  text(row: Row, { index }: Column): string {
    return row.cells[index] ?? "";
  }

  /** In the dimension's default unit. A unit in the cell wins over the column's. */
  read(row: Row, column: Column, dimension: Dimension, limits: Limits = {}): { value: number } | { fault: string } {
    const cell = this.text(row, column);
    if (!cell) return { fault: `This row has no value under ${quoted(column.title)}. Fill in the gap.` };
    const read = !column.unit && PLAIN.test(cell) ? { value: Number(cell) } : this.measure(cell, column, dimension);
    const fault = "value" in read ? limitFault(read.value, limits) : undefined;
    return fault ? { fault } : read;
  }

  /** As `read`, but it throws a `Fault`. */
  number(row: Row, column: Column, dimension: Dimension, limits?: Limits): number {
    const read = this.read(row, column, dimension, limits);
    if ("fault" in read) throw this.fault(row, column, read.fault);
    return read.value;
  }

  /** Where a cell is written. Without a column, the row's first cell. */
  place(row: Row, column?: Pick<Column, "index">): Location {
    return this.span(...this.scanner.range(row, column?.index ?? 0));
  }

  fault(row: Row, column: Pick<Column, "index"> | undefined, message: string): Fault {
    return new Fault(this.place(row, column), message);
  }

  private measure(cell: string, column: Column, dimension: Dimension): { value: number } | { fault: string } {
    if (!startsWithNumber(cell)) return { fault: `Expected a number, not ${quoted(cell)}.` };
    const plain = plainNumber(cell, () => this.decimalMark(cell, column));
    if (plain === undefined) {
      return {
        fault: `${quoted(cell)} may have a decimal mark or a thousands separator. Write it without the latter.`,
      };
    }
    // A pure number's unit is a mere label, such as the km/h of a wind speed.
    const takesUnit = column.unit && dimension !== "number" && /[\d.]$/.test(plain);
    return readMeasure(takesUnit ? `${plain} ${column.unit}` : plain, dimension);
  }

  /** For a cell such as 1,234: what its column proves, or else the table, or else what the separator implies. */
  private decimalMark(cell: string, column: Column): DecimalMark | undefined {
    const proven = this.provenIn(column) ?? this.provenIn(undefined);
    if (proven) return proven === "both" ? undefined : proven;
    if (cell.includes(".")) return ".";
    return this.separator === ";" ? "," : undefined;
  }

  private provenIn(column: Column | undefined): ReturnType<typeof provenMark> {
    if (!this.marks.has(column)) {
      const cells = column ? this.rows.map((row) => this.text(row, column)) : this.rows.flatMap((row) => row.cells);
      this.marks.set(column, provenMark(cells));
    }
    return this.marks.get(column);
  }
}

function isBareNumber(cell: string): boolean {
  return startsWithNumber(cell) && !cell.includes("/");
}

function isUnitRow({ cells }: Row): boolean {
  const isUnit = (cell: string): boolean => cell.length < MAX_TITLE && UNIT_CELL.test(cell);
  return isUnit(cells[0]) && !cells.some(isBareNumber) && 2 * cells.filter(isUnit).length > cells.length;
}

const widthOf = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;
const filledIn = ({ cells }: Row): number => cells.filter(Boolean).length;

/** Of the rows above the numbers: the one with the most known columns, or else the last one of words. */
function headerAt(rows: Row[], isKnown: (column: Column) => boolean): number {
  const usual = filledIn(rows[rows.length - 1]);
  const full = rows.slice(0, MAX_PREAMBLE).filter((row) => 2 * filledIn(row) >= usual);
  const firstNumbered = full.findIndex(({ cells }) => startsWithNumber(cells[0]));
  const above = firstNumbered < 0 ? full : full.slice(0, firstNumbered);
  const knownIn = (row: Row): number => columnsOf(row).filter(isKnown).length;
  const best = greatest(above.toReversed(), knownIn);
  if (best && knownIn(best) > 0) return rows.indexOf(best);
  const worded = above.filter((row) => !row.cells.some(startsWithNumber) && !isUnitRow(row));
  return rows.indexOf((firstNumbered < 0 ? greatest(worded, filledIn) : worded.at(-1)) ?? full.at(0) ?? rows[0]);
}

function tableOf(file: string, text: string, isKnown: (column: Column) => boolean, separator: string): Table {
  const span = spansIn(file, text);
  const scanner = new RowScanner(text, separator, span);
  const rows = scanner.rows();
  if (!rows.length) throw new Fault(startOf(file), "This table is empty. Add a header, and rows below it.");
  const at = headerAt(rows, isKnown);
  const table = new Table(rows[at], rows.slice(at + 1), scanner, separator, span);

  const width = widthOf(table.header);
  const wide = table.rows.find((row) => widthOf(row) > width);
  if (!wide) return table;
  // A table of one column has no separator, so its commas are decimal marks.
  if (width === 1 && separator === ",") return tableOf(file, text, isKnown, "\0");
  const message = `This row has ${widthOf(wide)} cells, and the header has ${width}. If a comma is part of a value, put that value in quotes.`;
  throw table.fault(wide, { index: widthOf(wide) - 1 }, message);
}

/** `isKnown` tells the columns that the caller looks for, which finds the header below any title or notes. */
export function readTable(
  file: string,
  text: string,
  isKnown: (column: Column) => boolean = () => false,
): Parsed<Table> {
  return reporting(() => ({ value: tableOf(file, text, isKnown, separatorOf(text)), diagnostics: [] }));
}
