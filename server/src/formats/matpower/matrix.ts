// MATLAB's matrices: joining, arithmetic and indexing, as far as case files use them.

export interface Matrix {
  rows: number;
  columns: number;
  /** Row by row. */
  cells: number[];
  /** The offset at which each cell is written, if they come from a table. */
  origins?: number[];
  /** Whether it holds truth values, which select by position when used as an index. */
  isMask?: boolean;
}

/** A list of texts stands for a cell array. */
export type Value = Matrix | string | string[];

export function isMatrix(value: unknown): value is Matrix {
  return typeof value === "object" && value !== null && "cells" in value;
}

/** A list of positions, a mask, or all of them. */
export type Subscript = Matrix | ":";

/** Says why an operation has no result. The caller knows where it is written. */
export class Unsupported extends Error {}

const MAX_CELLS = 5_000_000;

export const scalar = (value: number): Matrix => ({ rows: 1, columns: 1, cells: [value] });

export function generate(rows: number, columns: number, cell: (row: number, column: number) => number): Matrix {
  if (!(rows * columns <= MAX_CELLS && rows + columns <= MAX_CELLS)) throw new Unsupported("the table is too large");
  if (![rows, columns].every((size) => Number.isInteger(size) && size >= 0))
    throw new Unsupported("a size is not whole");
  const cells: number[] = [];
  for (let row = 0; row < rows; row++) for (let column = 0; column < columns; column++) cells.push(cell(row, column));
  return { rows, columns, cells };
}

export function only({ cells }: Matrix): number {
  if (cells.length !== 1) throw new Unsupported("a single number is needed here");
  return cells[0];
}

/** A new matrix of the cells at the given places in `source`, which keep their origins. */
function gather(source: Matrix, rows: number, columns: number, at: (row: number, column: number) => number): Matrix {
  const { cells, origins, isMask } = source;
  const places = generate(rows, columns, at).cells;
  return {
    rows,
    columns,
    isMask,
    cells: places.map((i) => cells[i]),
    origins: origins && places.map((i) => origins[i]),
  };
}

export function transpose(matrix: Matrix): Matrix {
  return gather(matrix, matrix.columns, matrix.rows, (row, column) => column * matrix.columns + row);
}

/** One above another. */
export function stack(parts: Matrix[]): Matrix {
  const filled = parts.filter(({ cells }) => cells.length);
  const columns = filled.at(0)?.columns ?? 0;
  if (filled.some((part) => part.columns !== columns)) throw new Unsupported("the parts differ in size");
  const cells: number[] = [];
  const origins: number[] = [];
  for (const part of filled) {
    if (cells.length + part.cells.length > MAX_CELLS) throw new Unsupported("the table is too large");
    part.cells.forEach((cell, i) => {
      cells.push(cell);
      origins.push(part.origins?.[i] ?? NaN);
    });
  }
  const isMask = filled.length > 0 && filled.every((part) => part.isMask);
  return { rows: columns && cells.length / columns, columns, cells, origins, isMask };
}

/** Cell by cell. A single row, column or number is repeated to fit the other side. */
export function combine(left: Matrix, right: Matrix, operate: (a: number, b: number) => number): Matrix {
  const fit = (a: number, b: number): number => {
    if (a !== b && a !== 1 && b !== 1) throw new Unsupported("the two sides differ in size");
    return a === 1 ? b : a;
  };
  const cell = ({ rows, columns, cells }: Matrix, row: number, column: number): number =>
    cells[(row % rows) * columns + (column % columns)];
  return generate(fit(left.rows, right.rows), fit(left.columns, right.columns), (row, column) =>
    operate(cell(left, row, column), cell(right, row, column)),
  );
}

/** The positions, from 0, of the cells that are not zero. MATLAB counts down each column in turn. */
export function nonzero(matrix: Matrix): number[] {
  return transpose(matrix).cells.flatMap((cell, i) => (cell ? [i] : []));
}

function positions(subscript: Subscript, size: number, limit = size): number[] {
  if (subscript === ":") return Array.from({ length: size }, (_, i) => i);
  const found = subscript.isMask ? nonzero(subscript) : transpose(subscript).cells.map((cell) => cell - 1);
  const wrong = found.find((i) => !(Number.isInteger(i) && i >= 0 && i < limit));
  if (wrong === undefined) return found;
  throw new Unsupported(`an index is not a whole number from 1 to ${size}`);
}

/** Where in `cells` the subscripts point, in the shape that they select. */
function placesOf(matrix: Matrix, subscripts: Subscript[]): Matrix {
  const [first, second] = subscripts;
  if (subscripts.length === 2) {
    const rows = positions(first, matrix.rows);
    const columns = positions(second, matrix.columns);
    return generate(rows.length, columns.length, (row, column) => rows[row] * matrix.columns + columns[column]);
  }
  if (subscripts.length !== 1) throw new Unsupported("a table takes one or two indices");
  if (first !== ":" && !first.isMask && first.rows > 1 && first.columns > 1)
    throw new Unsupported("the index is no list");
  const cells = positions(first, matrix.cells.length).map(
    (i) => (i % matrix.rows) * matrix.columns + Math.floor(i / matrix.rows),
  );
  const isRow = first !== ":" && matrix.columns > 1 && (matrix.rows === 1 || first.rows === 1);
  return { rows: isRow ? 1 : cells.length, columns: isRow ? cells.length : 1, cells };
}

export function select(matrix: Matrix, subscripts: Subscript[]): Matrix {
  const { rows, columns, cells } = placesOf(matrix, subscripts);
  return gather(matrix, rows, columns, (row, column) => cells[row * columns + column]);
}

/** `matrix(rows, :) = []` or `matrix(:, columns) = []`. */
export function remove(matrix: Matrix, subscripts: Subscript[]): Matrix {
  const [rows, columns] = subscripts;
  if (subscripts.length !== 2 || !subscripts.includes(":")) throw new Unsupported("only whole rows can be removed");
  if (columns !== ":") return transpose(remove(transpose(matrix), [columns, rows]));
  const gone = new Set(positions(rows, matrix.rows));
  const kept = positions(":", matrix.rows).filter((row) => !gone.has(row));
  return gather(matrix, kept.length, matrix.columns, (row, column) => kept[row] * matrix.columns + column);
}

/** `matrix(subscripts) = value`, in place. An index beyond the edge adds zeros up to it. Returns what it wrote to. */
export function store(matrix: Matrix, subscripts: Subscript[], value: Matrix): Matrix {
  const size = matrix.cells.length;
  if (subscripts.length === 2) grow(matrix, subscripts);
  const places = placesOf(matrix, subscripts);
  const isList = ({ rows, columns }: Matrix): boolean => rows === 1 || columns === 1;
  const fits =
    places.cells.length === value.cells.length && (places.rows === value.rows || (isList(places) && isList(value)));
  if (!fits && value.cells.length !== 1) throw new Unsupported("the two sides differ in size");
  const { cells, origins } = matrix;
  matrix.isMask &&= value.isMask;
  places.cells.forEach((place, i) => {
    cells[place] = value.cells[fits ? i : 0];
    if (origins && Number.isNaN(origins[place])) origins[place] = value.origins?.[i] ?? NaN;
  });
  return cells.length > size ? matrix : places;
}

function grow(matrix: Matrix, subscripts: Subscript[]): void {
  const [rows, columns] = [matrix.rows, matrix.columns].map((size, i) =>
    subscripts[i] === ":" ? size : positions(subscripts[i], size, MAX_CELLS).reduce((a, b) => Math.max(a, b + 1), size),
  );
  if (rows === matrix.rows && columns === matrix.columns) return;
  const padded = (values: number[] = [], filler: number): number[] =>
    generate(rows, columns, (row, column) =>
      column < matrix.columns ? (values[row * matrix.columns + column] ?? filler) : filler,
    ).cells;
  Object.assign(matrix, { cells: padded(matrix.cells, 0), origins: padded(matrix.origins, NaN), rows, columns });
}
