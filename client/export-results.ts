import path from "node:path";
import * as vscode from "vscode";
import { isSameFile } from "../server/src/study/file-identity";
import type { FileFormat } from "../server/src/views/render";
import { askWhereToSave, beside, save, stemOf } from "./files";
import type { Server } from "./server";

const CHOICES: Record<FileFormat, vscode.QuickPickItem & { ending: string }> = {
  html: { label: "HTML", ending: "html", description: "One self-contained report, with tables and charts" },
  xlsx: { label: "Excel", ending: "xlsx", description: "A workbook with a sheet for each table" },
  csv: { label: "CSV", ending: "csv", description: "Every figure in one long table" },
  json: { label: "JSON", ending: "json", description: "Every figure in full, for a script" },
  text: { label: "Text", ending: "txt", description: "What the command line prints" },
};

export async function exportResults(study: string, server: Server): Promise<void> {
  const items = Object.entries(CHOICES).map(([format, choice]) => ({ ...choice, format: format as FileFormat }));
  const choice = await vscode.window.showQuickPick(items, { placeHolder: "Export the results as" });
  if (!choice) return;
  const uri = vscode.Uri.parse(study);
  const target = await askWhereToSave(beside(uri, `${stemOf(uri)}.results.${choice.ending}`), "Export Results");
  if (!target) return;

  const name = path.basename(target.fsPath);
  const inputs = await server.request("gridrel/files", { study });
  const isInput = (uri: vscode.Uri): boolean =>
    inputs.some((input) => isSameFile(vscode.Uri.parse(input).fsPath, uri.fsPath));
  if (isInput(target)) throw new Error(`The study reads ${name}. Export to another file.`);
  const content = await server.request("gridrel/export", { study, format: choice.format });
  await save(target, choice.format === "xlsx" ? Buffer.from(content, "base64") : content);
  const isUnsaved = vscode.workspace.textDocuments.some(({ uri, isDirty }) => isDirty && isInput(uri));
  const caveat = isUnsaved ? " It rests on unsaved edits: save them, or it cannot be repeated." : "";
  void vscode.window.showInformationMessage(`Exported ${name}.${caveat}`, "Open").then((open) => {
    if (!open) return;
    // A program on this machine cannot reach a file on a remote one.
    if (["html", "xlsx"].includes(choice.format) && !vscode.env.remoteName) void vscode.env.openExternal(target);
    else if (choice.format === "xlsx") void vscode.commands.executeCommand("revealInExplorer", target);
    else void vscode.window.showTextDocument(target);
  });
}
