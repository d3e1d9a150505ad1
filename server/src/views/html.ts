// A report as one self-contained page. It reads without scripts; the panel's script then adds the charts.
import { createHash } from "node:crypto";
import path from "node:path";
import { formatHeading } from "../model/columns";
import type { Report, ShownAnalysis } from "../model/report";
import type { Section } from "../model/view";
import { formatCell, formatDiagnostic, formatVerdict, NOTATION } from "./figures";
import { formatFinding } from "./sentences";
import { numericColumns, readsAsTable, tableOf } from "./tables";
import { headlineRow, printable, titleOf } from "./text";

const STYLE = `
:root { color-scheme: light dark; }
body { font: 13px/1.45 system-ui, sans-serif; max-width: 1200px; margin: 0 auto; padding: 0 20px 32px; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 10px; text-align: left; border-bottom: 1px solid #8884; }
.number { text-align: right; }
footer td { overflow-wrap: anywhere; }
`;

function escape(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function tag(name: string, text: string): string {
  return `<${name}>${escape(text)}</${name}>`;
}

function list(items: string[]): string {
  return items.length === 0 ? "" : `<ul>${items.map((item) => tag("li", item)).join("")}</ul>`;
}

function table(headings: string[], rows: string[][], numeric: boolean[] = []): string {
  const line = (name: string, cells: string[]): string => {
    const written = cells.map((text, i) => `<${name}${numeric[i] ? ' class="number"' : ""}>${escape(text)}</${name}>`);
    return `<tr>${written.join("")}</tr>\n`;
  };
  const body = rows.map((cells) => line("td", cells)).join("");
  return rows.length === 0 ? tag("p", "None.") : `<table>\n${line("th", headings)}${body}</table>`;
}

function sectionHtml(section: Section): string {
  if (section.kind === "note") return tag("p", section.text);
  const title = tag("h3", section.title);
  if (!readsAsTable(section)) return title + tag("p", "This chart needs scripts.");
  const data = tableOf(section);
  const rows = data.rows.map((row) => row.map(formatCell));
  return title + table(data.columns.map(formatHeading), rows, numericColumns(data));
}

function analysisHtml(analysis: ShownAnalysis): string {
  const { view, verdicts } = analysis;
  const headline = view.headline.map(headlineRow);
  return [
    tag("h2", titleOf(analysis)),
    tag("p", formatFinding(analysis)),
    tag("h3", "Assumptions"),
    list(view.assumptions.map(({ topic, text }) => `${topic}: ${text}`)),
    headline.length > 0 ? table(["Figure", "Value", "Basis"], headline) : "",
    list(verdicts.map((verdict) => `Target ${formatVerdict(verdict)}`)),
    ...view.sections.map(sectionHtml),
  ].join("\n");
}

function provenanceHtml({ version, inputs, analyses }: Report<ShownAnalysis>, title: string): string {
  const seeds = analyses.flatMap(({ name, seed }) => (seed === undefined ? [] : [`Seed of ${name}: ${seed}`]));
  const hashes = inputs.map(({ file, sha256 }) => [file, sha256]);
  return [tag("h2", title), list([`Gridrel ${version}`, ...seeds]), table(["Input", "SHA-256"], hashes)].join("\n");
}

/** A report is passed on, so it names files without their folders. The page draws only from the views. */
function forPage(report: Report): Report<ShownAnalysis> {
  return {
    ...report,
    definitions: {},
    comparison: report.comparison && { ...report.comparison, baseline: forPage(report.comparison.baseline) },
    analyses: report.analyses.map((analysis) => ({ ...analysis, result: undefined })),
    diagnostics: report.diagnostics.map(({ file, start, end, severity, message }) => {
      return { file: path.basename(file), start, end, severity, message };
    }),
  };
}

/** JSON that cannot close its tag. Its strings, keys too, show their control characters as escapes. */
function embedded(report: Report<ShownAnalysis>): string {
  const shown = (literal: string): string => JSON.stringify(printable(JSON.parse(literal) as string));
  return JSON.stringify(report)
    .replace(/"[^"\\]*(?:\\.[^"\\]*)*"/g, shown)
    .replaceAll("<", "\\u003c");
}

/** `script` is the bundle of the results panel. */
export function renderHtml(whole: Report, script: string): string {
  const report = forPage(whole);
  const code = script.replace(/<(?=\/script|!--)/gi, "\\x3c");
  const hash = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  // The toolkit probes the browser with an empty style element.
  const policy = `default-src 'none'; script-src ${hash(code)}; style-src ${hash(STYLE)} ${hash("")}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
${tag("title", report.title)}
<style>${STYLE}</style>
</head>
<body>
${tag("h1", report.title)}
<main>
${list(report.diagnostics.map(formatDiagnostic))}
${report.analyses.map(analysisHtml).join("\n")}
</main>
<footer>
${tag("p", NOTATION)}
${provenanceHtml(report, "To repeat this run")}
${report.comparison ? provenanceHtml(report.comparison.baseline, "To repeat the baseline") : ""}
</footer>
<script type="application/json" id="report">${embedded(report)}</script>
<script>${code}</script>
</body>
</html>
`;
}
