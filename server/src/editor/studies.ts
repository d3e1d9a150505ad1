// Decides which studies run, and when.
import { pathIn } from "../study/file-identity";
import type { Settings } from "./protocol";
import type { RunStudy } from "./run-threads";
import type { SavedResults } from "./saved-results";
import { Session, type SessionRecord } from "./session";
import type { Workspace } from "./workspace";

export class Studies {
  /** Absent where the editor gives no place to keep results. */
  store?: SavedResults;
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
    return this.sessions.filter(({ files }) => pathIn(files, file));
  }

  /** The studies that a file is, or is part of. Those that have run or are open hide all others. */
  using(file: string): string[] {
    if (this.workspace.kind(file) === "study") return [file];
    const inUse = this.inUse(file);
    return inUse.length ? inUse : this.workspace.studiesNaming(file);
  }

  /** Takes up again the results that an earlier server kept of the studies that a file is, or is part of. */
  recall(file: string): void {
    const { store } = this;
    if (store?.isUsed)
      this.using(file)
        .filter((study) => store.has(study))
        .forEach((study) => this.track(study));
  }

  /** Runs a study because the user asked, which also makes it the latest. */
  run(study: string): Promise<void> {
    const session = this.track(study);
    session.recency = ++this.runsAskedFor;
    return session.run();
  }

  async saved(file: string, { runOnSave }: Settings): Promise<void> {
    if (!runOnSave) return;
    const isStudy = this.workspace.kind(file) === "study";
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
      (study) => this.workspace.kind(study) === "study" && pathIn(this.workspace.study(study).hashes, file),
    );
    return [...new Set([...this.sessionsUsing(file).map((session) => session.file), ...open])];
  }

  private track(study: string): Session {
    const known = this.byFile.get(study);
    if (known) return known;
    const keep = (record: SessionRecord): void => this.store?.write(study, record);
    const session = new Session(study, this.workspace, this.runStudy, this.onChange, keep);
    this.byFile.set(study, session);
    const record = this.store?.read(study);
    if (record) session.restore(record);
    return session;
  }
}
