import { setImmediate } from "node:timers/promises";
import { MessageChannel, type MessagePort, type Worker } from "node:worker_threads";
import { nextChunk, outcomeOf, received, type WorkOrder, type Chunks, type Outcome, type Reply } from "./worker";
import type { Job, Work } from "./job";
import type { Threads } from "./threads";
import { ChunkCounter } from "./chunk-counter";

/** How long a job runs alone before it calls on threads that are already there, and before it starts any. */
const CALL_AFTER_MS = 20;
const START_AFTER_MS = 100;
/** The work that must be left for each thread started, to repay loading its code and warming it up. */
const THREAD_COST_MS = 400;
/** How many chunks each thread may be ahead of the part awaited. It bounds the parts held in memory. */
const LEAD = 16;
/** How long to wait for a reply before asking whether the run has been stopped. */
const WAIT_MS = 100;

export interface PoolOptions {
  /** Absent where there is no script for them. */
  threads?: Threads;
  /** The most threads that compute, the main one included. */
  workers?: number;
}

/** The threads that compute one job: the main one or its stand-in, joined by others once the job has proved long. */
export class WorkerPool<Input, Part> {
  private readonly counter = new ChunkCounter();
  private readonly outcomes = new Map<number, Outcome<Part>>();
  private readonly members = new Map<Worker, MessagePort>();
  private work?: Work<Part>;
  /** The chunk that the main thread is in the middle of. */
  private current?: { chunk: number; steps: Generator<void, Outcome<Part>> };
  private began = Infinity;
  private failure?: Error;
  private wake?: () => void;
  /** Whether the main thread only waits, so that it can stop at any moment. */
  private readonly isWaiting: boolean;

  /** The job's chunks are all below `end`. */
  constructor(
    private readonly job: Job<Input, Part>,
    private readonly input: Input,
    private readonly chunks: Chunks,
    private readonly end: number,
    private readonly options: PoolOptions,
  ) {
    this.isWaiting = options.threads !== undefined && (job.isSlow?.(input) ?? false);
  }

  /**
   * Ask in rising order. `done` is the share of the job that is behind it, or 0 if there is no telling.
   * Undefined if it was told to `stop` while the part was unfinished.
   */
  async part(chunk: number, done: number, stop: () => boolean): Promise<{ part: Part } | undefined> {
    if (this.began === Infinity) {
      if (!this.isWaiting) this.work = await this.job.prepare(this.input);
      this.began = performance.now();
    }
    const { first, step } = this.chunks;
    const horizon = Math.min(this.end, chunk + step * LEAD * (1 + this.members.size));
    this.counter.allow(Math.ceil((horizon - first) / step));

    for (let isFirstTry = true; ; isFirstTry = false) {
      this.recruit(done, (this.end - chunk) / step - 1);
      const outcome = this.outcomes.get(chunk);
      this.outcomes.delete(chunk);
      if (outcome && "error" in outcome) throw received(outcome);
      if (outcome) return outcome;
      if (this.failure) throw this.failure;
      if (!isFirstTry && stop()) return undefined;
      await this.advance(this.work, chunk);
    }
  }

  dismiss(): void {
    this.counter.close();
    for (const port of this.members.values()) port.close();
  }

  /** Works on a chunk if one is free, and otherwise waits for a reply. */
  private async advance(work: Work<Part> | undefined, awaited: number): Promise<void> {
    const chunk = work && (this.current?.chunk ?? nextChunk(this.chunks, () => this.counter.draw()));
    if (!work || chunk === undefined)
      return new Promise((resolve) => setTimeout((this.wake = resolve), WAIT_MS).unref());
    this.current ??= { chunk, steps: outcomeOf(work, chunk) };
    const { done, value } = this.current.steps.next();
    if (done) {
      this.current = undefined;
      // A part that must wait for its turn is copied, in case the job uses its arrays again.
      this.outcomes.set(chunk, chunk === awaited || "error" in value ? value : structuredClone(value));
    }
    // Lets in replies, signals and the caller's other work.
    await setImmediate();
  }

  private recruit(done: number, spareChunks: number): void {
    const { threads, workers = 1 } = this.options;
    const elapsed = performance.now() - this.began;
    if (!threads || (elapsed < CALL_AFTER_MS && !this.isWaiting)) return;
    const remaining = done > 0 ? elapsed * (1 / done - 1) : elapsed;
    const repaid = elapsed < START_AFTER_MS ? 0 : Math.floor(remaining / THREAD_COST_MS);
    const helpers = Math.min(workers - 1, Math.ceil(spareChunks), Math.max(threads.started, repaid));
    const wanted = this.isWaiting ? 1 + Math.max(helpers, 0) : helpers;
    if (wanted <= this.members.size) return;
    for (const worker of threads.first(wanted)) {
      if (!this.members.has(worker)) this.assign(worker);
    }
  }

  private assign(worker: Worker): void {
    const { port1: replies, port2: port } = new MessageChannel();
    this.members.set(worker, replies);
    replies.on("message", (reply: Reply<Part>) => {
      if ("error" in reply) this.failure ??= received(reply);
      else this.outcomes.set(reply.chunk, reply.outcome);
      this.wake?.();
    });
    replies.on("close", () => {
      this.failure ??= new Error("A worker thread stopped, perhaps for lack of memory. Try fewer workers.");
      this.wake?.();
    });
    const { job, input, chunks, counter } = this;
    worker.postMessage({ job: job.name, input, chunks, counter: counter.cells, port } satisfies WorkOrder, [port]);
  }
}
