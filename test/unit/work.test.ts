import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { keyOf, pack, unpack } from "../../server/src/engine/parallel/ledger";
import { createRunner } from "../../server/src/engine/parallel/runner";
import { Threads } from "../../server/src/engine/parallel/threads";
import { StudyError } from "../../server/src/model/diagnostic";
import { draws, effort, meanTally, stepwise, type Trial } from "../support/jobs";

/** About 330 chunks reach it. */
const ERROR = 0.0016;

async function estimate(options = {}, trial: Trial = {}, maxChunks = Infinity) {
  const tally = meanTally(ERROR);
  const converged = await createRunner(options).converge(draws, trial, tally, maxChunks);
  return { converged, ...tally };
}

const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);

describe("in one thread", () => {
  test("converge stops at the first chunk that is enough", async () => {
    const { converged, chunks } = await estimate();
    expect(converged).toBe(true);
    expect((await estimate({}, {}, chunks.length - 1)).converged).toBe(false);
  });

  test("a cancelled or late converge still adds one part", async () => {
    expect(await estimate({ signal: AbortSignal.abort() })).toMatchObject({ converged: false, chunks: [0] });
    expect(await estimate({ timeLimit: 1e-9 })).toMatchObject({ converged: false, chunks: [0] });
  });

  test("a cancel ends eachUntilStopped after the present chunk, and does not end each", async () => {
    const controller = new AbortController();
    const runner = createRunner({ signal: controller.signal });
    let parts = 0;
    const take = () => controller.abort(parts++);
    expect([await runner.eachUntilStopped(draws, {}, 10, take), parts]).toEqual([false, 1]);
    await runner.each(draws, {}, 10, take);
    expect(parts).toBe(11);
  });

  test("each takes nothing from no chunks", async () => {
    const parts = [];
    await createRunner().each(draws, {}, 0, (part) => parts.push(part));
    expect(parts).toEqual([]);
  });
});

describe("on threads", () => {
  const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
  const script = path.join(folder, "worker.js");
  beforeAll(
    () => void buildSync({ entryPoints: ["test/support/jobs.ts"], bundle: true, platform: "node", outfile: script }),
  );
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each([2, 4])("%i workers give the digits of one", async (workers) => {
    const alone = await estimate();
    const threads = new Threads(script);
    const { sum, chunks, threads: used } = await estimate({ threads, workers }, { pause: 20 });
    expect({ sum, chunks }).toEqual({ sum: alone.sum, chunks: upTo(alone.chunks.length) });
    expect(used).toContain(0);
    expect(used.size).toBeGreaterThan(1);
    expect(threads.started).toBe(workers - 1);
  });

  test("a stop abandons chunks that yield, and frees their threads", async () => {
    const options = { threads: new Threads(script), workers: 2 };
    const parts = [];
    const take = (part) => parts.push(part);
    expect(await createRunner({ ...options, timeLimit: 0.6 }).eachUntilStopped(stepwise, Infinity, 9, take)).toBe(
      false,
    );
    await createRunner(options).each(stepwise, 5, 60, take);
    expect(parts.map(({ chunk }) => chunk)).toEqual(upTo(60));
    expect(new Set(parts.map(({ threadId }) => threadId)).size).toBe(2);
  });

  test("a slow job leaves the main thread free, which stops in the middle of a chunk", async () => {
    const slow = { ...draws, isSlow: () => true };
    const options = { threads: new Threads(script), workers: 1 };
    const parts = [];
    await createRunner(options).each(slow, {}, 5, (part) => parts.push(part));
    expect(parts.map(({ chunk, threadId }) => [chunk, threadId > 0])).toEqual(upTo(5).map((chunk) => [chunk, true]));
    expect(options.threads.started).toBe(1);
    const stopped = createRunner({ ...options, timeLimit: 0.05 });
    expect(await stopped.eachUntilStopped(slow, { pause: Number.MAX_SAFE_INTEGER }, 1, () => {})).toBe(false);
  });

  test("a short job starts no thread, nor does a long one on one worker", async () => {
    const threads = new Threads(script);
    await estimate({ threads, workers: 4 }, {}, 3);
    await estimate({ threads, workers: 1 }, { pause: 5 });
    expect(threads.started).toBe(0);
  });

  test("a thread keeps its state from one job to the next", async () => {
    const runner = createRunner({ threads: new Threads(script), workers: 2 });
    const efforts = [[], []];
    for (const list of efforts) {
      await runner.each(draws, { pause: 20 }, 200, (part) => part.threadId > 0 && list.push(part.effort));
    }
    expect(efforts[1][0]).toBe(efforts[0].at(-1) + 1);
  });

  test("two jobs at once share the threads", async () => {
    const options = { threads: new Threads(script), workers: 2 };
    const sums = (seeds, run) => Promise.all(seeds.map(async (seed) => (await run(seed)).sum));
    const together = await sums([1, 2], (seed) => estimate(options, { seed, pause: 5 }));
    expect(together).toEqual(await sums([1, 2], (seed) => estimate({}, { seed })));
  });

  test("a fault in a chunk beyond the last one needed is never seen", async () => {
    const { chunks, sum } = await estimate();
    const trial = { pause: 10, failFrom: chunks.length };
    expect(await estimate({ threads: new Threads(script), workers: 3 }, trial)).toMatchObject({ converged: true, sum });
  });

  const errorOf = (mishap: Trial["mishap"], threads = new Threads(script)) =>
    estimate({ threads, workers: 2 }, { pause: 100, mishap }).catch((error) => error);

  test("a fault in the input crosses threads with its class and path", async () => {
    const error = await errorOf("fault");
    expect(error).toBeInstanceOf(StudyError);
    expect(error).toMatchObject({ message: "Too many sets.", path: ["order", 2] });
  });

  test("any other error crosses with its kind and stack", async () => {
    expect(await errorOf("bug")).toMatchObject({ name: "RangeError", stack: expect.stringContaining("worker.js") });
  });

  test("a thread that dies fails its job, and is replaced for the next", async () => {
    const threads = new Threads(script);
    expect((await errorOf("exit", threads)).message).toMatch("A worker thread stopped");
    expect((await estimate({ threads, workers: 2 }, { pause: 20 })).threads.size).toBe(2);
  });

  test("a thread that cannot start fails its job", async () => {
    const error = await errorOf(undefined, new Threads(path.join(folder, "absent.js")));
    expect(error.message).toMatch("A worker thread stopped");
  });
});

describe("in shards", () => {
  /** Runs `work` as each of the shards and then as their merge, and counts the chunks that each computes. */
  async function sharded(count: number, work) {
    const ledger = new Map();
    const counted = async (sharing) => {
      const before = effort.chunks;
      return { result: await work({ sharing }), chunks: effort.chunks - before };
    };
    const shares = [];
    for (let index = 1; index <= count; index++) {
      const own = new Map();
      shares.push((await counted({ ledger: own, shard: { index, count } })).chunks);
      for (const [key, page] of own) ledger.set(key, new Map([...(ledger.get(key) ?? []), ...page]));
    }
    return { shares, ledger, ...(await counted({ ledger })) };
  }

  test("a merge gives the digits of a single run", async () => {
    const arbitraries = [fc.integer({ min: 1, max: 12 }), fc.nat(1000), fc.constantFrom(1, 5, 100, Infinity)] as const;
    const property = fc.asyncProperty(...arbitraries, async (count, seed, maxChunks) => {
      const { sum, converged, chunks } = await estimate({}, { seed }, maxChunks);
      const { result } = await sharded(count, (options) => estimate(options, { seed }, maxChunks));
      expect(result).toMatchObject({ sum, converged, chunks });
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test("each does its share and a little more, which leaves the merge nothing to compute", async () => {
    const { shares, result, chunks } = await sharded(4, estimate);
    for (const share of shares) expect(share / result.chunks.length).toBeCloseTo(0.275, 1);
    expect(chunks).toBe(0);
  });

  test("the merge computes the parts that it lacks", async () => {
    const { ledger, result } = await sharded(2, estimate);
    for (const page of ledger.values()) [0, 7, 200].forEach((chunk) => page.delete(chunk));
    const before = effort.chunks;
    expect((await estimate({ sharing: { ledger } })).sum).toBe(result.sum);
    expect(effort.chunks - before).toBe(3);
  });

  test("tuning is repeated by every shard, and a final job is divided", async () => {
    const work = async (options) => {
      const runner = createRunner(options);
      const [tuning, search] = [meanTally(1), meanTally(1)];
      await runner.each(draws, {}, 5, tuning.add);
      await runner.each(draws, { seed: tuning.sum }, 31, search.add, { final: true });
      return search.sum;
    };
    expect(await sharded(3, work)).toMatchObject({ shares: [16, 15, 15], chunks: 0, result: await work({}) });
  });

  test("a job whose input came from a shard's own share is not mistaken for the true one", async () => {
    const work = async (options) => (await estimate(options, { seed: (await estimate(options)).sum })).sum;
    expect((await sharded(3, work)).result).toBe(await work({}));
  });

  test("inputs that differ have different keys", () => {
    const inputs = [Infinity, -Infinity, NaN, null, 1n, new Set([1]), new Set([2]), new Map([[1, 2]])];
    inputs.push(Float64Array.of(1), Float64Array.of(2), Float64Array.of(1, 2, 3).subarray(2));
    expect(new Set(inputs.map((input) => keyOf("job", { input }))).size).toBe(inputs.length);
  });

  test("a part is kept to the last bit", () => {
    const part = { sums: Float64Array.of(0.1 + 0.2, -0, Infinity), counts: new Map([["a", 1n]]) };
    expect(unpack(pack(part))).toEqual(part);
  });
});
