// Finds a table's header below any titles and notes, and reads the names and units in it.
import { greatest } from "d3-array";
import { isNumber, startsWithNumber } from "./numbers";
import type { Row } from "./rows";
import { readStamp } from "./stamps";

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
const UNIT_IN_TITLE = /[([]([^()[\]]*)[)\]]$|[ _](%|[kMG]Wh?)$|(%)$/i;
const UNIT_CELL = /^(|-|%|[kMG]Wh?|p\.?u\.?|h|hrs?|hours|d|days|(1|occ)?\/\w+|per \w+|[([].*[)\]])$/i;
const TOTAL = /^(grand )?(totals?|sum):?$/i;
/** Not after a number, as in "10% POE". */
const PER_CENT = /(?<!\d ?)%|(?<![a-z])(per ?cent(age)?|pct)(?![a-z])/i;
const MISSING = /^(#?n\/[ae]|nan|null|none|missing|-+|\?+|#\w+[!?])$/i;
const NO_UNIT = /^(|-|p\.?u\.?|factor|share)$/i;

/** What is left of a name without letter case, spaces and punctuation: `Failure rate` and `failure_rate` agree. */
export function columnKey(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export function columnsOf(header: Row, units?: Row): Column[] {
  return header.cells.slice(0, widthOf(header)).map((title, index) => {
    const name = title.slice(0, MAX_TITLE).normalize("NFKC");
    const suffix = UNIT_IN_TITLE.exec(name);
    const written = suffix?.slice(1).join("") ?? units?.cells[index]?.replace(/^[([]|[)\]]$/g, "") ?? "";
    const stated = NO_UNIT.test(written.trim()) ? undefined : usualSpelling(written.trim());
    const unit = PER_CENT.test(`${name} ${written}`) && !/W|\//.test(stated ?? "") ? "%" : stated;
    return { index, title, key: columnKey(name.slice(0, suffix?.index)), unit };
  });
}

function usualSpelling(unit: string): string {
  const power = ["kW", "MW", "GW", "kWh", "MWh", "GWh"].find((symbol) => symbol.toLowerCase() === unit.toLowerCase());
  return power ?? unit.toLowerCase().replace(/^(1|f|occ\.?|events|failures|outages) ?(?=\/|per )/, "");
}

function isUnitRow({ cells }: Row): boolean {
  const isUnit = (cell: string): boolean => cell.length < MAX_TITLE && UNIT_CELL.test(cell);
  const hasNumbers = cells.some((cell) => startsWithNumber(cell) && !cell.includes("/"));
  return isUnit(cells[0]) && !hasNumbers && 2 * cells.filter(isUnit).length > cells.length;
}

/** Such as "Date, HE, MWh", under the names of the columns. */
function isSecondHeader(row: Row, above: Row | undefined): boolean {
  const isWorded = (cells: string[]): boolean =>
    cells.length === row.cells.length && cells.every(Boolean) && !cells.some(isFigure);
  return (
    above !== undefined &&
    isWorded(above.cells) &&
    isWorded(row.cells) &&
    row.cells.length > 1 &&
    row.cells[0] === above.cells[0] &&
    row.cells.some((cell) => /^[kMG]Wh?$/.test(cell))
  );
}

export const widthOf = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;
/** Whether a cell says that it has no value. */
export const isMissing = (cell: string): boolean => MISSING.test(cell);
const filledIn = ({ cells }: Row): number => cells.filter(Boolean).length;
export const isFigure = (cell: string): boolean => isNumber(cell) || readStamp(cell) !== undefined;

/** Whether a row has numbers and times where a row of the body has them, or gaps. */
function likeBody(typical: Row): (row: Row) => boolean {
  const figures = [...typical.cells.keys()].filter((index) => isFigure(typical.cells[index]));
  return ({ cells }) => {
    const filled = figures.map((index) => cells[index]).filter(Boolean);
    return filled.length > 0 && filled.every(isFigure);
  };
}

/** Of rows in which no column is known: the last one of words, unless a wider one, such as "Date, 1, 2", follows. */
function plainHeader(above: Row[]): Row | undefined {
  const named = above.filter((row) => !isUnitRow(row) && !row.cells.some(isMissing));
  const worded = named.filter((row) => !row.cells.some(isFigure));
  const last = named.at(-1);
  return last && worded.every((row) => filledIn(row) < filledIn(last)) ? last : worded.at(-1);
}

/** Of the rows above the body: the one with the most known columns, or else by `plainHeader`. */
function headerAt(rows: Row[], isKnown: (column: Column) => boolean): number {
  const typical = rows[rows.length > 2 * MAX_PREAMBLE ? rows.length >> 1 : Math.floor(0.8 * rows.length)];
  const full = rows
    .slice(0, MAX_PREAMBLE)
    .filter((row, i) => 2 * filledIn(row) >= filledIn(typical) && !isSecondHeader(row, rows[i - 1]));
  const fits = likeBody(typical);
  const knownIn = (row: Row): number => columnsOf(row).filter((column) => column.title && isKnown(column)).length;
  // One row that fits may be a note, such as "Year, 2024".
  const body = full.findIndex((row, i) => fits(row) && (i + 1 === full.length || fits(full[i + 1])));
  const best = greatest((body < 0 ? full : full.slice(0, body)).toReversed(), knownIn);
  if (best && knownIn(best) > 0) return rows.findIndex(({ cells }) => cells.join() === best.cells.join());
  const first = full.findIndex(fits);
  if (first < 0) return rows.indexOf(greatest(full, filledIn) ?? rows[0]);
  // A header of numbered buses looks like the body.
  const isNumbered = knownIn(full[first]) === filledIn(full[first]);
  return rows.indexOf((isNumbered ? undefined : plainHeader(full.slice(0, first))) ?? full[first]);
}

/** The rows are without a row of units, a row of totals, and the header again where files were joined. */
export function partsOf(
  all: Row[],
  isKnown: (column: Column) => boolean,
): { notes: Row[]; header: Row; columns: Column[]; rows: Row[] } {
  const at = headerAt(all, isKnown);
  const [header, below] = [all[at], all.slice(at + 1)];
  const units = below.length > 1 && (isUnitRow(below[0]) || isSecondHeader(below[0], header)) ? below[0] : undefined;
  const hasTotals = TOTAL.test(below.at(-1)?.cells.find(Boolean) ?? "");
  const isWorded = header.cells.some((cell) => cell && !startsWithNumber(cell));
  const isHeader = ({ cells }: Row): boolean => isWorded && header.cells.every((cell, i) => cell === cells[i]);
  const rows = below.slice(units ? 1 : 0, hasTotals ? -1 : undefined).filter((row) => !isHeader(row));
  return { notes: all.slice(0, at), header, columns: columnsOf(header, units), rows };
}
