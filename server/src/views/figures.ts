// Figures as text, with only as many digits as their error earns.
import type { Diagnostic } from "../model/diagnostic";
import type { Verdict } from "../model/report";
import type { Estimate, Fuzzy } from "../model/result";
import type { Cell, Figure } from "../model/view";
import { exponentFor, formatNumber, formatRounded, formatToPlace, magnitude, NO_FIGURE, usualDigits } from "./numbers";

export type Value = Figure["value"];

const TARGET_DIGITS = 6;
const FUZZY_DIGITS = 3;
const MOST_DIGITS = 10;
/** An interval is written as a range once one side is this many times as long as the other. */
const LOPSIDED = 1.5;

export const NOTATION =
  "a ± b or (a to b): 95 % confidence. [± b] or [a to b]: proven bounds. about a (b to c): fuzzy, with its widest range. An error too small to show in four digits is left out.";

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

function formatEstimate(estimate: Estimate): string {
  const { value, lower, upper, basis } = estimate;
  if (!Number.isFinite(value)) return NO_FIGURE;
  const enclose = (text: string): string => (basis === "bounds" ? `[${text}]` : `(${text})`);
  if (!Number.isFinite(upper - lower)) return `${formatNumber(value, 2)} ${enclose("error unknown")}`;
  const [near, far] = [value - lower, upper - value].sort((a, b) => a - b);
  // However small the error, more digits would only be harder to read. JSON and CSV keep them all.
  const finest = magnitude(value) + 1 - usualDigits(value);
  if (far === 0 || (value !== 0 && far <= 10 ** finest / 2)) return formatRounded(value, usualDigits(value));

  const place = Math.max(placeOf(far, value), value === 0 ? -Infinity : finest);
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

/** A figure in a range. A probability near 1 keeps the digits that tell it from 1. */
function formatAmid(figure: number, lower: number, upper: number): string {
  const digits = digitsFor(lower, upper);
  return formatRounded(
    figure,
    Number(figure.toPrecision(digits)) === 1 ? Math.max(digits, usualDigits(figure)) : digits,
  );
}

export function formatRange(lower: number, upper: number): string {
  if (isCrisp(lower, upper)) return formatNumber(lower);
  return `${formatAmid(lower, lower, upper)} to ${formatAmid(upper, lower, upper)}`;
}

function formatFuzzy(value: Fuzzy): string {
  const { lower, upper } = value.levels[0];
  const range = formatRange(lower, upper);
  return isCrisp(lower, upper) ? range : `about ${formatAmid(centreOf(value), lower, upper)} (${range})`;
}

/** Such as `0.0846 ± 0.0003` or `741 [± 4] h`. `NOTATION` explains the forms. */
export function formatValue(value: Value, unit = ""): string {
  let text: string;
  if (typeof value === "number") text = formatNumber(value);
  else text = isFuzzyValue(value) ? formatFuzzy(value) : formatEstimate(value);
  return unit && text !== NO_FIGURE ? `${text} ${unit}` : text;
}

/** The central value alone, for where there is no room for its range. */
export function formatCentre(value: Value, unit = ""): string {
  const centre = centreOf(value);
  return formatValue(
    Number(centre.toPrecision(centre > 0.99 && centre < 1 ? usualDigits(centre) : FUZZY_DIGITS)),
    unit,
  );
}

/** What a figure's `value` is called. */
export function labelOf({ label, range }: Figure): string {
  return range ? `Mean ${label}` : label;
}

/** What a figure leads with, and a remark on it. */
export function readingOf({ value, unit, range }: Figure): { text: string; remark: string } {
  if (!range) return { text: formatValue(value, unit), remark: basisOf(value) };
  const text = `${formatRange(range.lower, range.upper)} ${unit}`.trimEnd();
  return { text, remark: `95 % of draws; mean ${formatValue(value)}` };
}

/** Such as `LOLE 741 ± 4 h`. */
export function formatFigure(figure: Figure): string {
  return `${figure.label} ${readingOf(figure).text}`;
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
  const basis = { exact: "exact", bounds: "proven bounds", confidence: "95 % confidence" }[value.basis];
  return value.assumes ? `${basis}, on an assumption` : basis;
}

/** Such as `LOLE at most 2.4 h`. */
export function formatTarget({ label, limit, unit }: Verdict): string {
  return `${label} at most ${formatNumber(limit, TARGET_DIGITS)} ${unit}`.trimEnd();
}

/** Such as `LOLE at most 2.4 h: missed`. */
export function formatVerdict(verdict: Verdict): string {
  return `${formatTarget(verdict)}: ${verdict.outcome === "unsure" ? "not shown either way" : verdict.outcome}`;
}

/** Such as `✗ LOLE at most 2.4 h: missed`. */
export function formatMarkedVerdict(verdict: Verdict): string {
  return `${{ met: "✓", missed: "✗", unsure: "?" }[verdict.outcome]} ${formatVerdict(verdict)}`;
}

/** For a page, where the folder would be noise. */
export function formatDiagnostic({ file, start, severity, message }: Diagnostic): string {
  const name = file.split(/[\\/]/).at(-1);
  return `${severity === "error" ? "Error" : "Warning"} at ${name}:${start.line}: ${message}`;
}
