import { existsSync, mkdirSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { range } from "d3-array";
import type { OpenedStudy } from "../../study/run-study";
import { EXIT, Failure } from "../failure";
import { interruptibly } from "../interruption";
import { withProgress } from "../progress";
import type { ReportOptions } from "../reporting";
import { shortPath, tell } from "../terminal";
import { mergeShards } from "./merge-shards";
import { checksumOf, identityOf, isFinished } from "./shard-file";
import { cancel, isQueued, logOf, quoted, submit, TASK, type JobArray } from "./slurm";

/** The queue is asked less and less often, to spare the controller. */
const POLL_MS = { first: 500, growth: 1.1, last: 30_000 };
/** A busy controller may fail to answer now and then. */
const MAX_SILENCES = 10;

function shardFile(folder: string, task: number): string {
  return path.join(folder, `${task}.shard`);
}

/** The folder is named after the run, so that the same command finds the shards that it has already. */
function arrayFor(study: OpenedStudy, count: number, cores: number): JobArray {
  const stem = path.basename(study.file).split(".")[0];
  const folder = path.resolve(`${stem}-${checksumOf(identityOf(study, count)).slice(0, 8)}.shards`);
  const only = study.names.map((name) => `--only=${name}`);
  const words = [process.execPath, process.argv[1], "run", study.file, ...only, `--workers=${cores}`];
  const command = `exec ${words.map(quoted).join(" ")} --shard=${TASK}/${count} --output=${TASK}.shard`;
  return { name: `gridrel-${checksumOf(folder).slice(0, 8)}`, folder, cores, command };
}

function untilDrained(array: JobArray, files: string[], signal: AbortSignal): Promise<void> {
  return withProgress(async (show) => {
    let silences = 0;
    for (let pause = POLL_MS.first; ; pause = Math.min(pause * POLL_MS.growth, POLL_MS.last)) {
      show("shards", files.filter(existsSync).length / files.length);
      await sleep(pause, undefined, { signal });
      try {
        if (!(await isQueued(array))) return;
        silences = 0;
      } catch (error) {
        if (++silences === MAX_SILENCES) throw error;
      }
    }
  });
}

/** Submits the shards that are lacking, again and again for as long as that finishes some. */
async function complete(study: OpenedStudy, array: JobArray, files: string[], signal: AbortSignal): Promise<void> {
  const count = files.length;
  const isLacking = (index: number): boolean => !isFinished(files[index - 1], study, { index, count });
  if (await isQueued(array)) {
    tell("Waiting for the tasks that an earlier run submitted.");
    await untilDrained(array, files, signal);
  }
  mkdirSync(array.folder, { recursive: true });
  let lacking = range(1, count + 1).filter(isLacking);
  while (lacking.length > 0) {
    const job = await submit(array, lacking);
    tell(`Submitted ${lacking.length} of ${count} shards as job ${job}, in "${shortPath(array.folder)}".`);
    await untilDrained(array, files, signal);
    const left = lacking.filter(isLacking);
    if (left.length === lacking.length) {
      const logs = left.map((task) => `Shard ${task}/${count}: "${shortPath(path.join(array.folder, logOf(task)))}"`);
      throw new Failure(
        ["These did not finish. See their logs, then run the same command again.", ...logs].join("\n  "),
      );
    }
    lacking = left;
  }
}

export async function runOnSlurm(study: OpenedStudy, count: number, options: ReportOptions): Promise<void> {
  const array = arrayFor(study, count, options.workers ?? 1);
  const files = range(1, count + 1).map((task) => shardFile(array.folder, task));
  const completeOrCancel = async (signal: AbortSignal): Promise<void> => {
    try {
      await complete(study, array, files, signal);
      signal.throwIfAborted();
    } catch (error) {
      if (!signal.aborted) throw error;
      await cancel(array);
      throw new Failure("Cancelled the jobs. The same command carries on from the finished shards.", EXIT.interrupted);
    }
  };
  await interruptibly(completeOrCancel);
  await mergeShards(files, { ...options, study: study.file });
}
