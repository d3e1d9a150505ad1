// New Study: a first study of one of the user's networks, or a copy of an example with the files that it uses.
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import { SHOW_RESULTS } from "../server/src/editor/protocol";
import { stemOf } from "./files";
import type { Server } from "./server";

const SIMPLEST = "rbts";

const NETWORK_FILES = {
  "MATPOWER, PSS/E, pandapower, PRAS, RTS-GMLC or a case": ["m", "raw", "RAW", "json", "pras", "csv", "yaml", "yml"],
};

interface Choice extends vscode.QuickPickItem {
  start?: () => Promise<void>;
}

const heading = (label: string): Choice => ({ label, kind: vscode.QuickPickItemKind.Separator });

async function exampleChoices(examples: string, server: Server): Promise<Choice[]> {
  const names = (await readdir(examples)).filter((name) => name.endsWith(".study.yaml"));
  const items = await Promise.all(
    names.map(async (name) => {
      const file = path.join(examples, name);
      const detail = /^# (.*)/.exec(await readFile(file, "utf8"))?.[1];
      return { label: stemOf(vscode.Uri.file(file)), detail, start: () => copyExample(file, server) };
    }),
  );
  return items.sort(
    (a, b) => Number(b.label === SIMPLEST) - Number(a.label === SIMPLEST) || a.label.localeCompare(b.label),
  );
}

async function networkChoices(server: Server): Promise<Choice[]> {
  const networks = (await server.request("gridrel/networks", {})).map((uri) => vscode.Uri.parse(uri));
  const inView = vscode.window.activeTextEditor?.document.uri.toString();
  networks.sort((a, b) => Number(String(b) === inView) - Number(String(a) === inView));
  const browse = async (): Promise<void> => {
    const chosen = await vscode.window.showOpenDialog({ title: "Choose a Network", filters: NETWORK_FILES });
    if (chosen?.length) await studyNetwork(chosen[0], server);
  };
  return [
    ...networks.map((uri) => ({ label: vscode.workspace.asRelativePath(uri), start: () => studyNetwork(uri, server) })),
    { label: networks.length ? "Another network file..." : "A network file...", start: browse },
  ];
}

async function studyNetwork(network: vscode.Uri, server: Server): Promise<void> {
  const files = await server.request("gridrel/newStudy", { uri: network.toString() });
  for (const { uri, text } of files) await writeFile(vscode.Uri.parse(uri).fsPath, text, { flag: "wx" });
  const study = vscode.Uri.parse(files[files.length - 1].uri);
  await vscode.window.showTextDocument(study, { preview: false });
  if (vscode.workspace.isTrusted) void vscode.commands.executeCommand(SHOW_RESULTS, study);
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

async function copyExample(example: string, server: Server): Promise<void> {
  const root = await chooseFolder();
  if (!root) return;

  const study = vscode.Uri.file(example);
  const contents = new Map<string, Buffer>();
  for (const uri of await server.request("gridrel/files", { study: study.toString() })) {
    const file = vscode.Uri.parse(uri).fsPath;
    contents.set(path.relative(path.dirname(example), file), await readFile(file));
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

/** `target` is the file whose menu it was chosen from, if any. */
export async function newStudy(target: unknown, extensionUri: vscode.Uri, server: Server): Promise<void> {
  if (target instanceof vscode.Uri) return studyNetwork(target, server);
  const examples = vscode.Uri.joinPath(extensionUri, "examples").fsPath;
  const choices = [
    ...[heading("Your networks"), ...(await networkChoices(server))],
    ...[heading("Examples"), ...(await exampleChoices(examples, server))],
  ];
  const options = { placeHolder: "Start from a network, or from an example", matchOnDetail: true };
  await (await vscode.window.showQuickPick(choices, options))?.start?.();
}
