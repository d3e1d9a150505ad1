// One study that has been run: its latest results, how they stand to its files, and the run under way.
import { isError, type Diagnostic } from "../model/diagnostic";
import type { AnalysisReport, Report } from "../model/report";
import type { LoadedStudy } from "../study/load-study";
import { fingerprintOf, type Fingerprint } from "./fingerprint";
import type { Progress } from "./protocol";
import type { RunEvent, RunStudy } from "./run-threads";
import type { Workspace } from "./workspace";

/** The study's files at one moment. */
interface Snapshot {
  /** Differs after any edit, even to a comment. */
  text: string;
  /** Absent while the study has errors. */
  meaning?: Fingerprint;
}

interface Attempt extends Snapshot {
  isDraft: boolean;
  controller: AbortController;
  done: Promise<void>;
  outcome?: Report;
  crash?: string;
}

/** What outlives the server. */
export interface SessionRecord extends Pick<Session, "report" | "baseline"> {
  /** The whole fingerprint of the study from which each of the report's analyses came. */
  origins: (string | undefined)[];
  attempt?: Pick<Attempt, "text" | "meaning" | "isDraft" | "outcome">;
}

export class Session {
  /** The study as it last was without errors. */
  loaded?: LoadedStudy;
  /** The latest result of each analysis, which stays until a newer one replaces it. */
  report?: Report;
  baseline?: Report;
  progress?: Progress;
  revision = 0;
  /** Greatest for the study that the user ran last. */
  recency = 0;

  private inputs = new Set<string>();
  private now: Snapshot = { text: "" };
  private attempt?: Attempt;
  /** The whole fingerprint of the study from which each result came. */
  private readonly origins = new WeakMap<AnalysisReport, string | undefined>();

  constructor(
    readonly file: string,
    private readonly workspace: Workspace,
    private readonly runStudy: RunStudy,
    private readonly onChange: (session: Session) => void,
    private readonly keep: (record: SessionRecord) => void,
  ) {}

  /** Every file that it reads, by the path that it gives and by that under which the editor has it open. */
  get files(): Set<string> {
    return new Set([...this.inputs].flatMap((file) => [file, this.workspace.openAs(file)]));
  }

  restore({ report, baseline, origins, attempt }: SessionRecord): void {
    [this.report, this.baseline] = [report, baseline];
    report?.analyses.forEach((analysis, i) => this.origins.set(analysis, origins[i]));
    this.attempt = attempt && { ...attempt, controller: new AbortController(), done: Promise.resolve() };
    this.revision++;
    this.refresh();
  }

  /** Looks at the files again. */
  refresh(): void {
    const { value, hashes } = this.workspace.study(this.file);
    const text = JSON.stringify([...hashes]);
    if (text === this.now.text) return;
    this.now = { text, meaning: value && fingerprintOf(value) };
    this.loaded = value ?? this.loaded;
    // Loading stops at an error, before it reaches the rest of the files.
    this.inputs = new Set([...hashes.keys(), ...(value ? [] : this.inputs)]);
    this.onChange(this);
  }

  /** How the study differs from what was last sent to run. */
  get change(): "none" | "likelihoods" | "more" {
    const [was, is] = [this.attempt?.meaning, this.now.meaning];
    if (was?.whole === is?.whole) return "none";
    return was?.consequences === is?.consequences ? "likelihoods" : "more";
  }

  isStale(analysis: AnalysisReport): boolean {
    return !this.now.meaning || this.origins.get(analysis) !== this.now.meaning.whole;
  }

  get stale(): boolean {
    return this.report?.analyses.some((analysis) => this.isStale(analysis)) ?? false;
  }

  /** The report of a run that has ended, on the files exactly as they now are. */
  private get outcome(): Report | undefined {
    return this.attempt?.text === this.now.text ? this.attempt.outcome : undefined;
  }

  /** A report that is current, and whose digits the command line would repeat. */
  get finished(): Report | undefined {
    return this.attempt?.isDraft ? undefined : this.outcome;
  }

  /** Includes what only a run can find. Its places hold only for the text that was run. */
  get diagnostics(): Diagnostic[] {
    return this.outcome?.diagnostics ?? [];
  }

  get fault(): string | undefined {
    if (!this.now.meaning) return "The study has errors";
    if (this.attempt?.crash) return `The run crashed: ${this.attempt.crash}`;
    return this.diagnostics.some(isError) ? "An analysis failed" : undefined;
  }

  /** Replaces a run under way, unless that is the very same. A draft may re-weigh the last run's states. */
  run({ isDraft = false } = {}): Promise<void> {
    this.refresh();
    if (!this.now.meaning) return Promise.resolve();
    const previous = this.attempt;
    const isSame = previous?.text === this.now.text && previous.isDraft === isDraft;
    if (isSame && this.progress && !previous.controller.signal.aborted) return previous.done;

    previous?.controller.abort();
    const attempt: Attempt = { ...this.now, isDraft, controller: new AbortController(), done: Promise.resolve() };
    this.attempt = attempt;
    this.progress = { analysis: Object.keys(this.loaded?.study.analyses ?? {})[0], share: 0 };
    attempt.done = this.carryOut(attempt, previous);
    this.onChange(this);
    return attempt.done;
  }

  cancel(): void {
    this.attempt?.controller.abort();
  }

  setBaseline(baseline: Report | undefined): void {
    this.baseline = baseline;
    this.revision++;
    this.save();
    this.onChange(this);
  }

  private save(): void {
    const { report, baseline, attempt: last } = this;
    const attempt = last?.outcome && {
      text: last.text,
      meaning: last.meaning,
      isDraft: last.isDraft,
      outcome: last.outcome,
    };
    this.keep({ report, baseline, attempt, origins: report?.analyses.map((one) => this.origins.get(one)) ?? [] });
  }

  private async carryOut(attempt: Attempt, previous?: Attempt): Promise<void> {
    const overlays = this.workspace.unsaved(this.files);
    const documents = this.workspace.parsed(overlays.keys());
    const order = { file: this.file, overlays, documents, isDraft: attempt.isDraft };
    const update = (apply: () => void): void => {
      if (attempt !== this.attempt) return;
      apply();
      this.onChange(this);
    };
    try {
      // Waiting frees the thread that holds this study's solved states.
      await previous?.done;
      await this.runStudy(order, attempt.controller.signal, (event) => update(() => this.hear(event, attempt)));
    } catch (error) {
      attempt.crash = error instanceof Error ? error.message : String(error);
    }
    update(() => (this.progress = undefined));
    // Drafts come with each keystroke, and are soon made again.
    if (attempt === this.attempt && !attempt.isDraft) this.save();
  }

  private hear(event: RunEvent, attempt: Attempt): void {
    const keep = (frame: Report, fresh: AnalysisReport[]): void => {
      fresh.forEach((analysis) => this.origins.set(analysis, attempt.meaning?.whole));
      const latest = [...fresh, ...(this.report?.analyses ?? [])];
      const names = Object.keys(this.loaded?.study.analyses ?? {});
      this.report = { ...frame, analyses: names.flatMap((name) => latest.find((one) => one.name === name) ?? []) };
      if (event.kind !== "start") this.revision++;
    };
    if (event.kind === "progress") this.progress = event.progress;
    else if (event.kind === "analysis") keep(this.report as Report, [event.analysis]);
    else if ("report" in event) keep(event.report, event.report.analyses);
    if (event.kind === "end") attempt.outcome = event.report;
  }
}
