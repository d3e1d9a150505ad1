// Parts are always taken in chunk order, so a result does not depend on which thread or shard computed them.
import { StoppingRule } from "../estimation/stopping-rule";
import { WorkerPool, type PoolOptions } from "./worker-pool";
import type { Each, Job, Runner } from "./job";
import { keyOf, pack, pageOf, unpack, type Ledger } from "./ledger";

/** A shard does this much more than its own estimate of its share, so that the merge seldom has to add any. */
const SHARD_MARGIN = 1.05;

/** `index` counts from 1. */
export interface Shard {
  index: number;
  count: number;
}

/** A shard writes its parts in the ledger, and its own results mean nothing. Without one, the ledger is read. */
export interface Sharing {
  ledger: Ledger;
  shard?: Shard;
}

export interface RunnerOptions extends PoolOptions {
  signal?: AbortSignal;
  /** Seconds, after which the run is stopped. */
  timeLimit?: number;
  /** Hears the share of the present job that is done. */
  onProgress?: (share: number) => void;
  sharing?: Sharing;
  isDraft?: boolean;
}

const WHOLE: Shard = { index: 1, count: 1 };

export function createRunner(options: RunnerOptions = {}): Runner {
  const { signal, timeLimit = Infinity, onProgress, sharing } = options;
  const deadline = performance.now() + 1000 * timeLimit;
  const shard = sharing?.shard ?? WHOLE;

  /** Hands `take` the parts of a share of the chunks below `end`, until it says that all is done, or `stop` does. */
  async function walk<Input, Part>(
    job: Job<Input, Part>,
    input: Input,
    end: number,
    { index, count }: Shard,
    stop: () => boolean,
    take: (part: Part, chunk: number) => number,
  ): Promise<void> {
    const page = sharing && pageOf(sharing.ledger, keyOf(job.name, input));
    // With more shards than chunks, some repeat a chunk, as a tally must get at least one part.
    const first = Math.max(0, Math.min(index, end) - 1);
    const known = new Set(page?.keys());
    const pool = new WorkerPool(job, input, { first, step: count, known }, end, options);
    try {
      for (let chunk = first, done = 0; chunk < end && done < 1 && (chunk === first || !stop()); chunk += count) {
        const kept = known.has(chunk) ? page?.get(chunk) : undefined;
        const found = kept ? { part: unpack(kept) as Part } : await pool.part(chunk, done, stop);
        if (!found) return;
        if (sharing?.shard && chunk % shard.count === shard.index - 1) page?.set(chunk, pack(found.part));
        done = take(found.part, chunk);
        onProgress?.(done);
      }
    } finally {
      pool.dismiss();
    }
  }

  const isStopped = (): boolean => (signal?.aborted ?? false) || performance.now() > deadline;
  const eachUntil =
    (stop: () => boolean): Each<boolean> =>
    async (job, input, chunks, take, { final = false } = {}) => {
      if (stop()) return chunks === 0;
      const share = final ? shard : WHOLE;
      let isWhole = chunks === 0;
      await walk(job, input, chunks, share, stop, (part, chunk) => {
        take(part);
        isWhole = chunk + share.count >= chunks;
        return (chunk + 1) / chunks;
      });
      return isWhole;
    };

  return {
    isDraft: options.isDraft ?? false,
    shards: sharing && shard.count,
    get isStopped() {
      return isStopped();
    },
    within: (share) => createRunner({ ...options, timeLimit: (share * (deadline - performance.now())) / 1000 }),
    each: async (...request) => void (await eachUntil(() => false)(...request)),
    eachUntilStopped: eachUntil(isStopped),

    async converge(job, input, tally, maxChunks) {
      const enough = Math.max(1, shard.count / SHARD_MARGIN);
      const rule = new StoppingRule();
      let [parts, done] = [0, 0];
      await walk(job, input, maxChunks, shard, isStopped, (part, chunk) => {
        tally.add(part);
        done = rule.progress(++parts, () => tally.workRatio() / enough);
        return Math.max(done, (chunk + 1) / maxChunks);
      });
      return done === 1;
    },
  };
}
