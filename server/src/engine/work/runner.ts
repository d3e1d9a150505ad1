// Parts are always taken in chunk order, so a result does not depend on which thread or shard computed them.
import { Crew, type Staffing } from "./crew";
import type { Job, Runner } from "./job";
import { keyOf, pack, pageOf, unpack, type Ledger } from "./ledger";

/** A shard does this much more than its own estimate of its share, so that the merge seldom has to add any. */
const SHARD_MARGIN = 1.1;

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

export interface RunnerOptions extends Staffing {
  signal?: AbortSignal;
  /** Seconds, after which `converge` stops. */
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

  /** Hands `take` the parts of a share of the chunks below `end`, until it says that all is done or asks to stop. */
  async function walk<Input, Part>(
    job: Job<Input, Part>,
    input: Input,
    end: number,
    { index, count }: Shard,
    take: (part: Part, chunk: number) => { done: number; stop?: boolean },
  ): Promise<void> {
    const page = sharing && pageOf(sharing.ledger, keyOf(job.name, input));
    // With more shards than chunks, some repeat a chunk, as a tally must get at least one part.
    const first = Math.max(0, Math.min(index, end) - 1);
    const known = new Set(page?.keys());
    const crew = new Crew(job, input, { first, step: count, known }, end, options);
    try {
      let progress: ReturnType<typeof take> = { done: 0 };
      for (let chunk = first; chunk < end && progress.done < 1 && !progress.stop; chunk += count) {
        const kept = known.has(chunk) ? page?.get(chunk) : undefined;
        const part = kept ? (unpack(kept) as Part) : await crew.part(chunk, progress.done);
        if (sharing?.shard && chunk % shard.count === shard.index - 1) page?.set(chunk, pack(part));
        progress = take(part, chunk);
        onProgress?.(progress.done);
      }
    } finally {
      crew.dismiss();
    }
  }

  return {
    isDraft: options.isDraft ?? false,

    async each(job, input, chunks, take, { final = false } = {}) {
      signal?.throwIfAborted();
      await walk(job, input, chunks, final ? shard : WHOLE, (part, chunk) => {
        signal?.throwIfAborted();
        take(part);
        return { done: (chunk + 1) / chunks };
      });
    },

    async converge(job, input, tally, maxChunks) {
      const enough = Math.max(1, shard.count / SHARD_MARGIN);
      let converged = false;
      await walk(job, input, maxChunks, shard, (part, chunk) => {
        tally.add(part);
        const shortfall = tally.shortfall();
        converged = shortfall <= enough;
        // `|| 0` keeps a tally that cannot tell yet from spoiling the progress.
        const done = converged ? 1 : Math.max(enough / shortfall || 0, (chunk + 1) / maxChunks);
        return { done, stop: signal?.aborted || performance.now() > deadline };
      });
      return converged;
    },
  };
}
