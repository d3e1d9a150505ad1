// A table of observations to learn rules from.
import type { Diagnostic, Parsed } from "../model/diagnostic";
import type { Observations } from "../model/rules";
import { readTable, type Column, type Row, type Table } from "./csv";
import { startsWithNumber } from "./csv/numbers";
import { readStamp } from "./csv/stamps";
import { unknown } from "./nearest";
import { quoted, reporting, warningAt } from "./places";

const MIN_ROWS = 20;
const MAX_INPUTS = 12;
/** Rule files take numbers up to 1e100, and a learned slope is a ratio of two spans. */
const LIMITS = { min: -1e30, max: 1e30 };
const LEAST_SPAN = 1e-30;
/** Observations have no order, so numbers that tell time are known by their headings alone. */
const TIME =
  /^((date|time|datetime|timestamp|stamp)(utc|local|gmt)?|(utc|local|start|end)(time|timestamp)?|hours?|hr|h|t|he|period|step|hour(of(the)?(day|year)|ending|beginning|index)|year|month|week|day|weekday|season|index)$/;

export interface ColumnChoice {
  /** By default, the last column of numbers. */
  target?: string;
  /** By default, the other columns of numbers. */
  inputs?: string[];
}

/** The title without its unit. */
function nameOf({ title }: Column): string {
  const name = title.normalize("NFKC").replace(/[([][^()[\]]*[)\]]$/, "");
  return (name.trim() || title).replace(/\s+/g, " ");
}

function chosenColumns(table: Table, { target, inputs }: ColumnChoice, warnings: Diagnostic[]): Column[] {
  const named = (name: string): Column => {
    const column = table.column(name);
    if (column) return column;
    throw table.fault(table.header, undefined, unknown("column", name, table.columns.map(nameOf)).message);
  };
  const holdsNumbers = (column: Column): boolean => table.rows.some((row) => startsWithNumber(table.text(row, column)));
  const holdsTimes = (column: Column): boolean =>
    TIME.test(column.key) || table.rows.slice(0, 1).some((row) => readStamp(table.text(row, column)));
  const measured = table.columns.filter((column) => !holdsTimes(column) && holdsNumbers(column));
  const output = target === undefined ? measured.at(-1) : named(target);
  const others = [...new Set(inputs?.map(named) ?? measured)].filter((column) => column !== output);
  if (!output || !others.length) {
    throw table.fault(table.header, undefined, "Learning needs two columns of numbers: an input, then the output.");
  }
  if (others.length > MAX_INPUTS) {
    throw table.fault(
      table.header,
      others[MAX_INPUTS],
      `Learning takes at most ${MAX_INPUTS} inputs. Choose among them.`,
    );
  }
  for (const column of inputs ? [] : table.columns.filter((other) => other !== output && !measured.includes(other))) {
    const message = `${quoted(column.title)} holds times, or no numbers, so it is left out.`;
    warnings.push(warningAt(table.place(table.header, column), message));
  }
  return [...others, output];
}

function checkColumn(table: Table, columns: Column[], rows: number[][], i: number): void {
  const refuse = (message: string): Error => table.fault(table.header, columns[i], message);
  const name = nameOf(columns[i]);
  if (/^[-+\d.,]+$/.test(name)) throw refuse("The columns need names. Add a header.");
  if (columns.findIndex((other) => nameOf(other) === name) < i)
    throw refuse(`${quoted(name)} is given twice. Rename one.`);
  if (rows.every((row) => Math.abs(row[i] - rows[0][i]) < LEAST_SPAN)) {
    throw refuse(`${quoted(name)} never changes, so nothing can be learned about it. Leave it out.`);
  }
}

export function readObservations(file: string, text: string, choice: ColumnChoice): Parsed<Observations> {
  const { value: table, diagnostics } = readTable(file, text);
  if (!table) return { diagnostics };
  return reporting(() => {
    const columns = chosenColumns(table, choice, diagnostics);
    const isWhole = (row: Row): boolean => columns.every((column) => table.text(row, column));
    const rows = table.rows
      .filter(isWhole)
      .map((row) => columns.map((column) => table.number(row, column, "number", LIMITS)));
    const gap = table.rows.find((row) => !isWhole(row));
    if (gap) {
      const message = `Rows with an empty cell are left out: ${table.rows.length - rows.length} in all, from this one on.`;
      diagnostics.push(warningAt(table.place(gap), message));
    }
    if (rows.length < MIN_ROWS) {
      throw table.fault(
        table.header,
        undefined,
        `Learning needs ${MIN_ROWS} whole rows, and this has ${rows.length}. Add more.`,
      );
    }
    columns.forEach((_, i) => checkColumn(table, columns, rows, i));
    const variables = columns.map((column) => ({ name: nameOf(column), unit: column.unit?.replace(/[#\s]+/g, " ") }));
    return { value: { variables, rows }, diagnostics };
  });
}
