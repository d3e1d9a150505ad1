import * as vscode from "vscode";
import { SHOW_RESULTS, type StudyStatus } from "../server/src/editor/protocol";
import { stemOf } from "./files";
import type { ResultsPanels } from "./results-panel";
import { kindOfDocument, type Server } from "./server";

function labelOf({ summaries, progress, stale, fault }: StudyStatus): string {
  const headline =
    summaries.find(({ figures }) => figures.length > 0)?.figures[0].replaceAll("$(", "\\$(") ?? "Gridrel";
  if (progress) return `$(sync~spin) ${headline}`;
  return `${fault ? "$(warning)" : stale ? "$(history)" : "$(pulse)"} ${headline}${stale ? " (stale)" : ""}`;
}

/** Plain text, as it holds names from files. */
function tooltipOf({ study, summaries, fault }: StudyStatus): string {
  const lines = summaries.map(({ analysis, figures }) => `${analysis}: ${figures.join(", ")}`);
  return [`Show the results of ${stemOf(vscode.Uri.parse(study))}`, ...(fault ? [fault] : []), ...lines].join("\n");
}

/** Shows the first figure of the study in view. */
export function createStatusBar(server: Server, panels: ResultsPanels): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("gridrel.status", vscode.StatusBarAlignment.Right, 200);
  item.name = "Gridrel";

  const update = (): void => {
    const document = vscode.window.activeTextEditor?.document;
    const uri = panels.activeStudy ? vscode.Uri.parse(panels.activeStudy) : document?.uri;
    const status = uri && server.statusFor(uri);
    const isStudy = document && kindOfDocument(document) === "study";
    if (!status && !isStudy) return item.hide();
    item.text = status ? labelOf(status) : "$(pulse) Gridrel";
    item.tooltip = status ? tooltipOf(status) : "Run this study and show its results";
    item.command = { title: "Show Results", command: SHOW_RESULTS, arguments: [status?.study] };
    item.show();
  };
  update();
  const causes = [server.onStatus, vscode.window.onDidChangeActiveTextEditor, panels.onDidChangeActive];
  return vscode.Disposable.from(item, ...causes.map((onChange) => onChange(update)));
}
