// The thread in which studies run, one at a time. It outlives each run, and so do the engine's caches.
import { parentPort } from "node:worker_threads";
import { adoptDocument } from "../formats/document";
import { learnRules } from "../study/learn-rules";
import { runStudy } from "../study/run-study";
import { Sources } from "../study/sources";
import type { RunEvent, RunOrder } from "./run-threads";

const PROGRESS_INTERVAL_MS = 250;

let present: AbortController | undefined;

const post = (event: RunEvent): void => parentPort?.postMessage(event);

async function run({ file, overlays, documents = [], isDraft, learning }: RunOrder): Promise<void> {
  if (learning) return post({ kind: "learned", rules: learnRules(file, new Sources(overlays), learning) });
  documents.forEach(adoptDocument);
  present = new AbortController();
  let told = performance.now();
  const report = await runStudy(file, {
    overlays,
    isDraft,
    signal: present.signal,
    onStart: (report) => post({ kind: "start", report }),
    onAnalysis: (analysis) => post({ kind: "analysis", analysis }),
    onProgress: (analysis, share) => {
      if (performance.now() - told < PROGRESS_INTERVAL_MS) return;
      told = performance.now();
      post({ kind: "progress", progress: { analysis, share } });
    },
  });
  post({ kind: "end", report });
}

// An error that escapes a run ends the thread, whose caches it may have spoilt. The server starts another.
parentPort?.on("message", (order: RunOrder | "cancel") => (order === "cancel" ? present?.abort() : void run(order)));
