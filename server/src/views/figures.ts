// Figures as text, with only as many digits as their error earns.
import type { Diagnostic } from "../model/diagnostic";
import type { Verdict } from "../model/report";
import type { Estimate, Fuzzy } from "../model/result";
import type { Axis, Cell, Figure } from "../model/view";
import { exponentFor, formatNumber, formatRounded, formatToPlace, magnitude, NO_FIGURE, usualDigits } from "./numbers";

export type Value = Figure["value"];

const EXACT_DIGITS = 6;
const FUZZY_DIGITS = 3;
const MOST_DIGITS = 10;
/** An interval is written as a range once one side is this many times as long as the other. */
const LOPSIDED = 1.5;

export const NOTATION =
  "a ± b or (a to b): 95 % confidence. [± b] or [a to b]: proven bounds. about a (b to c): fuzzy, with its widest range.";

export function isValue(cell: Cell): cell is Value {
  return cell !== null && typeof cell !== "string" && !Array.isArray(cell);
}

export function isFuzzyValue(value: Value): value is Fuzzy {
  return typeof value === "object" && "levels" in value;
}

/** The one number that stands for a figure. For a fuzzy one, it is the middle of its most possible range. */
export function centreOf(value: Value): number {
  if (typeof value === "number") return value;
  if (!isFuzzyValue(value)) return value.value;
  const core = value.levels[value.levels.length - 1];
  return (core.lower + core.upper) / 2;
}

/** The place of the last digit worth writing. An error keeps one digit, or two if it is large and starts with 1 or 2. */
function placeOf(error: number, value: number): number {
  const place = magnitude(error);
  return error / 10 ** place < 3 && error > Math.abs(value) / 1000 ? place - 1 : place;
}

/** Ends are rounded outwards, so that printed bounds still hold. The slack absorbs binary rounding. */
function roundUp(figure: number, place: number): number {
  return Math.ceil(figure / 10 ** place - 1e-6) * 10 ** place;
}

/** For a range that reaches far beyond its figure, so that one notation would not suit all three numbers. */
function formatWide({ value, lower, upper }: Estimate): string[] {
  const isLost = lower === 0 && value < upper / 100;
  const ends = [-roundUp(-lower, magnitude(lower)), roundUp(upper, magnitude(upper) - 1)];
  return [isLost ? 0 : Number(value.toPrecision(1)), ...ends].map((figure) => formatNumber(figure));
}

/** Enough digits to set beside a published index, but not for a figure that is next to nothing. */
function formatExact(value: number): string {
  return exponentFor(value) < 0 ? formatNumber(value) : formatNumber(value, Math.max(EXACT_DIGITS, usualDigits(value)));
}

function formatEstimate(estimate: Estimate): string {
  const { value, lower, upper, basis } = estimate;
  if (!Number.isFinite(value)) return NO_FIGURE;
  const enclose = (text: string): string => (basis === "bounds" ? `[${text}]` : `(${text})`);
  if (!Number.isFinite(upper - lower)) return `${formatNumber(value, 2)} ${enclose("error unknown")}`;
  const [near, far] = [value - lower, upper - value].sort((a, b) => a - b);
  if (far <= Math.abs(value) * 10 ** -EXACT_DIGITS) return formatExact(value);

  const place = placeOf(far, value);
  const write = (figure: number): string => formatToPlace(figure, place, exponentFor(Math.max(Math.abs(value), far)));
  // An even spread must not suggest values below zero that the range rules out.
  if (far > LOPSIDED * near || (lower >= 0 && far > value)) {
    const figures = [value, -roundUp(-lower, place), roundUp(upper, place)];
    const [centre, from, to] = far > 2 * Math.abs(value) ? formatWide(estimate) : figures.map(write);
    return `${centre} ${enclose(`${from} to ${to}`)}`;
  }
  const step = 10 ** place;
  // Rounding 1.4 down to 1 would hide too much of an error.
  if (basis !== "bounds") return `${write(value)} ± ${write(far < 3 * step ? roundUp(far, place) : far)}`;
  const written = Math.round(value / step) * step;
  return `${write(value)} [± ${write(roundUp(Math.max(written - lower, upper - written), place))}]`;
}

/** A narrow range, such as an availability's, needs more digits before its ends differ. */
function digitsFor(lower: number, upper: number): number {
  const shared = magnitude(Math.max(Math.abs(lower), Math.abs(upper))) - magnitude(upper - lower);
  return Math.min(Math.max(FUZZY_DIGITS, shared + 2), MOST_DIGITS);
}

function isCrisp(lower: number, upper: number): boolean {
  return Math.abs(upper - lower) <= Math.abs(upper) * 10 ** -MOST_DIGITS;
}

export function formatRange(lower: number, upper: number): string {
  if (isCrisp(lower, upper)) return formatNumber(lower);
  const digits = digitsFor(lower, upper);
  return `${formatRounded(lower, digits)} to ${formatRounded(upper, digits)}`;
}

function formatFuzzy(value: Fuzzy): string {
  const { lower, upper } = value.levels[0];
  const range = formatRange(lower, upper);
  return isCrisp(lower, upper) ? range : `about ${formatRounded(centreOf(value), digitsFor(lower, upper))} (${range})`;
}

/** Such as `0.0846 ± 0.0003` or `741 [± 4] h`. `NOTATION` explains the forms. */
export function formatValue(value: Value, unit = ""): string {
  let text: string;
  if (typeof value === "number") text = formatNumber(value);
  else text = isFuzzyValue(value) ? formatFuzzy(value) : formatEstimate(value);
  return unit && text !== NO_FIGURE ? `${text} ${unit}` : text;
}

/** Such as `LOLE 741 ± 4 h`. */
export function formatFigure({ label, value, unit }: Figure): string {
  return `${label} ${formatValue(value, unit)}`;
}

export function formatCell(cell: Cell): string {
  if (cell === null) return NO_FIGURE;
  if (typeof cell === "string") return cell;
  return Array.isArray(cell) ? cell.map(({ id }) => id).join(", ") : formatValue(cell);
}

/** What kind of range a figure has, in words. Empty for a plain number. */
export function basisOf(value: Value): string {
  if (typeof value === "number") return "";
  if (isFuzzyValue(value)) return "fuzzy";
  return { exact: "exact", bounds: "proven bounds", confidence: "95 % confidence" }[value.basis];
}

/** The heading of an axis or a column, such as `EENS (MWh)`. */
export function formatHeading({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label;
}

/** Such as `LOLE at most 2.4 h: missed`. */
export function formatVerdict({ label, limit, unit, outcome }: Verdict): string {
  const target = `${label} at most ${formatNumber(limit, EXACT_DIGITS)} ${unit}`.trimEnd();
  return `${target}: ${outcome === "unsure" ? "not shown either way" : outcome}`;
}

/** For a page, where the folder would be noise. */
export function formatDiagnostic({ file, start, severity, message }: Diagnostic): string {
  const name = file.split(/[\\/]/).at(-1);
  return `${severity === "error" ? "Error" : "Warning"} at ${name}:${start.line}: ${message}`;
}
