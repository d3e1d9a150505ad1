import * as vscode from "vscode";
import { COMMANDS, SHOW_RESULTS } from "../server/src/editor/protocol";
import { chooseStudy, type Target } from "./choose-study";
import { exportResults } from "./export-results";
import { importFile, learnRules } from "./new-files";
import { newStudy } from "./new-study";
import { reportingFailure } from "./report-failure";
import { RESULTS_VIEW, ResultsPanels } from "./results-panel";
import { previewRules } from "./rule-preview";
import { kindOfDocument, Server } from "./server";
import { createStatusBar } from "./status-bar";

type Command = (target: Target, analysis?: unknown) => unknown;

let running: Server | undefined;

function commandsOf(
  { extensionUri }: vscode.ExtensionContext,
  server: Server,
  panels: ResultsPanels,
): [string, Command][] {
  const onStudy =
    (act: (study: string, analysis?: string) => Promise<void>): Command =>
    async (target, analysis) => {
      const study = await chooseStudy(target ?? panels.activeStudy, server);
      if (study) await act(study, typeof analysis === "string" ? analysis : undefined);
    };
  return [
    ["gridrel.newStudy", (target) => newStudy(target, extensionUri, server)],
    [COMMANDS.run, onStudy((study) => server.execute(COMMANDS.run, study))],
    [COMMANDS.cancel, (target) => server.execute(COMMANDS.cancel, target?.toString())],
    [SHOW_RESULTS, onStudy((study, analysis) => panels.show(study, analysis))],
    ["gridrel.exportResults", onStudy((study) => exportResults(study, server))],
    [COMMANDS.pinBaseline, onStudy((study) => server.execute(COMMANDS.pinBaseline, study))],
    [COMMANDS.clearBaseline, onStudy((study) => server.execute(COMMANDS.clearBaseline, study))],
    ["gridrel.importFile", (target) => importFile(target, server)],
    ["gridrel.learnRules", (target) => learnRules(target, server)],
    [
      "gridrel.previewRules",
      (target) => previewRules(target, extensionUri, (params) => server.request("gridrel/previewRules", params)),
    ],
  ];
}

/** The keys that the manifest's `when` clauses use. */
function updateContext({ statuses }: Server): void {
  const all = [...statuses.values()];
  const keys = {
    "gridrel.running": all.some(({ progress }) => progress),
    "gridrel.hasBaseline": all.some(({ hasBaseline }) => hasBaseline),
  };
  for (const [key, value] of Object.entries(keys)) void vscode.commands.executeCommand("setContext", key, value);
}

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  const panels = new ResultsPanels(server, context);
  let started: Promise<void> | undefined;
  // Any YAML or JSON file activates the extension, but only Gridrel's own start the server.
  const notice = (document: vscode.TextDocument): void => {
    const kind = kindOfDocument(document);
    if (kind) started ??= reportingFailure(() => server.start());
    if (document === vscode.window.activeTextEditor?.document) {
      void vscode.commands.executeCommand("setContext", "gridrel.kind", kind ?? "");
    }
  };
  context.subscriptions.push(
    vscode.workspace.onDidOpenTextDocument(notice),
    vscode.workspace.onDidChangeTextDocument(({ document }) => notice(document)),
    vscode.window.onDidChangeActiveTextEditor((editor) => editor && notice(editor.document)),
    vscode.window.registerWebviewPanelSerializer(RESULTS_VIEW, panels),
    server.onStatus(() => updateContext(server)),
    createStatusBar(server, panels),
    ...commandsOf(context, server, panels).map(([id, command]) =>
      vscode.commands.registerCommand(id, (...args: Parameters<Command>) => reportingFailure(() => command(...args))),
    ),
  );
  vscode.workspace.textDocuments.forEach(notice);
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}
