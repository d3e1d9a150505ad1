// Jobs for the tests of threads and shards. Bundled, this file is also their worker's script.
import { isMainThread, parentPort, threadId } from "node:worker_threads";
import { randomLcg } from "d3-random";
import { carryOut } from "../../server/src/engine/parallel/worker";
import { defineJob } from "../../server/src/engine/parallel/job";
import { StudyError } from "../../server/src/model/diagnostic";

export interface Trial {
  seed?: number;
  /** Each chunk takes up to this long, without using the processor. */
  pause?: number;
  /** What a worker thread does in place of a chunk. */
  mishap?: "fault" | "bug" | "exit";
  failFrom?: number;
}

const DRAWS = 100;
const clock = new Int32Array(new SharedArrayBuffer(4));

/** How many chunks this thread has computed. */
export const effort = { chunks: 0 };

/** A part holds the sum of some uniform draws, and of their squares. */
export const draws = defineJob("draws", async ({ seed = 1, pause = 0, mishap, failFrom = Infinity }: Trial) => {
  // One array for every part, as a job that avoids allocation might have.
  const sums = new Float64Array(2);
  return (chunk) => {
    Atomics.wait(clock, 0, 0, pause * Math.random());
    if (chunk >= failFrom) throw new StudyError(`Chunk ${chunk} is too far.`);
    if (!isMainThread && mishap === "fault") throw new StudyError("Too many sets.", ["order", 2]);
    if (!isMainThread && mishap === "bug") throw new RangeError("Out of range.");
    if (!isMainThread && mishap === "exit") process.exit(1);
    const random = randomLcg(Math.abs(Math.sin(1000 * seed + chunk)));
    sums.fill(0);
    for (let i = 0; i < DRAWS; i++) {
      const draw = random();
      sums[0] += draw;
      sums[1] += draw * draw;
    }
    return { chunk, sums, threadId, effort: ++effort.chunks };
  };
});

/** Each chunk takes this many steps of 5 ms, and its part is its number. */
export const stepwise = defineJob("stepwise", async (steps: number) => {
  return function* (chunk) {
    for (let step = 0; step < steps; step++) yield void Atomics.wait(clock, 0, 0, 5);
    return { chunk, threadId };
  };
});

/** Estimates the mean of the draws, to a standard error. */
export function meanTally(error: number) {
  const tally = {
    chunks: [] as number[],
    threads: new Set<number>(),
    sum: 0,
    squares: 0,
    add({ chunk, sums, threadId }) {
      tally.chunks.push(chunk);
      tally.threads.add(threadId);
      tally.sum += sums[0];
      tally.squares += sums[1];
    },
    workRatio() {
      const count = DRAWS * tally.chunks.length;
      return (tally.squares / count - (tally.sum / count) ** 2) / count / error ** 2;
    },
  };
  return tally;
}

parentPort?.on("message", carryOut);
