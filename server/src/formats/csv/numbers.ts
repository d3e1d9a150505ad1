// Numbers as spreadsheets write them, with either decimal mark and with thousands in groups.

export type DecimalMark = "." | ",";

/** Such as 1,234 or 1.234, where the mark may be decimal or may set off thousands. */
const EITHER = /^[1-9]\d{0,2}[.,]\d{3}$/;
const WITH_POINT = /^(\d*|[1-9]\d{0,2}([, '’]\d{3})+)(\.\d*)?$/;
const WITH_COMMA = /^(\d*|[1-9]\d{0,2}([. '’]\d{3})+)(,\d*)?$/;
const PARTS = /^([-+]?)([.,]?\d(?:[\d.,'’]| (?=\d))*)(.*)$/s;
/** Most cells are like this, and need no closer look. */
const PROVES_NOTHING = /^(\d*|[1-9]\d{0,2}[.,]\d{3})$/;
const MAX_LENGTH = 100;

/** A sign, digits with their marks, and what follows: an exponent or a unit. */
function partsOf(cell: string): string[] | undefined {
  if (cell.length > MAX_LENGTH) return undefined;
  return PARTS.exec(cell.normalize("NFKC").replace(/^[−–]/, "-"))?.slice(1);
}

export function startsWithNumber(cell: string): boolean {
  return partsOf(cell) !== undefined;
}

/** Perhaps with a unit, but not such as 2024-01 or 5A. */
export function isNumber(cell: string): boolean {
  return /^(e[-+]?\d+)? ?(%|[kMG]?Wh?|pu)?$/i.test(partsOf(cell)?.[2] ?? "?");
}

/** Digits with at most a decimal mark. NaN for anything else. */
export function bareNumber(cell: string): number {
  return cell ? Number(cell.replace(",", ".")) : NaN;
}

/** The decimal mark that some cell proves, unless another proves the opposite. */
export function provenMark(cells: Iterable<string>): DecimalMark | "both" | undefined {
  let found: DecimalMark | undefined;
  for (const cell of cells) {
    if (PROVES_NOTHING.test(cell)) continue;
    const [, digits = ""] = partsOf(cell) ?? [];
    const withPoint = WITH_POINT.test(digits);
    if (withPoint === WITH_COMMA.test(digits)) continue;
    const mark = withPoint ? "." : ",";
    if (found && found !== mark) return "both";
    found = mark;
  }
  return found;
}

/** The cell with a decimal point and no groups. Undefined if that takes a decimal mark, and none is known. */
export function plainNumber(cell: string, decimalMark: () => DecimalMark | undefined): string | undefined {
  const parts = partsOf(cell);
  if (!parts) return cell;
  const [sign, digits, rest] = parts;
  let mark: DecimalMark | undefined = WITH_POINT.test(digits) ? "." : ",";
  if (EITHER.test(digits)) mark = decimalMark();
  else if (mark === "," && !WITH_COMMA.test(digits)) return cell;
  if (!mark) return undefined;
  return sign + digits.split(mark).map(digitsOnly).join(".") + rest;
}

function digitsOnly(text: string): string {
  return text.replace(/\D/g, "");
}

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const [ZERO, POINT] = ["0".charCodeAt(0), ".".charCodeAt(0)];

/**
 * A cell such as 12 or 0.25, and NaN for any other. Three decimals are NaN too, unless a point is `neverThousands`.
 * Up to 15 digits are exact as a whole number, so one division rounds as `Number` does, in less time.
 */
export function digitsOf(cell: string, neverThousands: () => boolean): number {
  let whole = 0;
  let point = -1;
  for (let i = 0; i < cell.length; i++) {
    const code = cell.charCodeAt(i);
    if (code >= ZERO && code <= ZERO + 9) whole = 10 * whole + (code - ZERO);
    else if (code === POINT && point < 0) point = i;
    else return NaN;
  }
  const decimals = point < 0 ? 0 : cell.length - 1 - point;
  if (point === cell.length - 1 || (decimals === 3 && !neverThousands())) return NaN;
  return cell.length < POWERS_OF_TEN.length ? whole / POWERS_OF_TEN[decimals] : Number(cell);
}
