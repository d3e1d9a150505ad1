// What passes between the main thread and a worker thread, and the worker's side of it.
import { isGeneratorObject } from "node:util/types";
import type { MessagePort } from "node:worker_threads";
import { StudyError, type Path } from "../../model/diagnostic";
import { jobNamed, type Work } from "./job";
import { ChunkCounter } from "./chunk-counter";

/** Every `step`th chunk from `first`, one for each ticket, apart from those whose parts are `known` already. */
export interface Chunks {
  first: number;
  step: number;
  known: ReadonlySet<number>;
}

export interface WorkOrder {
  job: string;
  input: unknown;
  chunks: Chunks;
  counter: ChunkCounter["cells"];
  /** Takes the replies. */
  port: MessagePort;
}

/** A structured clone keeps an error's message and stack, but not its class, so a `StudyError` sends its path along. */
interface SentError {
  error: Error;
  path?: Path;
}

export type Outcome<Part> = { part: Part } | SentError;

/** One without a chunk says why the worker cannot go on. */
export type Reply<Part> = { chunk: number; outcome: Outcome<Part> } | SentError;

function sent(thrown: unknown): SentError {
  if (thrown instanceof StudyError) return { error: thrown, path: thrown.path };
  return { error: thrown instanceof Error ? thrown : new Error(String(thrown)) };
}

export function received({ error, path }: SentError): Error {
  return path ? new StudyError(error.message, path) : error;
}

/** An error waits for its chunk's turn, as the job may be done before then. */
export function* outcomeOf<Part>(work: Work<Part>, chunk: number): Generator<void, Outcome<Part>> {
  try {
    const begun = work(chunk);
    return { part: isGeneratorObject(begun) ? yield* begun : begun };
  } catch (error) {
    return sent(error);
  }
}

/** The next chunk that needs computing, or undefined when `draw` has no more counter. */
export function nextChunk({ first, step, known }: Chunks, draw: () => number | undefined): number | undefined {
  for (let ticket = draw(); ticket !== undefined; ticket = draw()) {
    const chunk = first + step * ticket;
    if (!known.has(chunk)) return chunk;
  }
  return undefined;
}

/** Computes chunks in a worker thread until the main thread closes the counter. */
export async function carryOut({ job: name, input, chunks, counter: cells, port }: WorkOrder): Promise<void> {
  const counter = new ChunkCounter(cells);
  if (counter.closed) return;
  const reply = (message: Reply<unknown>): void => port.postMessage(message);
  const next = (): number | undefined => nextChunk(chunks, () => counter.wait());
  try {
    const job = jobNamed(name);
    if (!job) throw new Error(`The job "${name}" is not defined in worker threads.`);
    const work = await job.prepare(input as never);
    for (let chunk = next(); chunk !== undefined; chunk = next()) {
      const steps = outcomeOf(work, chunk);
      let step = steps.next();
      while (!step.done && !counter.closed) step = steps.next();
      if (step.done) reply({ chunk, outcome: step.value });
    }
  } catch (error) {
    reply(sent(error));
  }
}
