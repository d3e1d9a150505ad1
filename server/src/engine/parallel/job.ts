/**
 * Work cut into numbered chunks. A chunk's part depends on the input and its number alone, so any
 * thread or shard may compute it. Inputs and parts must survive a structured clone.
 */
export interface Job<Input, Part> {
  name: string;
  prepare(input: Input): Promise<Work<Part>>;
  /** Whether a step may be too long to wait for once the run is stopped. Worker threads then do all the work. */
  isSlow?(input: Input): boolean;
}

/** A chunk that may be long is a generator, and yields every few milliseconds. A stopped run abandons it there. */
export type Work<Part> = (chunk: number) => Part | Generator<void, Part>;

/** Sums parts, in chunk order, until they are enough. */
export interface Tally<Part> {
  add(part: Part): void;
  /** The square of the error reached over the error wanted. Infinity while too little has been seen to tell. */
  workRatio(): number;
}

/** A job is `final` when no later job's input depends on its parts. Only then do shards divide it among them. */
export type Each<Outcome> = <Input, Part>(
  job: Job<Input, Part>,
  input: Input,
  chunks: number,
  take: (part: Part) => void,
  options?: { final?: boolean },
) => Promise<Outcome>;

/** Parts are handed over in chunk order. A run stops only between chunks, or where one yields. */
export interface Runner {
  /** Whether an earlier run's states may stand in. The result then keeps its honest error, but not its exact digits. */
  readonly isDraft: boolean;
  /** How many shards divide the final jobs: 1 for a whole run, or a merge. Absent unless parts go through a ledger. */
  readonly shards?: number;
  /** Whether the run has been cancelled, or its time is up. */
  readonly isStopped: boolean;

  /** A runner that is also stopped after this share of the time that is left. */
  within(share: number): Runner;

  /** Hands over every part, even once the run is stopped. For brief jobs, without which there is no result. */
  each: Each<void>;
  /** Says whether it got through all the chunks. */
  eachUntilStopped: Each<boolean>;

  /**
   * Adds at least one part to the tally, unless it yields or is slow, and goes on until the stopping rule is met. Returns false
   * if the run was stopped before that, or reached `maxChunks`. It is a final job.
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
