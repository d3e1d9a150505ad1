// Decides which studies run, and when.
import { kindOf } from "../study/file-kind";
import type { Settings } from "./protocol";
import type { RunStudy } from "./run-threads";
import { Session } from "./session";
import type { Workspace } from "./workspace";

export class Studies {
  private readonly byFile = new Map<string, Session>();
  private runsAskedFor = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly runStudy: RunStudy,
    private readonly onChange: (session: Session) => void,
  ) {}

  /** The latest first. */
  get sessions(): Session[] {
    return [...this.byFile.values()].sort((a, b) => b.recency - a.recency);
  }

  session(study: string): Session | undefined {
    return this.byFile.get(study);
  }

  sessionsUsing(file: string): Session[] {
    return this.sessions.filter(({ files }) => files.has(file));
  }

  /** The studies that a file is, or is part of. Those that have run or are open hide all others. */
  using(file: string): string[] {
    if (kindOf(file) === "study") return [file];
    const inUse = this.inUse(file);
    return inUse.length ? inUse : this.workspace.studiesNaming(file);
  }

  /** Runs a study because the user asked, which also makes it the latest. */
  run(study: string): Promise<void> {
    const session = this.track(study);
    session.recency = ++this.runsAskedFor;
    return session.run();
  }

  async saved(file: string, { runOnSave }: Settings): Promise<void> {
    if (!runOnSave) return;
    const isStudy = kindOf(file) === "study";
    const others = isStudy ? this.inUse(file).filter((study) => study !== file) : this.using(file);
    await Promise.all([isStudy && this.run(file), ...others.map((study) => this.track(study).run())]);
  }

  /** Another program wrote the file, or the editor did without saying so. */
  changedOnDisk(file: string, { runOnSave }: Settings): void {
    for (const session of this.sessionsUsing(file)) {
      session.refresh();
      if (runOnSave && session.change !== "none") void session.run();
    }
  }

  edited(file: string, { runOnEdit }: Settings): void {
    this.sessionsUsing(file).forEach((session, place) => {
      session.refresh();
      // Studies that are out of sight would only slow down the one in view.
      const isWatched = place === 0 || this.workspace.buffers.has(session.file);
      if (runOnEdit && isWatched && session.change === "likelihoods") void session.run({ isDraft: true });
    });
  }

  private inUse(file: string): string[] {
    const open = [...this.workspace.buffers.keys()].filter(
      (study) => kindOf(study) === "study" && this.workspace.study(study).hashes.has(file),
    );
    return [...new Set([...this.sessionsUsing(file).map((session) => session.file), ...open])];
  }

  private track(study: string): Session {
    const session = this.byFile.get(study) ?? new Session(study, this.workspace, this.runStudy, this.onChange);
    this.byFile.set(study, session);
    return session;
  }
}
