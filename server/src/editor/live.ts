// Keeps the editor up to date: turns edits and saves into checks and runs, and tells of what comes of them.
import { existsSync } from "node:fs";
import { group } from "d3-array";
import { CodeLensRefreshRequest, type ClientCapabilities, type Connection } from "vscode-languageserver";
import { startOf, type Diagnostic } from "../model/diagnostic";
import { diagnosticFor } from "./capabilities";
import { PublishedDiagnostics } from "./diagnostics";
import { DiskWatch } from "./disk-watch";
import { ProgressDisplay } from "./progress";
import { STATUS, type Settings } from "./protocol";
import type { RunThreads } from "./run-threads";
import type { Session } from "./session";
import { Studies } from "./studies";
import { statusOf } from "./summary";
import { Workspace } from "./workspace";

/** The pause in typing after which files are checked. After a slow check, it is as long as that took. */
const PAUSE_MS = { least: 5, most: 500 };
/** A quicker check is over before the next keystroke, so waiting would save nothing. */
const SLOW_CHECK_MS = 80;

export class Live {
  readonly workspace = new Workspace();
  readonly studies: Studies;
  readonly published: PublishedDiagnostics;
  client: ClientCapabilities = {};
  hasPanel = false;

  private readonly progress: ProgressDisplay;
  private readonly disk = new DiskWatch((file) => void this.changedOnDisk(file));
  private readonly editedFiles = new Set<string>();
  private readonly changedSessions = new Set<Session>();
  private readonly waiting: (() => void)[] = [];
  private pause = PAUSE_MS.least;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly connection: Connection,
    readonly threads: RunThreads,
  ) {
    this.studies = new Studies(this.workspace, threads.run, (session) => this.sessionChanged(session));
    this.published = new PublishedDiagnostics(({ uri, diagnostics }) => {
      void connection.sendDiagnostics({ uri, diagnostics: diagnostics.map((one) => diagnosticFor(this.client, one)) });
    });
    this.progress = new ProgressDisplay(connection);
  }

  /** `text` is undefined when the file is closed. */
  edited(file: string, text: string | undefined): void {
    const isOpening = text !== undefined && !this.workspace.buffers.has(file);
    if (text === undefined) this.workspace.buffers.delete(file);
    else this.workspace.buffers.set(file, text);
    if (isOpening) this.studies.recall(file);
    this.editedFiles.add(file);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.catchUp(), this.pause);
  }

  async saved(file: string): Promise<void> {
    await this.studies.saved(file, await this.settings());
  }

  /** Waits for a pause in typing. Without it, what an editor asks after each keystroke would each cost a parse. */
  async settled(): Promise<void> {
    while (this.editedFiles.size) await new Promise<void>((wake) => this.waiting.push(wake));
  }

  private async catchUp(): Promise<void> {
    const files = [...this.editedFiles];
    this.editedFiles.clear();
    const start = performance.now();
    this.check();
    const took = performance.now() - start;
    this.pause = took < SLOW_CHECK_MS ? PAUSE_MS.least : Math.min(took, PAUSE_MS.most);
    this.waiting.splice(0).forEach((wake) => wake());
    const settings = await this.settings();
    for (const file of files) this.studies.edited(file, settings);
  }

  private async changedOnDisk(file: string): Promise<void> {
    this.check();
    this.studies.changedOnDisk(file, await this.settings());
  }

  private check(): void {
    const { sessions } = this.studies;
    // Any other file is checked as part of a study: alone, a `.m` or a `.csv` may be anything.
    const open = [...this.workspace.buffers.keys()].filter((file) => this.workspace.kind(file));
    const checks = [...new Set([...open, ...sessions.map(({ file }) => file)])].map((file) => this.checkOne(file));
    const faults = [...checks, ...sessions].flatMap(({ diagnostics }) => diagnostics);
    const byFile = [...group(faults, ({ file }) => file)].map(
      ([file, found]) => [this.workspace.openAs(file), found] as const,
    );
    this.published.replace(byFile.flatMap(([file, found]) => found.map((fault) => ({ ...fault, file }))));
    this.disk.watchOnly([...checks, ...sessions].flatMap(({ files }) => [...files]));
  }

  /** A fault in a reader must not silence the checks of other files. */
  private checkOne(file: string): { diagnostics: Diagnostic[]; files: string[] } {
    try {
      const { diagnostics, hashes } = this.workspace.check(file);
      // A study that has been deleted is not at fault.
      const exists = this.workspace.buffers.has(file) || existsSync(file);
      return { diagnostics: exists ? diagnostics : [], files: [...hashes.keys()] };
    } catch (error) {
      console.error(error);
      const message = `Gridrel failed while checking this file: ${String(error)}. The server's log has the details.`;
      return { diagnostics: [{ ...startOf(file), severity: "error", message }], files: [file] };
    }
  }

  /** Changes that come together are told once. */
  private sessionChanged(session: Session): void {
    if (!this.changedSessions.size) setImmediate(() => this.tell());
    this.changedSessions.add(session);
  }

  private tell(): void {
    const sessions = [...this.changedSessions];
    this.changedSessions.clear();
    for (const session of sessions) {
      void this.connection.sendNotification(STATUS, statusOf(session));
      void this.progress.update(session);
    }
    if (this.client.workspace?.codeLens?.refreshSupport) void this.connection.sendRequest(CodeLensRefreshRequest.type);
    // What a run finds joins the diagnostics when it ends, and leaves them when the next begins.
    if (!this.editedFiles.size && sessions.some(({ progress }) => !progress?.share)) this.check();
  }

  /** Asked for each time, so that a change of settings or of trust needs no notice. */
  private async settings(): Promise<Settings> {
    const asked = this.client.workspace?.configuration && this.connection.workspace.getConfiguration("gridrel");
    const { runOnSave = true, runOnEdit = true } = ((await asked) || {}) as Partial<Settings>;
    return { runOnSave, runOnEdit };
  }
}
