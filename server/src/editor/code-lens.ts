import path from "node:path";
import type { CodeLens, Command, Range } from "vscode-languageserver";
import { LIST_NAMES } from "../formats/changes";
import { valueAt } from "../formats/schema/validate";
import { startOf, type Path } from "../model/diagnostic";
import type { AnalysisReport } from "../model/report";
import { formatMarkedVerdict } from "../views/figures";
import { progressText } from "../views/messages";
import { rangeOf, uriOf } from "./locations";
import { COMMANDS, SHOW_RESULTS } from "./protocol";
import type { SchemaDocument } from "./schema-document";
import type { Session } from "./session";
import type { Studies } from "./studies";
import { figuresOf } from "./summary";
import type { Workspace } from "./workspace";

function commandOn(study: string, title: string, command: string, ...more: string[]): Command {
  // VS Code would draw `$(name)` in a name from a file as an icon.
  return { title: title.replaceAll("$(", "\\$("), command, arguments: [uriOf(study), ...more] };
}

function resultText(analysis: AnalysisReport, session: Session): string {
  const targets = analysis.verdicts.map(formatMarkedVerdict);
  // Targets come first, as a narrow editor cuts the line short.
  const text = [...targets, ...figuresOf(analysis, session)].join(" · ") || "Done";
  if (session.isStale(analysis)) return `Stale: ${text}`;
  if (!analysis.partial) return text;
  return `${session.progress ? "So far" : "Stopped early"}: ${text}`;
}

function controls(study: string, session?: Session): Command[] {
  const control = (title: string, command: string): Command => commandOn(study, title, command);
  const { progress, report, baseline, fault } = session ?? {};
  const running = progress && `Running ${progressText(progress)}: cancel`;
  return [
    running ? control(running, COMMANDS.cancel) : control(fault ? `${fault}. Run again` : "Run", COMMANDS.run),
    ...(report?.analyses.length ? [control(baseline ? "Pin again" : "Pin as baseline", COMMANDS.pinBaseline)] : []),
    ...(baseline ? [control("Clear baseline", COMMANDS.clearBaseline)] : []),
  ];
}

/** `hasPanel` says whether the editor can show results. Where it cannot, a click on them runs the study. */
export function codeLenses(file: string, workspace: Workspace, studies: Studies, hasPanel: boolean): CodeLens[] {
  const document = workspace.document(file);
  const show = hasPanel ? SHOW_RESULTS : COMMANDS.run;
  if (document?.isStudy) {
    const session = studies.session(file);
    const lensesAt = (at: Path, commands: Command[]): CodeLens[] =>
      keyRanges(document, [at]).flatMap((range) => commands.map((command) => ({ range, command })));
    return [
      ...lensesAt(["analyses"], controls(file, session)),
      ...(session?.report?.analyses ?? []).flatMap((analysis) => {
        const title = resultText(analysis, session as Session);
        return lensesAt(["analyses", analysis.name], [commandOn(file, title, show, analysis.name)]);
      }),
    ];
  }

  // A file that a study uses shows the figures that an edit to it moves.
  const session = studies.sessionsUsing(file).find(({ report }) => report?.analyses.length);
  const analysis = session?.report?.analyses[0];
  if (!session || !analysis) return [];
  const title = `${path.basename(session.file)}, ${analysis.name} · ${resultText(analysis, session)}`;
  const lists = LIST_NAMES.map((list) => [list]);
  const ranges = document ? keyRanges(document, lists) : [rangeOf(startOf(file))];
  return ranges.map((range) => ({ range, command: commandOn(session.file, title, show, analysis.name) }));
}

function keyRanges({ source }: SchemaDocument, paths: Path[]): Range[] {
  return paths.filter((at) => valueAt(source.data, at) !== undefined).map((at) => rangeOf(source.locate(at, true)));
}
