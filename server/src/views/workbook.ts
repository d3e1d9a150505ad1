// A report as an .xlsx workbook: a summary, a sheet for each table, and what is needed to repeat the run.
import type { Row, Sheet } from "write-excel-file/universal";
import { formatHeading } from "../model/columns";
import type { Report } from "../model/report";
import type { Cell, Column, Table } from "../model/view";
import { FIELDS, analysisLines } from "./csv";
import { formatCell, formatDiagnostic, isFuzzyValue, isValue } from "./figures";
import { tableOf } from "./tables";
import { printable } from "./text";

type Entry = string | number | undefined;

interface Grid {
  name: string;
  /** Above the header, since a sheet's name has little room. */
  title: string;
  header: string[];
  rows: Entry[][];
}

/** What spreadsheets allow. */
const MAX_NAME = 31;
const MAX_TEXT = 32_767;
const WIDTHS = { least: 12, most: 80 };
const SUMMARY = FIELDS.filter((field) => field !== "row");

/** A figure and its range, each in a cell of its own, so that all of them can be calculated with. */
function partsOf(cell: Cell): Record<string, Entry> {
  if (cell === null) return {};
  if (!isValue(cell)) return { "": formatCell(cell) };
  if (typeof cell === "number") return { "": cell };
  if (!isFuzzyValue(cell)) return { "": cell.value, lower: cell.lower, upper: cell.upper, basis: cell.basis };
  const ends = cell.levels.flatMap(({ alpha, lower, upper }) => [
    [`lower at α ${alpha}`, lower],
    [`upper at α ${alpha}`, upper],
  ]);
  return { centroid: cell.centroid, ...(Object.fromEntries(ends) as Record<string, number>) };
}

function gridOf(analysis: string, { title, columns, rows }: Table): Grid {
  const parted = rows.map((cells) => cells.map(partsOf));
  const keys = columns.map((_, i) => [...new Set(parted.flatMap((cells) => Object.keys(cells[i] ?? {})))]);
  const heading = ({ label, unit }: Column, key: string): string =>
    formatHeading({ label: key ? `${label}, ${key}` : label, unit: key === "basis" ? undefined : unit });
  return {
    name: `${analysis} - ${title}`,
    title: `${analysis}: ${title}`,
    header: columns.flatMap((column, i) => keys[i].map((key) => heading(column, key))),
    rows: parted.map((cells) => keys.flatMap((ofColumn, i) => ofColumn.map((key) => cells[i]?.[key]))),
  };
}

function summaryOf({ title, analyses }: Report): Grid {
  const lines = analyses.flatMap((analysis) => {
    const sections = analysis.view.sections.filter(({ kind }) => kind === "note");
    return analysisLines({ ...analysis, view: { ...analysis.view, sections } });
  });
  const header = SUMMARY.map((field) => field[0].toUpperCase() + field.slice(1));
  return { name: "Summary", title, header, rows: lines.map((line) => SUMMARY.map((field) => line[field])) };
}

function recordOf({ version, inputs, analyses, diagnostics, comparison }: Report): Grid {
  const rows = [
    ["Version", "Gridrel", version],
    ...inputs.map(({ file, sha256 }) => ["SHA-256", file, sha256]),
    ...(comparison?.baseline.inputs ?? []).map(({ file, sha256 }) => ["SHA-256 in the baseline", file, sha256]),
    ...analyses.flatMap(({ name, seed }) => (seed === undefined ? [] : [["Seed", name, seed]])),
    ...diagnostics.map((diagnostic) => ["Diagnostic", diagnostic.severity, formatDiagnostic(diagnostic)]),
  ];
  return { name: "Run", title: "What is needed to repeat this run", header: ["What", "Of", "Value"], rows };
}

/** Short, unique in any letter case, and without the characters that spreadsheets refuse. */
function sheetName(wanted: string, taken: Set<string>): string {
  const plain = printable(wanted).replace(/[\\/?*[\]:'"&<> \ud800-\udfff]+/g, " ");
  for (let copy = 1; ; copy++) {
    const suffix = copy > 1 ? ` ${copy}` : "";
    const name = plain.slice(0, MAX_NAME - suffix.length).trim() + suffix;
    if (taken.has(name.toLowerCase())) continue;
    taken.add(name.toLowerCase());
    return name;
  }
}

/** Text is stored as text, so a spreadsheet never runs it as a formula or takes it for a number. */
function rowOf(entries: Entry[], fontWeight?: "bold"): Row {
  return entries.map((entry) => {
    if (typeof entry === "number") return Number.isFinite(entry) ? { type: Number, value: entry } : null;
    return entry ? { type: String, value: printable(entry).slice(0, MAX_TEXT), format: "@", fontWeight } : null;
  });
}

function sheetOf({ name, title, header, rows }: Grid, taken: Set<string>): Sheet<Blob> {
  const widthOf = (heading: string, i: number): number =>
    rows.reduce((width, row) => Math.max(width, typeof row[i] === "string" ? row[i].length : 0), heading.length);
  return {
    sheet: sheetName(name, taken),
    data: [rowOf([title], "bold"), rowOf(header, "bold"), ...rows.map((row) => rowOf(row))],
    columns: header.map((heading, i) => ({
      width: Math.min(Math.max(widthOf(heading, i) + 2, WIDTHS.least), WIDTHS.most),
    })),
    stickyRowsCount: 2,
  };
}

export async function renderWorkbook(report: Report): Promise<Uint8Array> {
  const tables = report.analyses.flatMap(({ name, view }) =>
    view.sections.flatMap((section) => (section.kind === "note" ? [] : gridOf(name, tableOf(section)))),
  );
  const taken = new Set<string>();
  const sheets = [summaryOf(report), ...tables, recordOf(report)].map((grid) => sheetOf(grid, taken));
  const { default: writeWorkbook } = await import("write-excel-file/universal");
  return new Uint8Array(await (await writeWorkbook(sheets).toBlob()).arrayBuffer());
}
