// A panel beside a rule file that follows its text. The server works out what it draws.
import * as vscode from "vscode";
import type { FromPreview, PreviewChoice, RulePreview } from "../server/src/model/rule-preview";
import { stemOf } from "./files";
import { reportingFailure } from "./report-failure";
import { loadPage } from "./webview-page";

type Previewer = (params: { uri: string; text: string; choice: PreviewChoice }) => Promise<RulePreview>;

const panels = new Map<string, PreviewPanel>();

class PreviewPanel {
  readonly view: vscode.WebviewPanel;
  /** The page sends one as soon as it has loaded. */
  private choice?: PreviewChoice;
  private isBehind = false;
  private isDrawing = false;
  private isClosed = false;

  constructor(
    private readonly uri: vscode.Uri,
    private readonly previewer: Previewer,
    extensionUri: vscode.Uri,
  ) {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    this.view = vscode.window.createWebviewPanel("gridrel.rulePreview", `Preview: ${stemOf(uri)}`, place);
    this.view.iconPath = vscode.Uri.joinPath(extensionUri, "media", "icon.png");
    this.view.webview.onDidReceiveMessage((message: FromPreview) => reportingFailure(() => this.hear(message)));
    const typing = vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document.uri.toString() === uri.toString()) void reportingFailure(() => this.redraw());
    });
    this.view.onDidDispose(() => {
      this.isClosed = true;
      typing.dispose();
      panels.delete(uri.toString());
    });
    loadPage(this.view.webview, extensionUri, "preview.js");
  }

  private async hear(message: FromPreview): Promise<void> {
    if (message.type === "choose") {
      this.choice = message.choice;
      return this.redraw();
    }
    const selection = new vscode.Range(message.line - 1, 0, message.line - 1, 0);
    const editor = vscode.window.visibleTextEditors.find(
      ({ document }) => document.uri.toString() === this.uri.toString(),
    );
    await vscode.window.showTextDocument(this.uri, {
      selection,
      viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
    });
  }

  /** One request at a time: all that changes meanwhile is caught up with by the next. */
  private async redraw(): Promise<void> {
    this.isBehind = true;
    if (this.isDrawing) return;
    this.isDrawing = true;
    try {
      while (this.isBehind && this.choice && !this.isClosed && this.view.visible) {
        this.isBehind = false;
        const text = (await vscode.workspace.openTextDocument(this.uri)).getText();
        const preview = await this.previewer({ uri: this.uri.toString(), text, choice: this.choice });
        if (!this.isClosed) void this.view.webview.postMessage(preview);
      }
    } finally {
      this.isDrawing = false;
    }
  }
}

/** The command Preview Rules. Without a target, it previews the active editor's file. */
export function previewRules(target: unknown, extensionUri: vscode.Uri, previewer: Previewer): void {
  const document = vscode.window.activeTextEditor?.document;
  const uri = target instanceof vscode.Uri ? target : document?.uri;
  const isRules = uri && (/\.(fuzzy|fis|fcl)$/i.test(uri.path) || document?.languageId === "gridrel-fuzzy");
  if (!isRules) throw new Error("Open a .fuzzy, .fis or .fcl file to preview it.");
  const known = panels.get(uri.toString());
  if (known) known.view.reveal(undefined, true);
  else panels.set(uri.toString(), new PreviewPanel(uri, previewer, extensionUri));
}
