import * as vscode from "vscode";
import type { Server } from "./server";

/** A lens gives a command a URI as text, a menu gives it a `Uri`, and the palette gives it nothing. */
export type Target = string | vscode.Uri | undefined;

/** The study that a command is meant for. It asks only when the file in view does not settle that. */
export async function chooseStudy(target: Target, server: Server): Promise<string | undefined> {
  const uri = target ?? vscode.window.activeTextEditor?.document.uri;
  let studies = uri?.toString().startsWith("file:")
    ? await server.request("gridrel/studies", { uri: String(uri) })
    : [];
  if (!studies.length) studies = (await server.request("gridrel/studies", {})).sort();
  if (studies.length === 1) return studies[0];
  if (!studies.length) {
    void vscode.window
      .showInformationMessage("There is no study in this workspace yet.", "New Study")
      .then((choice) => choice && vscode.commands.executeCommand("gridrel.newStudy"));
    return undefined;
  }
  const items = studies.map((study) => ({ label: vscode.workspace.asRelativePath(vscode.Uri.parse(study)), study }));
  return (await vscode.window.showQuickPick(items, { placeHolder: "Choose a study" }))?.study;
}
