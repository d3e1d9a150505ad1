// Copies an example, with the files that it uses, into the workspace.
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import { stemOf } from "./files";
import type { Server } from "./server";

const SIMPLEST = "rbts";

async function chooseExample(examples: string): Promise<string | undefined> {
  const names = (await readdir(examples)).filter((name) => name.endsWith(".study.yaml"));
  const items = await Promise.all(
    names.map(async (name) => {
      const file = path.join(examples, name);
      const detail = /^# (.*)/.exec(await readFile(file, "utf8"))?.[1];
      return { label: stemOf(vscode.Uri.file(file)), detail, file };
    }),
  );
  items.sort((a, b) => Number(b.label === SIMPLEST) - Number(a.label === SIMPLEST) || a.label.localeCompare(b.label));
  return (await vscode.window.showQuickPick(items, { placeHolder: "Start from an example", matchOnDetail: true }))
    ?.file;
}

async function chooseFolder(): Promise<vscode.Uri | undefined> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (folders.length === 1) return folders[0].uri;
  if (folders.length > 1) return (await vscode.window.showWorkspaceFolderPick())?.uri;
  const options = { canSelectFiles: false, canSelectFolders: true, title: "Choose a Folder for the Study" };
  return (await vscode.window.showOpenDialog(options))?.[0];
}

/** Whether the folder has no other content under any of these names. */
async function fits(contents: Map<string, Buffer>, folder: string): Promise<boolean> {
  for (const [name, content] of contents) {
    const file = path.join(folder, name);
    if (existsSync(file) && !content.equals(await readFile(file))) return false;
  }
  return true;
}

export async function newStudy(extensionUri: vscode.Uri, server: Server): Promise<void> {
  const examples = vscode.Uri.joinPath(extensionUri, "examples").fsPath;
  const example = await chooseExample(examples);
  const root = example && (await chooseFolder());
  if (!root) return;

  const study = vscode.Uri.file(example);
  const contents = new Map<string, Buffer>();
  for (const uri of await server.request("gridrel/files", { study: study.toString() })) {
    const file = vscode.Uri.parse(uri).fsPath;
    contents.set(path.relative(examples, file), await readFile(file));
  }
  // Where a name is taken, the example gets a folder of its own.
  let folder = root.fsPath;
  for (let n = 2; !(await fits(contents, folder)); n++) folder = path.join(root.fsPath, `${stemOf(study)}-${n}`);

  for (const [name, content] of contents) {
    const file = path.join(folder, name);
    await mkdir(path.dirname(file), { recursive: true });
    if (!existsSync(file)) await writeFile(file, content, { flag: "wx" });
  }
  await vscode.window.showTextDocument(vscode.Uri.file(path.join(folder, path.basename(example))), { preview: false });
}
