import { readFileSync } from "node:fs";
import path from "node:path";
import type { AnalysisReport, Report } from "../model/report";
import { renderCsv } from "./csv";
import { renderHtml } from "./html";
import { formatFinding } from "./sentences";
import { renderText } from "./text";
import { renderWorkbook } from "./workbook";

export const FORMATS = ["text", "json", "csv", "html", "xlsx"] as const;

export type FileFormat = (typeof FORMATS)[number];
/** Those that are text. */
export type Format = Exclude<FileFormat, "xlsx">;

function renderJson({ version, inputs, analyses, diagnostics, comparison }: Report): string {
  const byName = (pick: (analysis: AnalysisReport) => unknown): object =>
    Object.fromEntries(analyses.map((analysis) => [analysis.name, pick(analysis)]));
  const output = {
    gridrel: 1,
    results: byName(({ result }) => result),
    diagnostics,
    verdicts: byName(({ verdicts }) => (verdicts.length > 0 ? verdicts : undefined)),
    findings: byName(formatFinding),
    assumptions: byName(({ view }) => Object.fromEntries(view.assumptions.map(({ topic, text }) => [topic, text]))),
    comparison: comparison && {
      ...comparison,
      baseline: {
        title: comparison.baseline.title,
        version: comparison.baseline.version,
        inputs: comparison.baseline.inputs,
      },
    },
    partial: analyses.filter(({ partial }) => partial).map(({ name }) => name),
    version,
    seeds: byName(({ seed }) => seed),
    inputs,
  };
  return `${JSON.stringify(output, undefined, 2)}\n`;
}

/** The whole text of a report, with its last newline. */
export function render(report: Report, format: Format): string {
  switch (format) {
    case "text":
      return renderText(report);
    case "json":
      return renderJson(report);
    case "csv":
      return renderCsv(report);
    case "html":
      // The build puts the panel's bundle beside every bundle that this code is part of.
      return renderHtml(report, readFileSync(path.join(__dirname, "results.js"), "utf8"));
  }
}

/** @internal What a file of this format holds: a workbook's bytes, or else text. */
export async function renderFile(report: Report, format: FileFormat): Promise<string | Buffer> {
  return format === "xlsx" ? Buffer.from(await renderWorkbook(report)) : render(report, format);
}
