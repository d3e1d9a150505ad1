import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratch } from "../support/cli";
import { CASE, STUDY } from "../support/editor";
import { example } from "../support/study";
import { connect } from "./client";

const [A_CASE, A_STUDY] = ["a.case.yaml", "a.study.yaml"];

async function start(files = {}, settings = {}) {
  const folder = scratch({ [A_CASE]: CASE, [A_STUDY]: STUDY, ...files });
  const editor = await connect(folder, settings);
  onTestFinished(async () => expect(await editor.stop()).toBe(0));
  const shows = (figure: string) =>
    editor.until(() => {
      const status = editor.status(A_STUDY);
      return status?.summaries[0]?.figures[0] === figure && !status.progress && !status.stale;
    });
  return { folder, editor, shows };
}

test("a fault shows on its token and on the reference to its file, until it is mended or closed", async () => {
  const { editor } = await start();
  await editor.open(A_STUDY);
  await editor.open(A_CASE);
  await editor.edit(A_CASE, "from: north", "from: nort");
  await editor.until(() => editor.diagnostics(A_CASE).length && editor.diagnostics(A_STUDY).length);
  const range = { start: { line: 8, character: 20 }, end: { line: 8, character: 24 } };
  expect(editor.diagnostics(A_CASE)).toMatchObject([{ range, message: expect.stringContaining('Unknown bus "nort"') }]);
  expect(editor.diagnostics(A_STUDY)).toMatchObject([{ relatedInformation: [{ location: { range } }] }]);
  expect(await editor.ask("codeAction", A_CASE, { range, context: { diagnostics: [] } })).toMatchObject([
    { title: 'Change to "north"' },
  ]);
  await editor.close(A_CASE);
  await editor.until(() => !editor.diagnostics(A_CASE).length && !editor.diagnostics(A_STUDY).length);
});

test("saving a case runs its study; a rate edit, and a change on disk, run it again", async () => {
  const { folder, editor, shows } = await start();
  await editor.open(A_CASE);
  await editor.save(A_CASE);
  await shows("LOLP 0.02");
  expect((await editor.askAt("hover", A_CASE, "G1")).contents.value).toContain("If it were out");
  await editor.command("gridrel.pinBaseline", A_CASE);
  await editor.edit(A_CASE, "failureRate: 10", "failureRate: 30");
  await shows("LOLP 0.05 (+150 %)");
  await editor.command("gridrel.clearBaseline", A_STUDY);
  await editor.close(A_CASE);
  await shows("LOLP 0.02");
  writeFileSync(path.join(folder, A_CASE), CASE.replace("load: 50", "load: 70"));
  await shows("LOLP 0.28");
});

test("the panel's requests are answered, and nothing runs unasked where that is set", async () => {
  const { editor } = await start({}, { runOnSave: false });
  const request = (method: string, params = {}) =>
    editor.connection.sendRequest(`gridrel/${method}`, { study: editor.uri(A_STUDY), ...params });
  await editor.open(A_STUDY);
  await editor.save(A_STUDY);
  expect(await request("solve", { out: ["G1"] })).toMatchObject({ state: { out: ["G1"], flows: { L1: 50 } } });
  expect(await request("results")).toEqual({ stale: false });

  expect(JSON.parse(await request("export", { format: "json" })).results.peak.system.lolp.value).toBeCloseTo(0.02, 12);
  for (const format of ["text", "csv", "html"]) expect(await request("export", { format })).toContain("LOLP");
  await editor.edit(A_STUDY, "order: 2", "order: two");
  await expect(request("export", { format: "csv" })).rejects.toThrow("The study has errors");
  expect(await request("results")).toMatchObject({ stale: true, report: { analyses: { length: 3 } } });
});

test("a long run shows progress and partial results, leaves hover answering, and can be cancelled", async () => {
  const analyses = { peak: { type: "adequacy", method: "sequential", tolerance: 1e-6 } };
  const study = JSON.stringify({ gridrel: 1, case: example("rts79.case.yaml"), analyses });
  const { editor } = await start({ [A_STUDY]: study });
  await editor.open(A_STUDY);
  await editor.save(A_STUDY);
  await editor.until(() => editor.status(A_STUDY)?.summaries.length && editor.progress.length);
  const titles = async () => (await editor.ask("codeLens", A_STUDY)).map(({ command }) => command.title).join("\n");
  expect(await titles()).toContain("So far: LOLP 0.0");
  expect((await editor.askAt("hover", A_STUDY, "tolerance")).contents.value).toContain("half-width");

  await editor.connection.sendNotification("window/workDoneProgress/cancel", { token: editor.progress[0].token });
  await editor.until(() => editor.progress.at(-1).value.kind === "end");
  expect(await titles()).toContain("Stopped early: LOLP 0.0");
});
