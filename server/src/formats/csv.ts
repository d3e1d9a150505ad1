// The one reader of CSV tables, as people and spreadsheets save them.
import { startOf, type Location, type Parsed } from "../model/diagnostic";
import { columnKey, partsOf, widthOf, type Column } from "./csv/header";
import { digitsOf, plainNumber, provenMark, startsWithNumber, type DecimalMark } from "./csv/numbers";
import { RowScanner, separatorOf, type Row } from "./csv/rows";
import { Fault, quoted, reporting, spansIn } from "./places";
import { limitFault, type Limits } from "./schema/fields";
import { readMeasure, type Dimension } from "./units";
import { isWorkbook } from "./workbook";

/** A reader of a table reports no more than this: the rest are mostly the same fault again. */
export const MAX_FAULTS = 20;

export { columnKey, type Column, type Row };

/** Most cells are like this, and need no closer look. */
const PLAIN = /^-?(0\.\d+|\d+(\.(\d{1,2}|\d{4,}))?)$/;

/** What a table needs of the text that it came from. */
interface Source {
  separator: string;
  /** The rows above the header. */
  notes: Row[];
  place: (row: Row, index: number) => Location;
}

export class Table {
  /** Those that have a title. */
  readonly columns: Column[];
  /** Such as the index that pandas writes. */
  readonly untitled: Column[];
  private onlyPoints?: boolean;
  private readonly plain = new Map<Row[], Float64Array[]>();
  private readonly marks = new Map<number | undefined, ReturnType<typeof provenMark>>();

  /** `rows` are without a row of units above them, or of totals below. */
  constructor(
    readonly header: Row,
    columns: Column[],
    readonly rows: Row[],
    private readonly source: Source,
  ) {
    this.columns = columns.filter(({ title }) => title);
    this.untitled = columns.filter(({ title }) => !title);
  }

  get notes(): Row[] {
    return this.source.notes;
  }

  /** Another table of cells from the same text. */
  reshaped(columns: Column[], rows: Row[], header: Row = this.header): Table {
    return new Table(header, columns, rows, this.source);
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
    if (!cell)
      return { fault: `This row has no value${column.title && ` under ${quoted(column.title)}`}. Fill in the gap.` };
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

  /** As `read` on many rows, but faster. It gives NaN where `read` gives a fault. */
  numbers(rows: Row[], column: Column, dimension: Dimension): Float64Array {
    const one = this.measure("1", column, dimension);
    const factor = "value" in one ? one.value : NaN;
    const plain = this.plainNumbers(rows).at(column.index) ?? new Float64Array(rows.length).fill(NaN);
    const values = new Float64Array(rows.length);
    for (let i = 0; i < values.length; i++) {
      values[i] = plain[i] * factor;
      if (Number.isFinite(values[i])) continue;
      const read = this.read(rows[i], column, dimension);
      values[i] = "value" in read ? read.value : NaN;
    }
    return values;
  }

  /** Where a cell is written. Without a column, the row's first cell. */
  place(row: Row, column?: Pick<Column, "index">): Location {
    const index = column?.index ?? 0;
    return this.source.place(row, row.origins?.[index] ?? index);
  }

  fault(row: Row, column: Pick<Column, "index"> | undefined, message: string): Fault {
    return new Fault(this.place(row, column), message);
  }

  /** By column, with NaN for cells that need a closer look. Going along the rows is several times faster than down. */
  private plainNumbers(rows: Row[]): Float64Array[] {
    const known = this.plain.get(rows);
    if (known) return known;
    const columns = this.header.cells.map(() => new Float64Array(rows.length).fill(NaN));
    const neverThousands = (): boolean => this.hasOnlyPoints();
    for (let row = 0; row < rows.length; row++) {
      const { cells } = rows[row];
      const width = Math.min(cells.length, columns.length);
      for (let index = 0; index < width; index++) columns[index][row] = digitsOf(cells[index], neverThousands);
    }
    this.plain.set(rows, columns);
    return columns;
  }

  /** Whether no cell proves a decimal comma, so that 1.234 is never thousands. */
  private hasOnlyPoints(): boolean {
    const isTelling = (cell: string): boolean => cell.includes(",") || cell.indexOf(".") !== cell.lastIndexOf(".");
    this.onlyPoints ??= (provenMark(this.rows.flatMap(({ cells }) => cells.filter(isTelling))) ?? ".") === ".";
    return this.onlyPoints;
  }

  private measure(written: string, column: Column, dimension: Dimension): { value: number } | { fault: string } {
    // A spreadsheet's accounting format writes -25 as (25), and some ledgers as 25-.
    const cell = written.replace(/^\(([\d.,]+ ?%?)\)$|^([\d.,]+)-$/, "-$1$2");
    if (!startsWithNumber(cell)) return { fault: `Expected a number, not ${quoted(written)}.` };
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
    return this.source.separator === ";" ? "," : undefined;
  }

  private provenIn(column: Column | undefined): ReturnType<typeof provenMark> {
    if (!this.marks.has(column?.index)) {
      const cells = column ? this.rows.map((row) => this.text(row, column)) : this.rows.flatMap((row) => row.cells);
      this.marks.set(column?.index, provenMark(cells));
    }
    return this.marks.get(column?.index);
  }
}

function tableOf(file: string, text: string, isKnown: (column: Column) => boolean, separator: string): Table {
  const span = spansIn(file, text);
  const scanner = new RowScanner(text, separator, span);
  const place = (row: Row, index: number): Location => {
    const location = span(...scanner.range(row, index));
    // A workbook's places are its rows and columns.
    const cell = { line: location.start.line, column: index + 1 };
    return isWorkbook(file) ? { file, start: cell, end: cell } : location;
  };
  const all = scanner.rows();
  if (!all.length) throw new Fault(startOf(file), "This table is empty. Add a header, and rows below it.");
  const { notes, header, columns, rows } = partsOf(all, isKnown);
  const table = new Table(header, columns, rows, { separator, notes, place });

  const width = widthOf(table.header);
  const wide = table.rows.find((row) => row.cells.length > width && widthOf(row) > width);
  if (!wide) return table;
  // A table of one column has no separator, so its commas are decimal marks.
  if (width === 1 && separator === ",") return tableOf(file, text, isKnown, "\0");
  const remedy =
    separator === ","
      ? "If a comma is part of a value, put that value in quotes."
      : "Put each heading above its values, with one separator between cells.";
  const message = `This row has ${widthOf(wide)} cells, and the header has ${width}. ${remedy}`;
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
