// Shows long runs in the editor's own progress display, from which they can be cancelled.
import path from "node:path";
import type { Connection, WorkDoneProgressServerReporter } from "vscode-languageserver";
import { progressText, stageShare } from "../views/messages";
import type { Session } from "./session";

export class ProgressDisplay {
  private readonly reporters = new Map<Session, Promise<WorkDoneProgressServerReporter>>();

  constructor(private readonly connection: Connection) {}

  async update(session: Session): Promise<void> {
    const { progress } = session;
    // A run that ends before it first tells of its progress is too short to show.
    const reporter = this.reporters.get(session) ?? (progress?.share ? this.begin(session) : undefined);
    if (!reporter) return;
    if (!progress) {
      this.reporters.delete(session);
      return (await reporter).done();
    }
    this.reporters.set(session, reporter);
    (await reporter).report(Math.floor(100 * (stageShare(progress) ?? 0)), progressText(progress));
  }

  private async begin(session: Session): Promise<WorkDoneProgressServerReporter> {
    const reporter = await this.connection.window.createWorkDoneProgress();
    reporter.begin(path.basename(session.file), 0, undefined, true);
    reporter.token.onCancellationRequested(() => session.cancel());
    return reporter;
  }
}
