// What stands between brackets or braces: the tables of numbers, and the lists of names.
import { isMatrix, only, stack, transpose, type Matrix, type Value } from "./matrix";
import type { Scanner } from "./scanner";

const PLAIN_ROW = /[-+\d.eE, \t]*/y;
const PLAIN_CELL = /[^, \t]+/g;
const ROW_ENDS = ";\n]%";

/** From "[" to "]". `cell` reads one value. */
export function readMatrix(scanner: Scanner, cell: () => Value): Matrix {
  let width = 0;
  const rows = readRows(scanner, "]", () => {
    const start = scanner.token;
    const row = plainRow(scanner) ?? joined(readCells(scanner, "]", cell));
    if (!row) throw scanner.fault("This row has text in it. Give numbers.", start);
    width ||= row.columns;
    if (!row.columns || row.columns === width) return row;
    throw scanner.fault(`This row has ${row.columns} values, and the first has ${width}. Give each as many.`, start);
  });
  return stack(rows);
}

/** From "{" to "}": the texts in it, with an empty one for any other value. */
export function readTexts(scanner: Scanner, cell: () => Value): string[] {
  const cells = readRows(scanner, "}", () => readCells(scanner, "}", cell)).flat();
  return cells.map(({ value }) => (typeof value === "string" ? value : ""));
}

function readRows<Row>(scanner: Scanner, close: string, row: () => Row): Row[] {
  const opening = scanner.next();
  const rows: Row[] = [];
  while (!scanner.take(close)) {
    if (scanner.token.kind === "end") throw scanner.fault(`This is never closed. Add "${close}".`, opening);
    if (!scanner.take(";") && !scanner.take("\n")) rows.push(row());
  }
  return rows;
}

interface Cell {
  value: Value;
  origin: number;
}

function readCells(scanner: Scanner, close: string, cell: () => Value): Cell[] {
  const isRowEnd = (): boolean => scanner.token.kind === "end" || scanner.is(";", "\n", close);
  const cells: Cell[] = [];
  while (!isRowEnd()) {
    const origin = scanner.token.start;
    cells.push({ value: cell(), origin });
    if (!scanner.take(",") && !scanner.token.spaced && !isRowEnd()) throw scanner.unexpected();
  }
  return cells;
}

/** Side by side. Undefined if any is not numeric. */
function joined(cells: Cell[]): Matrix | undefined {
  const parts = cells.map(({ value }) => value);
  if (!parts.every(isMatrix)) return undefined;
  if (parts.some((part) => part.cells.length !== 1)) return transpose(stack(parts.map(transpose)));
  const origins = cells.map(({ origin }) => origin);
  return {
    rows: 1,
    columns: parts.length,
    cells: parts.map(only),
    origins,
    isMask: parts.every(({ isMask }) => isMask),
  };
}

/** Nearly every row holds only plain numbers, and is read several times faster without tokens. */
function plainRow(scanner: Scanner): Matrix | undefined {
  const { text, token } = scanner;
  PLAIN_ROW.lastIndex = token.start;
  PLAIN_ROW.test(text);
  const end = PLAIN_ROW.lastIndex;
  if (!ROW_ENDS.includes(text[end])) return undefined;
  const written = text.slice(token.start, end);
  const cells: number[] = [];
  const origins: number[] = [];
  for (const match of written.matchAll(PLAIN_CELL)) {
    cells.push(Number(match[0]));
    origins.push(token.start + match.index);
  }
  if (cells.some(Number.isNaN) || /^,|,\s*,/.test(written)) return undefined;
  scanner.skipTo(end);
  return { rows: 1, columns: cells.length, cells, origins };
}
