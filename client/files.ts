import path from "node:path";
import * as vscode from "vscode";
import writeFileAtomic from "write-file-atomic";

/** A file's name without its folder, or an ending such as `.csv` or `.study.yaml`. */
export function stemOf(uri: vscode.Uri): string {
  return path.basename(uri.fsPath).replace(/(\.(study|case))?\.\w+$/, "");
}

export function beside(uri: vscode.Uri, name: string): vscode.Uri {
  return vscode.Uri.joinPath(uri, "..", name);
}

/** The dialog asks before it lets a file be replaced. */
export function askWhereToSave(suggestion: vscode.Uri, title: string): Thenable<vscode.Uri | undefined> {
  return vscode.window.showSaveDialog({ defaultUri: suggestion, title });
}

/** Writes the whole content or nothing. */
export async function save(uri: vscode.Uri, content: string | Buffer): Promise<void> {
  if (uri.scheme === "file") await writeFileAtomic(uri.fsPath, content);
  else await vscode.workspace.fs.writeFile(uri, Buffer.from(content));
}
