// One panel for each study. It draws what the server holds, and passes the user's wishes back.
import path from "node:path";
import * as vscode from "vscode";
import { COMMANDS, type StudyStatus } from "../server/src/editor/protocol";
import type { Link } from "../server/src/model/view";
import type { FromWebview, ToWebview } from "../server/src/views/messages";
import { exportResults } from "./export-results";
import { askWhereToSave, beside, save, stemOf } from "./files";
import { reportingFailure } from "./report-failure";
import type { Server } from "./server";
import { loadPage } from "./webview-page";

export const RESULTS_VIEW = "gridrel.results";
/** The key under which the workspace remembers the studies that have a panel. */
const OPEN_PANELS = "resultsPanels";
const MAX_REMEMBERED = 50;

const titleOf = (study: string): string => `Results: ${stemOf(vscode.Uri.parse(study))}`;

class ResultsPanel {
  private isReady = false;
  private isClosed = false;
  private shownRevision?: number;
  /** The analysis to select once there is a page with a report on it. */
  private wanted?: string;
  /** Updates go in turn, so that an old report never arrives after a newer one. */
  private updates = Promise.resolve();

  constructor(
    private readonly study: string,
    private readonly server: Server,
    extensionUri: vscode.Uri,
    readonly view: vscode.WebviewPanel,
  ) {
    this.view.iconPath = vscode.Uri.joinPath(extensionUri, "media", "icon.png");
    this.view.webview.onDidReceiveMessage((message: FromWebview) => reportingFailure(() => this.hear(message)));
    this.view.onDidChangeViewState(() => this.update());
    this.view.onDidDispose(() => (this.isClosed = true));
    loadPage(this.view.webview, extensionUri, "results.js");
  }

  select(analysis: string | undefined): void {
    this.wanted = analysis;
    this.update();
  }

  update(): void {
    this.updates = this.updates.then(() => reportingFailure(() => this.bringUpToDate()));
  }

  private async bringUpToDate(): Promise<void> {
    if (this.isClosed || !this.isReady || !this.view.visible) return;
    const { revision = 0, stale = false, progress }: Partial<StudyStatus> = this.server.statuses.get(this.study) ?? {};
    if (revision === this.shownRevision) this.post({ type: "status", stale, progress });
    else this.post({ type: "show", ...(await this.server.request("gridrel/results", { study: this.study })) });
    this.shownRevision = revision;
    if (this.wanted !== undefined) this.post({ type: "select", analysis: this.wanted });
    this.wanted = undefined;
  }

  private post(message: ToWebview): void {
    if (!this.isClosed) void this.view.webview.postMessage(message);
  }

  private async hear(message: FromWebview): Promise<void> {
    const { study, server } = this;
    switch (message.type) {
      case "ready":
        this.isReady = true;
        this.shownRevision = undefined;
        return this.update();
      case "reveal":
        return this.reveal(message.link);
      case "solve": {
        const { out, analysis } = message;
        const frame = await server.request("gridrel/solve", { study, out, analysis }).catch(() => null);
        return this.post({ type: "solved", out, frame: frame ?? undefined });
      }
      case "saveChart": {
        const target = await askWhereToSave(beside(vscode.Uri.parse(study), path.basename(message.name)), "Save Chart");
        return target && save(target, message.svg);
      }
      case "export":
        return exportResults(study, server);
      default:
        return server.execute(COMMANDS[message.type], study);
    }
  }

  private async reveal(link: Link): Promise<void> {
    const found = await this.server.request("gridrel/locate", { study: this.study, link });
    if (!found) throw new Error(`"${link.id}" is not defined in the study as it now is.`);
    const { start, end } = found.range;
    const selection = new vscode.Range(start.line, start.character, end.line, end.character);
    // The file opens beside the panel, never on top of it.
    const editors = vscode.window.visibleTextEditors;
    const editor = editors.find(({ document }) => document.uri.toString() === found.uri) ?? editors.at(0);
    const other = this.view.viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
    const viewColumn = editor?.viewColumn ?? other;
    await vscode.window.showTextDocument(vscode.Uri.parse(found.uri), { selection, viewColumn });
  }
}

export class ResultsPanels implements vscode.WebviewPanelSerializer {
  private readonly openBefore: string[];
  private readonly byStudy = new Map<string, ResultsPanel>();
  private readonly emitter = new vscode.EventEmitter<void>();
  readonly onDidChangeActive = this.emitter.event;

  constructor(
    private readonly server: Server,
    private readonly context: vscode.ExtensionContext,
  ) {
    this.openBefore = context.workspaceState.get(OPEN_PANELS, []);
    server.onStatus(({ study }) => this.byStudy.get(study)?.update());
  }

  /** The study whose panel has the focus. */
  get activeStudy(): string | undefined {
    return [...this.byStudy].find(([, panel]) => panel.view.active)?.[0];
  }

  /** Runs the study too, if it has never run. */
  async show(study: string, analysis?: string): Promise<void> {
    const known = this.byStudy.get(study);
    known?.view.reveal(undefined, true);
    (known ?? this.open(study)).select(analysis);
    const hasRun = this.server.statuses.get(study)?.summaries.length;
    const { report, progress } = hasRun ? {} : await this.server.request("gridrel/results", { study });
    if (!hasRun && !report?.analyses.length && !progress) await this.server.execute(COMMANDS.run, study);
  }

  /** After a reload, VS Code hands back each panel, which tells its study by its title. */
  async deserializeWebviewPanel(view: vscode.WebviewPanel): Promise<void> {
    const study = this.openBefore.find((one) => titleOf(one) === view.title && !this.byStudy.has(one));
    if (!study) return void view.dispose();
    this.adopt(study, view);
    await this.server.start();
  }

  private open(study: string): ResultsPanel {
    const viewColumn = [...this.byStudy.values()].at(0)?.view.viewColumn ?? vscode.ViewColumn.Beside;
    // With the focus, the panel would be covered by the next file that is opened.
    const place = { viewColumn, preserveFocus: true };
    // Keeping the page keeps its filters, its sorting and the diagram's layout.
    const options = { retainContextWhenHidden: true };
    return this.adopt(study, vscode.window.createWebviewPanel(RESULTS_VIEW, titleOf(study), place, options));
  }

  private adopt(study: string, view: vscode.WebviewPanel): ResultsPanel {
    const panel = new ResultsPanel(study, this.server, this.context.extensionUri, view);
    this.byStudy.set(study, panel);
    // A panel behind another tab is handed back only when it is shown, so earlier ones stay on the list.
    const remembered = new Set([...this.byStudy.keys(), ...this.openBefore]);
    void this.context.workspaceState.update(OPEN_PANELS, [...remembered].slice(0, MAX_REMEMBERED));
    view.onDidChangeViewState(() => this.emitter.fire());
    view.onDidDispose(() => {
      this.byStudy.delete(study);
      this.emitter.fire();
    });
    this.emitter.fire();
    return panel;
  }
}
