// One run of a loaded study. Each analysis runs once, when it is first asked for, by the caller or by another.
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import path from "node:path";
import { ANALYSES } from "../analyses";
import type { AnalysisLink, Context } from "../analyses/analysis";
import { withLocalOptimum } from "../analyses/parts/local-optimum";
import { inScope } from "../analyses/parts/scope";
import { withUnsolved } from "../analyses/parts/unsolved";
import { besideDc, dcTwinOf } from "../analyses/views/beside-dc";
import { systemOf, type System } from "../engine/system/system";
import { createRunner, type Sharing } from "../engine/parallel/runner";
import { Threads } from "../engine/parallel/threads";
import { diagnose, StudyError, type Diagnostic, type Problem } from "../model/diagnostic";
import type { AnalysisReport, Report } from "../model/report";
import type { AnalysisType, Results } from "../model/results";
import { withAssumptions } from "./assumptions";
import type { LoadedStudy } from "./load-study";
import type { Overlays } from "./sources";
import { verdictsOf } from "./verdicts";

const PREVIEW_INTERVAL_MS = 1000;
const PREVIEW_REST = 20;

const WORKER_SCRIPT = path.join(__dirname, "chunk-worker.js");
// Run from its source, it has no bundle beside it, and works in one thread.
const threads = existsSync(WORKER_SCRIPT) ? new Threads(WORKER_SCRIPT) : undefined;

export interface RunOptions {
  /** The names of the analyses to run. By default, all of them. */
  only?: string[];
  overlays?: Overlays;
  /** The most threads that compute, this one included. By default, one for each core. It never changes a result. */
  workers?: number;
  /** For unsaved edits: weighs the last run's states again where only rates have changed. Last digits may then differ. */
  isDraft?: boolean;
  /** Stops the run. What has been estimated so far is kept, with its honest interval. */
  signal?: AbortSignal;
  /** Hears the report as soon as the study has loaded, with no analyses in it. */
  onStart?: (report: Report) => void;
  /** `share` is of the present stage of that analysis, from 0 to 1. */
  onProgress?: (analysis: string, share: number) => void;
  /** Hears of each analysis as it ends, and of partial results during a long one. */
  onAnalysis?: (report: AnalysisReport) => void;
}

/** @internal */
export class Run {
  readonly system: System;
  private readonly reports = new Map<string, Promise<AnalysisReport | undefined>>();
  private readonly linked = new Map<string, Run>();

  constructor(
    private readonly loaded: LoadedStudy,
    private readonly options: RunOptions & { sharing?: Sharing },
    private readonly diagnostics: Diagnostic[],
  ) {
    this.system = systemOf(loaded.study);
    for (const [target, other] of loaded.linked) {
      this.linked.set(target, new Run(other, { ...options, onAnalysis: undefined }, diagnostics));
    }
  }

  /** Undefined when the analysis fails or is cancelled before it has a result. */
  report(name: string): Promise<AnalysisReport | undefined> {
    const report = this.reports.get(name) ?? this.attempt(name);
    this.reports.set(name, report);
    return report;
  }

  private systemFor(name: string): System {
    const { study } = this.loaded;
    const { network = true } = study.analyses[name];
    return network === true ? this.system : inScope(study, { network });
  }

  private note(name: string, problem: Problem): void {
    const marked = { ...problem, path: ["analyses", name, ...problem.path], onKey: problem.path.length === 0 };
    this.diagnostics.push(diagnose(marked, this.loaded.locate));
  }

  private async attempt(name: string): Promise<AnalysisReport | undefined> {
    const { signal, onAnalysis } = this.options;
    try {
      signal?.throwIfAborted();
      const options = this.loaded.study.analyses[name];
      const result = await ANALYSES[options.type].run(options, this.context(name));
      const report = this.describe(name, options.type, result, signal?.aborted ?? false);
      const twin = dcTwinOf(this.loaded.study, options);
      const inDc = twin && (await this.report(twin));
      if (inDc) report.view = besideDc(report, inDc, this.system);
      onAnalysis?.(report);
      return report;
    } catch (error) {
      if (error instanceof StudyError) this.note(name, { path: error.path, message: error.message });
      else if (!signal?.aborted) throw error;
      return undefined;
    }
  }

  private describe<Type extends AnalysisType>(
    name: string,
    type: Type,
    found: Results[Type],
    partial: boolean,
  ): AnalysisReport<Type> {
    const analysis = ANALYSES[type];
    const options = this.loaded.study.analyses[name];
    const result = options.network === "ac" ? withLocalOptimum(found) : found;
    const system = this.systemFor(name);
    const own = withUnsolved(analysis.view(result, options, system, this.loaded.study), result);
    const view = withAssumptions(own, name, this.loaded, system);
    const verdicts = verdictsOf(analysis.indices?.(result), options.targets);
    return { name, type, result, view, verdicts, seed: options.seed, partial };
  }

  private context(name: string): Context<Results[AnalysisType]> {
    const { signal, workers = availableParallelism(), sharing, onProgress, onAnalysis } = this.options;
    const { type, timeLimit } = this.loaded.study.analyses[name];
    let preview: (() => Results[AnalysisType] | undefined) | undefined;
    let shown = performance.now();
    const show = (): void => {
      if (!preview || !onAnalysis) return;
      const start = performance.now();
      const result = preview();
      if (result) onAnalysis(this.describe(name, type, result, true));
      // A large result is shown less often, so that showing it takes little from the work.
      shown = performance.now() + PREVIEW_REST * (performance.now() - start);
    };
    const progress = (share: number): void => {
      onProgress?.(name, share);
      if (performance.now() - shown >= PREVIEW_INTERVAL_MS) show();
    };
    return {
      study: this.loaded.study,
      system: this.systemFor(name),
      runner: createRunner({
        signal,
        timeLimit,
        threads,
        workers,
        sharing,
        isDraft: this.options.isDraft,
        onProgress: progress,
      }),
      warn: (message, path = []) => this.note(name, { path, message, severity: "warning" }),
      preview: (result, now) => {
        preview = result;
        if (now) show();
      },
      reportOf: (link) => this.reportOf(link),
    };
  }

  private async reportOf({ study, analysis }: AnalysisLink): Promise<AnalysisReport> {
    const report = await (study ? this.linked.get(study) : this)?.report(analysis);
    this.options.signal?.throwIfAborted();
    if (report) return report;
    throw new StudyError(`This needs the result of "${analysis}", which failed. Mend that first.`);
  }
}
