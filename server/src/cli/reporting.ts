// What `run` and `merge` have in common: computing a report, and delivering it.
import path from "node:path";
import { Option, type Command } from "commander";
import type { Sharing } from "../engine/parallel/runner";
import { isError, startOf, type Diagnostic } from "../model/diagnostic";
import type { AnalysisReport, Report } from "../model/report";
import { runOpened, type OpenedStudy } from "../study/run-study";
import { compared } from "../views/comparison";
import { formatFigure, formatVerdict } from "../views/figures";
import { stageShare } from "../views/messages";
import { FORMATS, renderFile, type FileFormat } from "../views/render";
import { wholeNumber } from "./arguments";
import { EXIT, Failure } from "./failure";
import { interruptibly } from "./interruption";
import { isStream, writeResult, type Destination } from "./output";
import { withProgress } from "./progress";
import { printDiagnostics, tell } from "./terminal";

const SHOWN_FIGURES = 2;
const MAX_WORKERS = 1024;
/** Their programs would take plain text under such a name for a damaged file. */
const FOREIGN_ENDING = /\.(pdf|xls|docx?|png|svg)$/i;

export interface ReportOptions {
  format?: FileFormat;
  output?: string;
  workers?: number;
  requireTargets?: boolean;
  /** The baseline. */
  against?: OpenedStudy;
}

export function withReportOptions(command: Command): Command {
  const format = new Option("-f, --format <format>", "by default, as the output's name ends, or else text");
  return command
    .addOption(format.choices(FORMATS))
    .option("-o, --output <path>", "write to this file, whole or not at all, in place of stdout")
    .option("-w, --workers <count>", "the most threads to use (default: one a core)", wholeNumber(1, MAX_WORKERS))
    .option("--require-targets", `exit with ${EXIT.targetMissed} unless every target is shown to be met`)
    .hook("preAction", () => checkFormat(command.opts()));
}

function checkFormat({ format, output = "" }: ReportOptions): void {
  if (format === "xlsx" && !output && process.stdout.isTTY) {
    throw new Failure("A workbook cannot be shown in a terminal. Add --output results.xlsx.", EXIT.usage);
  }
  if (format || !FOREIGN_ENDING.test(output)) return;
  const remedy = "Use .html for a report, which a browser can print, or .xlsx for a spreadsheet.";
  throw new Failure(`Results cannot be written as ${path.extname(output)}. ${remedy}`, EXIT.usage);
}

/** A result replaces an earlier one, but never what it was made from. */
export function destinationOf({ output }: ReportOptions, inputs: string[]): Destination {
  return { output, inputs, force: true };
}

export function compute(
  study: OpenedStudy,
  { workers }: ReportOptions,
  sharing?: Sharing,
): Promise<{ report: Report; interrupted: boolean }> {
  return interruptibly(async (signal) => {
    const report = await withProgress((show) => {
      const soFar = new Map<string, string>();
      const onAnalysis = ({ name, view }: AnalysisReport): void => {
        // A shard's own figures mean nothing.
        if (!sharing?.shard) soFar.set(name, view.headline.slice(0, SHOWN_FIGURES).map(formatFigure).join(", "));
      };
      const onProgress = (analysis: string, share: number): void =>
        show([analysis, soFar.get(analysis)].filter(Boolean).join(": "), stageShare({ analysis, share }) ?? 0);
      return runOpened(study, { workers, signal, onProgress, onAnalysis }, sharing);
    });
    return { report, interrupted: signal.aborted };
  });
}

function interruptionOf({ file, names }: OpenedStudy, { analyses }: Report): Diagnostic {
  const losses = names.flatMap((name) => {
    const analysis = analyses.find((report) => report.name === name);
    if (!analysis) return [`"${name}" has no result.`];
    return analysis.partial ? [`"${name}" shows only what it had reached.`] : [];
  });
  return { ...startOf(file), severity: "warning", message: ["The run was interrupted.", ...losses].join(" ") };
}

/** A fault in either study's files stops both. The study runs first, so that an interruption loses only the comparison. */
async function computeAgainstBaseline(
  study: OpenedStudy,
  options: ReportOptions,
  sharing?: Sharing,
): ReturnType<typeof compute> {
  const { against } = options;
  const noted = async (opened: OpenedStudy): ReturnType<typeof compute> => {
    const { report, interrupted } = await compute(opened, options, sharing);
    if (interrupted) report.diagnostics.push(interruptionOf(opened, report));
    return { report, interrupted };
  };
  if (!against) return noted(study);
  const idle = ({ report }: OpenedStudy): Awaited<ReturnType<typeof compute>> => ({ report, interrupted: false });
  const own = against.loaded ? await noted(study) : idle(study);
  const baseline = own.report.analyses.length && !own.interrupted ? await noted(against) : idle(against);
  const report = baseline.report.analyses.length ? compared(own.report, baseline.report) : own.report;
  // Both studies may have the same warning about a file that they share.
  const all = [...own.report.diagnostics, ...baseline.report.diagnostics];
  const diagnostics = [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
  return { report: { ...report, diagnostics }, interrupted: own.interrupted || baseline.interrupted };
}

async function deliver(report: Report, whole: boolean, options: ReportOptions, inputs: string[]): Promise<void> {
  const { output } = options;
  const { dir, name, ext } = path.parse(output ?? "");
  const format = options.format ?? FORMATS.find((known) => ext.toLowerCase() === `.${known}`) ?? "text";
  const empty = report.analyses.length === 0;
  if (output === undefined || isStream(output) || whole) {
    // JSON holds the diagnostics, so it is worth printing even without results.
    if (!empty || format === "json")
      await writeResult(await renderFile(report, format), destinationOf(options, inputs));
  } else if (!empty) {
    const partial = path.join(dir, `${name}.partial${ext}`);
    await writeResult(await renderFile(report, format), destinationOf({ output: partial }, inputs));
    tell(`The results are incomplete, so they are in "${partial}" instead of "${output}".`);
  }
}

function judgeTargets({ analyses }: Report): void {
  const verdicts = analyses.flatMap(({ name, verdicts }) => verdicts.map((verdict) => ({ name, verdict })));
  const unmet = verdicts.filter(({ verdict }) => verdict.outcome !== "met");
  for (const { name, verdict } of unmet) tell(`${name}: ${formatVerdict(verdict)}`);
  if (verdicts.length === 0) tell('No analysis that ran states a target. Add "targets" to one.');
  if (unmet.length > 0 || verdicts.length === 0) process.exitCode = EXIT.targetMissed;
}

/** `inputs` are the files that the report must not be written over. */
export async function reportOn(
  study: OpenedStudy,
  options: ReportOptions,
  inputs: string[],
  sharing?: Sharing,
): Promise<void> {
  const { report, interrupted } = await computeAgainstBaseline(study, options, sharing);
  const whole = !interrupted && !report.diagnostics.some(isError);
  printDiagnostics(report.diagnostics);
  await deliver(report, whole, options, inputs);
  if (interrupted) process.exitCode = EXIT.interrupted;
  if (whole && options.requireTargets) judgeTargets(report);
}
