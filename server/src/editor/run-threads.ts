// Runs studies off the server's thread. A study goes back to the thread that holds its solved states.
import { Worker } from "node:worker_threads";
import type { DocumentData } from "../formats/document";
import type { Parsed } from "../model/diagnostic";
import type { AnalysisReport, Report } from "../model/report";
import type { LearnedRules, learnRules } from "../study/learn-rules";
import type { Overlays } from "../study/sources";
import type { Progress } from "./protocol";

/** Each thread's caches are bounded, so this bounds them all. */
const MAX_THREADS = 3;
/** How long a cancelled run has to hand in what it has, before its thread is ended. */
const GRACE_MS = 4000;

export interface RunOrder {
  file: string;
  overlays: Overlays;
  /** Those of the overlays that the server has parsed. */
  documents?: DocumentData[];
  isDraft?: boolean;
  /** With this, the file is not a study to run but a table to learn rules from. */
  learning?: Parameters<typeof learnRules>[2];
}

export type RunEvent =
  | { kind: "start" | "end"; report: Report }
  | { kind: "analysis"; analysis: AnalysisReport }
  | { kind: "progress"; progress: Progress }
  | { kind: "learned"; rules: Parsed<LearnedRules> };

/** Settles when the run is over. Rejects if its thread crashed. */
export type RunStudy = (order: RunOrder, signal: AbortSignal, listen: (event: RunEvent) => void) => Promise<void>;

export class RunThreads {
  /** The study that each idle thread ran last, with the longest idle first. */
  private readonly idle = new Map<Worker, string>();
  private busy = 0;
  private readonly waiting = new Set<() => void>();

  constructor(private readonly script: string) {}

  readonly run: RunStudy = async (order, signal, listen) => {
    while (this.busy >= MAX_THREADS && !signal.aborted) await this.vacancy(signal);
    if (signal.aborted) return;
    const worker = this.take(order.file);
    this.busy++;
    try {
      const isAlive = await attend(worker, order, signal, listen);
      if (isAlive) this.idle.set(worker, order.file);
    } finally {
      this.busy--;
      this.waiting.forEach((wake) => wake());
      this.waiting.clear();
    }
  };

  private vacancy(signal: AbortSignal): Promise<void> {
    return new Promise((wake) => {
      this.waiting.add(wake);
      signal.addEventListener("abort", () => wake());
    });
  }

  private take(file: string): Worker {
    const idle = [...this.idle.keys()];
    const own = idle.findLast((worker) => this.idle.get(worker) === file);
    const worker = own ?? (this.busy + idle.length < MAX_THREADS ? this.spawn() : idle[0]);
    this.idle.delete(worker);
    return worker;
  }

  private spawn(): Worker {
    // The protocol may be on stdout, where a solver's stray line would break it.
    const worker = new Worker(this.script, { stdout: true });
    worker.stdout.on("data", (chunk: Buffer) => process.stderr.write(chunk));
    worker.on("error", (error) => console.error(error));
    worker.on("exit", () => this.idle.delete(worker));
    return worker;
  }
}

/** Sees one run to its end, and says whether the thread can be used again. */
async function attend(
  worker: Worker,
  order: RunOrder,
  signal: AbortSignal,
  listen: (event: RunEvent) => void,
): Promise<boolean> {
  let deadline: NodeJS.Timeout | undefined;
  const cancel = (): void => {
    worker.postMessage("cancel");
    deadline = setTimeout(() => void worker.terminate(), GRACE_MS);
  };
  let settle: (isAlive: boolean) => void;
  let fail: (error: Error) => void;
  const outcome = new Promise<boolean>((resolve, reject) => ([settle, fail] = [resolve, reject]));
  const onError = (error: Error): void => fail(error);
  const onExit = (code: number): void =>
    signal.aborted ? settle(false) : fail(new Error(`Its thread ended with code ${code}.`));
  const onMessage = (event: RunEvent): void => {
    if (event.kind === "end" || event.kind === "learned") settle(true);
    listen(event);
  };

  signal.addEventListener("abort", cancel);
  worker.on("message", onMessage).on("error", onError).on("exit", onExit).postMessage(order);
  try {
    return await outcome;
  } finally {
    clearTimeout(deadline);
    signal.removeEventListener("abort", cancel);
    worker.off("message", onMessage).off("error", onError).off("exit", onExit);
  }
}
