import { setImmediate } from "node:timers/promises";
import type { Runner } from "./job";

export interface RunnerOptions {
  signal?: AbortSignal;
  /** Seconds, after which `converge` stops. */
  timeLimit?: number;
  /** Hears the share of the present job that is done. */
  onProgress?: (share: number) => void;
}

export function createRunner({ signal, timeLimit = Infinity, onProgress }: RunnerOptions = {}): Runner {
  const deadline = performance.now() + 1000 * timeLimit;
  return {
    async each(job, input, chunks, take) {
      const work = await job.prepare(input);
      for (let chunk = 0; chunk < chunks; chunk++) {
        signal?.throwIfAborted();
        take(work(chunk));
        onProgress?.((chunk + 1) / chunks);
        await setImmediate();
      }
    },
    async converge(job, input, tally, maxChunks) {
      const work = await job.prepare(input);
      for (let chunk = 0; chunk < maxChunks; chunk++) {
        tally.add(work(chunk));
        const shortfall = tally.shortfall();
        if (shortfall <= 1) return true;
        onProgress?.(1 / shortfall);
        await setImmediate();
        if (signal?.aborted || performance.now() > deadline) break;
      }
      return false;
    },
  };
}
