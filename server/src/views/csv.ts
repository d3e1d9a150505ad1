// A report as one long table with a figure on each line, so that a spreadsheet can filter and pivot it.
import { csvFormatRows } from "d3-dsv";
import type { AnalysisReport, Report } from "../model/report";
import type { Cell, Table } from "../model/view";
import { formatCell, isFuzzyValue, isValue, labelOf } from "./figures";
import { findingOf, formatSentence } from "./sentences";
import { numericColumns, tableOf } from "./tables";
import { printable } from "./text";

export const FIELDS = [
  "analysis",
  "section",
  "row",
  "item",
  "quantity",
  "value",
  "unit",
  "lower",
  "upper",
  "basis",
  "alpha",
] as const;

type Line = Partial<Record<(typeof FIELDS)[number], string | number>>;

function field(value: string | number = ""): string {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
  // A spreadsheet would run these as formulas, even inside quotes.
  return `${/^\s*[=+\-@]/.test(value) ? "'" : ""}${printable(value)}`;
}

function cellLines(cell: Cell, place: Line): Line[] {
  if (cell === null) return [];
  if (!isValue(cell)) return [{ ...place, value: formatCell(cell) }];
  if (typeof cell === "number") return [{ ...place, value: cell }];
  if (!isFuzzyValue(cell)) return [{ ...place, ...cell }];
  return [
    { ...place, value: cell.centroid, basis: "centroid" },
    ...cell.levels.map((level) => ({ ...place, ...level, basis: "fuzzy" })),
  ];
}

function tableLines(table: Table): Line[] {
  const { title: section, columns, rows } = table;
  const firstFigure = numericColumns(table)[0] ? 0 : 1;
  return rows.flatMap((cells, row) => {
    const item = firstFigure === 1 ? formatCell(cells[0]) : "";
    return columns.flatMap(({ label: quantity, unit }, i) => {
      if (i < firstFigure && columns.length > 1) return [];
      return cellLines(cells[i], { section, row: row + 1, item, quantity, unit });
    });
  });
}

export function analysisLines(analysis: AnalysisReport): Line[] {
  const { name, view, verdicts, partial } = analysis;
  const lines: Line[] = [
    ...(partial ? [{ section: "Note", value: "Stopped early." }] : []),
    ...view.headline.flatMap((figure) => {
      const { label, value, unit, range } = figure;
      const spread = range ? [{ section: "Headline", quantity: label, unit, ...range, basis: "95 % of draws" }] : [];
      return [...spread, ...cellLines(value, { section: "Headline", quantity: labelOf(figure), unit })];
    }),
    ...verdicts.map(({ label, outcome, limit, unit }) => {
      return { section: "Targets", quantity: label, value: outcome, upper: limit, unit };
    }),
    ...findingOf(analysis).map((sentence, i) => ({ section: "Finding", row: i + 1, value: formatSentence(sentence) })),
    ...view.assumptions.map(({ topic, text }) => ({ section: "Assumptions", item: topic, value: text })),
    ...view.sections.flatMap((section) =>
      section.kind === "note" ? [{ section: "Note", value: section.text }] : tableLines(tableOf(section)),
    ),
  ];
  return lines.map((line) => ({ ...line, analysis: name }));
}

export function renderCsv({ analyses }: Report): string {
  const rows = analyses.flatMap(analysisLines).map((line) => FIELDS.map((name) => field(line[name])));
  return `${csvFormatRows([[...FIELDS], ...rows])}\n`;
}
