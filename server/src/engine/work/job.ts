/**
 * Work cut into numbered chunks. A chunk's part depends on the input and its number alone, so any
 * thread or shard may compute it. Inputs and parts must survive a structured clone.
 */
export interface Job<Input, Part> {
  name: string;
  prepare(input: Input): Promise<(chunk: number) => Part>;
}

/** Sums parts, in chunk order, until they are enough. */
export interface Tally<Part> {
  add(part: Part): void;
  /**
   * The square of the error reached over the error wanted: how many times the work so far is needed.
   * It is done at 1 or less. Infinity while too little has been seen to tell.
   */
  shortfall(): number;
}

export interface Runner {
  /** Whether an earlier run's states may stand in. The result then keeps its honest error, but not its exact digits. */
  readonly isDraft: boolean;

  /**
   * Hands over every chunk's part, in order. Throws when the run is cancelled. A job is `final` when no later job's
   * input depends on its parts. Only then do shards divide it among them, rather than each computing all of it.
   */
  each<Input, Part>(
    job: Job<Input, Part>,
    input: Input,
    chunks: number,
    take: (part: Part) => void,
    options?: { final?: boolean },
  ): Promise<void>;

  /**
   * Adds at least one part to the tally, and goes on until it is done. Returns false if it ended
   * short of that: by cancel, by the time limit, or at `maxChunks`.
   */
  converge<Input, Part>(job: Job<Input, Part>, input: Input, tally: Tally<Part>, maxChunks: number): Promise<boolean>;
}

const jobs = new Map<string, Job<never, unknown>>();

/** Call it at the top level of a module, so that a worker finds the job by its name. */
export function defineJob<Input, Part>(name: string, prepare: Job<Input, Part>["prepare"]): Job<Input, Part> {
  const job = { name, prepare };
  jobs.set(name, job);
  return job;
}

export function jobNamed(name: string): Job<never, unknown> | undefined {
  return jobs.get(name);
}
