// The commands that make one of Gridrel's files from another: Import File and Learn Rules.
import path from "node:path";
import * as vscode from "vscode";
import type { NewFile } from "../server/src/editor/protocol";
import type { LearningMethod } from "../server/src/model/rules";
import { askWhereToSave, beside, save } from "./files";
import { asText } from "./report-failure";
import type { Server } from "./server";

const IMPORTED = {
  "MATPOWER, PSS/E, pandapower, PRAS, RTS-GMLC, FIS or FCL": ["m", "raw", "RAW", "json", "pras", "csv", "fis", "fcl"],
};

const METHODS: Record<LearningMethod, vscode.QuickPickItem> = {
  subtractive: { label: "Subtractive clustering", description: "A rule for each cluster in the data" },
  "c-means": { label: "Fuzzy c-means", description: "Clusters whose centres are refined" },
  anfis: { label: "ANFIS", description: "Tunes the terms too: the closest fit, and the slowest" },
};

/** The file that a menu was opened on, or else one from a dialog that starts at the file in view. */
async function chooseSource(target: unknown, options: vscode.OpenDialogOptions): Promise<vscode.Uri | undefined> {
  if (target instanceof vscode.Uri) return target;
  const inView = vscode.window.activeTextEditor?.document.uri;
  const defaultUri = inView?.scheme === "file" ? inView : vscode.workspace.workspaceFolders?.at(0)?.uri;
  return (await vscode.window.showOpenDialog({ ...options, defaultUri }))?.[0];
}

async function keep({ name, text, summary, warnings }: NewFile, source: vscode.Uri): Promise<void> {
  const target = await askWhereToSave(beside(source, name), "Save As");
  if (!target) return;
  if (target.fsPath === source.fsPath)
    throw new Error(`${path.basename(source.fsPath)} is the source. Choose another name.`);
  await save(target, text);
  await vscode.window.showTextDocument(target, { preview: false });
  const more = warnings.length > 1 ? `(and ${warnings.length - 1} more)` : "";
  if (warnings.length) void vscode.window.showWarningMessage(asText([summary, warnings[0], more].join(" ").trim()));
  else if (summary) void vscode.window.showInformationMessage(asText(summary));
}

export async function importFile(target: unknown, server: Server): Promise<void> {
  const source = await chooseSource(target, { title: "Import File", openLabel: "Import", filters: IMPORTED });
  if (source) await keep(await server.request("gridrel/convert", { uri: source.toString() }), source);
}

export async function learnRules(target: unknown, server: Server): Promise<void> {
  const source = await chooseSource(target, {
    title: "Learn Rules",
    filters: { Observations: ["csv", "CSV", "xlsx"] },
  });
  if (!source) return;
  const items = Object.entries(METHODS).map(([method, item]) => ({ ...item, method: method as LearningMethod }));
  const choice = await vscode.window.showQuickPick(items, { placeHolder: "Learn the rules by" });
  if (!choice) return;
  const column = await vscode.window.showInputBox({
    prompt: "The column to predict. The other columns of numbers are the inputs.",
    placeHolder: "The last column of numbers",
  });
  if (column === undefined) return;

  const params = { uri: source.toString(), method: choice.method, target: column.trim() || undefined };
  const progress = { location: vscode.ProgressLocation.Notification, title: "Learning rules", cancellable: true };
  const learned = await vscode.window.withProgress(progress, (_, token) =>
    Promise.race([
      server.request("gridrel/learnRules", params, token),
      new Promise<undefined>((cancel) => token.onCancellationRequested(() => cancel(undefined))),
    ]),
  );
  if (learned) await keep(learned, source);
}
