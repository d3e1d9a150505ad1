import path from "node:path";
import { expect, test, vi } from "vitest";
import { RunThreads } from "../../server/src/editor/run-threads";
import { adoptDocument, readDocument } from "../../server/src/formats/document";
import { scratch } from "../support/cli";

// A stand-in for the run worker, which does what its study's name says and reports its thread.
const WORKER = `
const { parentPort, threadId } = require("node:worker_threads");
const end = () => parentPort.postMessage({ kind: "end", report: threadId });
parentPort.on("message", (order) => {
  if (order.file === "throws") throw new Error("Broken");
  if (order.file === "exits") process.exit(3);
  if (order.file === "hangs") for (parentPort.postMessage({ kind: "start" }); ; );
  end();
});`;

function threads() {
  const pool = new RunThreads(path.join(scratch({ "worker.cjs": WORKER }), "worker.cjs"));
  return async (file: string) => {
    const controller = new AbortController();
    let thread;
    await pool.run({ file, overlays: new Map() }, controller.signal, (event) => {
      if (event.kind === "start") controller.abort();
      else thread = event.report;
    });
    return thread;
  };
}

test("a study goes back to its own thread, and threads are few", async () => {
  const run = threads();
  const [a, b] = [await run("a"), await run("b")];
  expect([await run("a"), await run("b")]).toEqual([a, b]);
  expect(a).not.toBe(b);
  expect(new Set(await Promise.all([..."abcdefgh"].map(run))).size).toBe(3);
});

test("a crash fails that run alone, and is logged", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  const run = threads();
  for (let i = 0; i < 2; i++) {
    await expect(run("throws")).rejects.toThrow("Broken");
    await expect(run("exits")).rejects.toThrow("code 3");
  }
  expect(log).toHaveBeenCalledTimes(2);
  expect(await run("a")).toBeGreaterThan(0);
});

test("a run that does not heed a cancel is ended", async () => {
  const run = threads();
  expect(await run("hangs")).toBeUndefined();
  expect(await run("a")).toBeGreaterThan(0);
});

test("a document from another thread is not parsed again, yet knows its places", () => {
  const [file, text, data] = ["adopted.case.yaml", "gridrel: 1\nname: Two\n", { gridrel: 1, name: "Two" }];
  adoptDocument({ file, text, data, diagnostics: [] });
  const document = readDocument(file, text);
  expect(document.data).toBe(data);
  expect(document.locate(["name"]).start).toEqual({ line: 2, column: 7 });
  expect(readDocument(file, "name: Three").data).toEqual({ name: "Three" });
});
