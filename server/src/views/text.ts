// A report for the terminal.
import { formatHeading } from "../model/columns";
import type { AnalysisReport, Report, ShownAnalysis } from "../model/report";
import type { Assumption, Cell, Figure, Section, Sentence, Table } from "../model/view";
import { formatCell, formatValue, formatVerdict, isValue, NOTATION, readingOf } from "./figures";
import { findingOf, formatSentence } from "./sentences";
import { numericColumns, readsAsTable, tableOf } from "./tables";

/** A longer table is cut to `ROWS_WHEN_CUT`. */
const MOST_ROWS = 20;
const ROWS_WHEN_CUT = 10;
const WIDEST_LIST = 56;
/** A wider table loses its last columns, because wrapped lines cannot be read. */
const WIDEST_LINE = 132;
const FEWEST_COLUMNS = 3;
const PROSE_WIDTH = 100;

/** Shows as escapes the characters that could move the cursor, change colours or reorder a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

function aligned(rows: string[][], flushRight: boolean[] = []): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = (cells[0] ?? []).map((_, i) => Math.max(...cells.map((row) => row[i].length)));
  const pad = (text: string, i: number): string => (flushRight[i] ? text.padStart(widths[i]) : text.padEnd(widths[i]));
  return cells.map((row) => `  ${row.map(pad).join("  ")}`.trimEnd());
}

/** A line never starts with a unit or an error, apart from its figure. */
function wrapped(text: string, width = PROSE_WIDTH): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(/(?<![\d±\]]) (?!±)/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

function sentenceLines(sentence: Sentence): string[] {
  return wrapped(formatSentence(sentence), PROSE_WIDTH - 2).map((line, i) => (i ? `  ${line}` : line));
}

function assumptionLines(assumptions: Assumption[]): string[] {
  const width = PROSE_WIDTH - 4 - Math.max(...assumptions.map(({ topic }) => topic.length));
  return aligned(
    assumptions.flatMap(({ topic, text }) => wrapped(text, width).map((line, i) => [i ? "" : topic, line])),
  );
}

function cellText(cell: Cell): string {
  const text = formatCell(cell);
  return !isValue(cell) && text.length > WIDEST_LIST ? `${text.slice(0, WIDEST_LIST - 1)}…` : text;
}

function tableLines(table: Table): string[] {
  const { title, columns, rows } = table;
  if (rows.length === 0) return [`${printable(title)}: none`];
  const shown = rows.length > MOST_ROWS ? rows.slice(0, ROWS_WHEN_CUT) : rows;
  const cells = [columns.map(formatHeading), ...shown.map((row) => row.map(cellText))];
  const flushRight = numericColumns(table);
  let kept = columns.length;
  const lines = (): string[] =>
    aligned(
      cells.map((row) => row.slice(0, kept)),
      flushRight,
    );
  while (kept > FEWEST_COLUMNS && lines().some((line) => line.length > WIDEST_LINE)) kept--;

  const missing = columns.slice(kept).map(({ label }) => printable(label));
  if (shown !== rows) missing.push(`${rows.length - shown.length} more rows`);
  const hint = missing.length > 0 ? [`  … ${missing.join(", ")}: use --format csv or html`] : [];
  return [printable(title), ...lines(), ...hint];
}

/** The possibility curve of a headline figure would only repeat it. */
function repeatsHeadline(section: Section, headline: Figure[]): boolean {
  const shown = headline.map(({ value }) => formatValue(value));
  return (
    section.kind === "possibility" &&
    section.curves.length === 1 &&
    shown.includes(formatValue(section.curves[0].value))
  );
}

export function titleOf({ name, type, partial }: ShownAnalysis): string {
  return `${name} (${type}${partial ? ", stopped early" : ""})`;
}

export function headlineRow(figure: Figure): string[] {
  const { text, remark } = readingOf(figure);
  return [figure.label, text, remark];
}

function analysisBlocks(analysis: AnalysisReport): string[][] {
  const { view, verdicts } = analysis;
  const heading = printable(titleOf(analysis));
  const targets = verdicts.map((verdict) => `  Target ${formatVerdict(verdict)}`);
  const blocks = [
    [heading, "─".repeat(heading.length), ...findingOf(analysis).flatMap(sentenceLines)],
    ["Assumptions", ...assumptionLines(view.assumptions)],
    ["Figures", ...aligned(view.headline.map(headlineRow)), ...targets],
  ];
  const charts: string[] = [];
  for (const section of view.sections) {
    if (section.kind === "note") blocks.push(wrapped(section.text));
    else if (readsAsTable(section) && !repeatsHeadline(section, view.headline))
      blocks.push(tableLines(tableOf(section)));
    else charts.push(section.title);
  }
  if (charts.length > 0) blocks.push(wrapped(`Charts, with --format html: ${charts.join("; ")}`));
  return blocks;
}

/** Diagnostics are left out, because they go to stderr. */
export function renderText({ title, analyses }: Report): string {
  if (analyses.length === 0) return "";
  const blocks = [[printable(title)], ...analyses.flatMap(analysisBlocks)];
  const text = blocks.map((lines) => lines.join("\n")).join("\n\n");
  return / ± |\[± |\d to -?\d/.test(text) ? `${text}\n\n${wrapped(NOTATION).join("\n")}\n` : `${text}\n`;
}
