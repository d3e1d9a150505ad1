// Answers the commands, and the requests of the extension's panel.
import path from "node:path";
import type { Connection, WorkspaceEdit } from "vscode-languageserver";
import { valueAt } from "../formats/schema/validate";
import { isError } from "../model/diagnostic";
import type { Report } from "../model/report";
import type { DiagramFrame } from "../model/view";
import { compared } from "../views/comparison";
import { renderFile } from "../views/render";
import { APPLY_FIX } from "./capabilities";
import { locateLink } from "./definition";
import type { Live } from "./live";
import { fileOf, uriOf } from "./locations";
import { COMMANDS, type Params } from "./protocol";
import { answer, refuse } from "./requests";

/** The results of a study's files as they now are, from a new run if need be. */
async function currentReport(study: string, { studies }: Live): Promise<Report> {
  studies.session(study)?.refresh();
  if (!studies.session(study)?.finished) await studies.run(study);
  const session = studies.session(study);
  const report = session?.finished;
  if (report?.analyses.length && !report.diagnostics.some(isError)) return report;
  return refuse(`${path.basename(study)} has no current results. ${session?.fault ?? "Its run was stopped"}.`);
}

async function run(study: string, { studies }: Live): Promise<void> {
  await studies.run(study);
  const fault = studies.session(study)?.fault;
  if (fault) refuse(`${path.basename(study)} did not run to its end. ${fault}.`);
}

async function pinBaseline(study: string, live: Live): Promise<void> {
  const report = await currentReport(study, live);
  live.studies.session(study)?.setBaseline(report);
}

/** Runs the study with a `state` analysis in place of its own. */
async function solve(
  { study: uri, out, analysis = "" }: Params<"gridrel/solve">,
  { workspace, threads }: Live,
): Promise<DiagramFrame | null> {
  const study = fileOf(uri);
  const data = workspace.document(study)?.source.data as object | undefined;
  const isAc = valueAt(data, ["analyses", analysis, "network"]) === "ac";
  const text = JSON.stringify({ ...data, analyses: { chosen: { type: "state", out, network: isAc ? "ac" : "dc" } } });
  const overlays = new Map([...workspace.buffers, [study, text]]);
  let frame: DiagramFrame | undefined;
  await threads.run({ file: study, overlays }, new AbortController().signal, (event) => {
    if (event.kind !== "analysis") return;
    frame = event.analysis.view.sections.find((section) => section.kind === "diagram")?.frames[0];
  });
  // An AC analysis also lists the sets that only DC finds, so say which model answered.
  return frame ? { ...frame, label: isAc ? `${frame.label}, in AC` : frame.label } : null;
}

export function serveResults(connection: Connection, live: Live): void {
  const { workspace, studies } = live;
  answer(connection, "gridrel/studies", ({ uri }) =>
    (uri ? studies.using(fileOf(uri)) : workspace.studies()).map(uriOf),
  );
  answer(connection, "gridrel/files", ({ study }) => [...workspace.study(fileOf(study)).hashes.keys()].map(uriOf));
  answer(connection, "gridrel/results", ({ study }) => {
    studies.recall(fileOf(study));
    const { report, baseline, stale = false, progress } = studies.session(fileOf(study)) ?? {};
    return { report, baseline, stale, progress };
  });
  answer(connection, "gridrel/locate", ({ study, link }) => locateLink(fileOf(study), link, workspace) ?? null);
  answer(connection, "gridrel/solve", (params) => solve(params, live));
  answer(connection, "gridrel/export", async ({ study, format }) => {
    const report = compared(await currentReport(fileOf(study), live), studies.session(fileOf(study))?.baseline);
    const content = await renderFile(report, format);
    return typeof content === "string" ? content : content.toString("base64");
  });

  const actions = new Map<string, (study: string) => unknown>([
    [COMMANDS.run, (study) => run(study, live)],
    [COMMANDS.cancel, (study) => studies.session(study)?.cancel()],
    [COMMANDS.pinBaseline, (study) => pinBaseline(study, live)],
    [COMMANDS.clearBaseline, (study) => studies.session(study)?.setBaseline(undefined)],
  ]);
  connection.onExecuteCommand(async ({ command, arguments: given = [] }) => {
    if (command === APPLY_FIX) return connection.workspace.applyEdit(given[0] as WorkspaceEdit);
    const uri: unknown = given[0];
    const act = actions.get(command) ?? refuse(`There is no command "${command}".`);
    if (typeof uri === "string") studies.recall(fileOf(uri));
    const study = typeof uri === "string" ? studies.using(fileOf(uri)).at(0) : undefined;
    if (study) await act(study);
    else if (command === COMMANDS.cancel && !uri) studies.sessions.forEach((session) => session.cancel());
    else refuse("Give the URI of a study, or of a file that one uses.");
    return null;
  });
}
