import { readdirSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratch } from "../support/cli";
import { applyEdits, CASE, MATPOWER, STUDY } from "../support/editor";
import { example } from "../support/study";
import { connect } from "./client";

const [A_CASE, A_STUDY] = ["a.case.yaml", "a.study.yaml"];

function start(files = {}, settings = {}, options = {}) {
  return startIn(scratch({ [A_CASE]: CASE, [A_STUDY]: STUDY, ...files }), settings, options);
}

async function startIn(folder: string, settings = {}, options = {}) {
  const editor = await connect(folder, settings, options);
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

test("a set chosen in an AC analysis is solved in AC", async () => {
  const analyses = { dc: { type: "cut-sets" }, ac: { type: "cut-sets", network: "ac" } };
  const { editor } = await start({
    [A_STUDY]: JSON.stringify({ gridrel: 1, case: example("rbts.case.yaml"), analyses }),
  });
  const solve = (analysis: string) =>
    editor.connection.sendRequest("gridrel/solve", { study: editor.uri(A_STUDY), out: ["L1"], analysis });
  expect(await solve("dc")).toMatchObject({ label: "L1 out", buses: { values: { 3: 0, 6: 0 } } });
  const { label, state } = await solve("ac");
  expect(label).toBe("L1 out, in AC");
  expect(Math.max(...Object.values(state.shed))).toBeGreaterThan(1);
});

test("a long run shows progress and partial results, leaves hover answering, and can be cancelled", async () => {
  const analyses = { peak: { type: "adequacy", method: "sequential", tolerance: 1e-6 } };
  const study = JSON.stringify({ gridrel: 1, case: example("rts79.case.yaml"), analyses });
  const { editor } = await start({ [A_STUDY]: study });
  await editor.open(A_STUDY);
  await editor.save(A_STUDY);
  await editor.until(() => editor.status(A_STUDY)?.summaries.length && editor.progress.length);
  const titles = async () => (await editor.ask("codeLens", A_STUDY)).map(({ command }) => command.title).join("\n");
  expect(await titles()).toMatch(/So far: LOLP 0\.\d+ [±(]/);
  expect((await editor.askAt("hover", A_STUDY, "tolerance")).contents.value).toContain("half-width");

  await editor.connection.sendNotification("window/workDoneProgress/cancel", { token: editor.progress[0].token });
  await editor.until(() => editor.progress.at(-1).value.kind === "end");
  expect(await titles()).toMatch(/Stopped early: LOLP 0\.\d+ [±(]/);
});

test("an editor that can take little is sent nothing more", async () => {
  const { editor, shows } = await start({ [A_STUDY]: `${STUDY}  ` }, {}, { able: {} });
  expect(editor.offered).toMatchObject({ renameProvider: true, codeActionProvider: true });
  await editor.open(A_STUDY);
  await editor.save(A_STUDY);
  await shows("LOLP 0.02");

  const { contents } = await editor.askAt("hover", A_STUDY, "G1");
  expect(contents.kind).toBe("plaintext");
  expect(contents.value).toMatch(/^G1 · 60 MW.*^If it were out +0\.2 +87,600$/ms);
  expect(contents.value).not.toMatch(/[*|&\\]/);
  const items = await editor.ask("completion", A_STUDY, { position: { line: 6, character: 2 } });
  expect(items.find(({ label }) => label === "cut-sets")).toMatchObject({
    insertTextFormat: 1,
    documentation: expect.any(String),
    textEdit: { newText: "cut-sets:\n    type: cut-sets\n    order: 2" },
  });
  expect((await editor.ask("documentSymbol", A_STUDY))[1]).toMatchObject({
    name: "peak",
    containerName: "analyses",
    location: { uri: editor.uri(A_STUDY) },
  });

  await editor.edit(A_STUDY, "order", "ordr");
  await editor.until(() => editor.diagnostics(A_STUDY).length);
  const { range } = editor.diagnostics(A_STUDY)[0];
  const [fix] = await editor.ask("codeAction", A_STUDY, { range, context: { diagnostics: [] } });
  const applied = [];
  editor.connection.onRequest("workspace/applyEdit", ({ edit }) => ({ applied: applied.push(edit) > 0 }));
  await editor.connection.sendRequest("workspace/executeCommand", fix);
  expect(applied).toEqual([{ changes: { [editor.uri(A_STUDY)]: [{ range, newText: "order" }] } }]);
});

test("results and a baseline outlive the server, and are stale if the files have changed meanwhile", async () => {
  const [folder, storage] = [scratch({ [A_CASE]: CASE, [A_STUDY]: STUDY }), scratch()];
  const first = await connect(folder, {}, { storage });
  await first.command("gridrel.pinBaseline", A_STUDY);
  writeFileSync(path.join(folder, A_CASE), CASE.replace("failureRate: 10", "failureRate: 30"));
  await first.command("gridrel.runStudy", A_STUDY);
  await first.stop();

  const reopened = async () => {
    const { editor } = await startIn(folder, { runOnSave: false, runOnEdit: false }, { storage });
    await editor.open(A_CASE);
    return { editor, results: await editor.connection.sendRequest("gridrel/results", { study: editor.uri(A_STUDY) }) };
  };
  const { editor } = await reopened();
  await editor.until(() => editor.status(A_STUDY));
  expect(editor.status(A_STUDY)).toMatchObject({ stale: false, hasBaseline: true });
  expect(editor.status(A_STUDY).summaries[0].figures[0]).toBe("LOLP 0.05 (+150 %)");

  writeFileSync(path.join(folder, A_CASE), CASE.replace("load: 50", "load: 70"));
  expect((await reopened()).results).toMatchObject({ stale: true, baseline: { analyses: { length: 3 } } });
  for (const name of readdirSync(storage)) writeFileSync(path.join(storage, name), "damaged");
  expect((await reopened()).results).toEqual({ stale: false });
});

test.skipIf(process.platform === "win32")("a case is the same file under the name of a link", async () => {
  const study = STUDY.replace(A_CASE, "link.case.yaml");
  const { folder, editor, shows } = await start({ [A_STUDY]: study });
  symlinkSync(A_CASE, path.join(folder, "link.case.yaml"));
  await editor.open(A_CASE);
  await editor.save(A_CASE);
  await shows("LOLP 0.02");
  await editor.edit(A_CASE, "failureRate: 10", "failureRate: 30");
  await shows("LOLP 0.05");
  await editor.edit(A_CASE, "load: 50", "load: 70");
  await editor.until(() => editor.status(A_STUDY).stale);

  const { changes } = await editor.ask("rename", A_CASE, { position: { line: 5, character: 11 }, newName: "U1" });
  expect(Object.keys(changes).sort()).toEqual([A_CASE, A_STUDY].map(editor.uri));
  expect(applyEdits(study, changes[editor.uri(A_STUDY)])).toBe(study.replace("G1", "U1"));
  await editor.edit(A_CASE, "load: 70", "load: x");
  await editor.until(() => editor.diagnostics(A_CASE).length);
  expect([editor.diagnostics(A_CASE).length, editor.diagnostics("link.case.yaml").length]).toEqual([1, 0]);
});

test("a file that declares its version is ours whatever its name, and no other is", async () => {
  const others = { "ci.yaml": "jobs: [", "package.json": '{ "dependencies": { "gridrel": "1" } }', "plot.m": "x = 1;" };
  const { editor } = await start({
    ...others,
    "grid.yml": CASE,
    "plan.txt": STUDY.replace(A_CASE, "grid.yml"),
    "n.m": MATPOWER,
  });
  for (const name of [...Object.keys(others), "grid.yml", "plan.txt"]) await editor.open(name);
  await editor.save("grid.yml");
  await editor.until(() => editor.status("plan.txt")?.summaries.length);
  expect((await editor.askAt("hover", "plan.txt", "G1")).contents.value).toContain("60 MW at bus north");
  expect(Object.keys(others).flatMap(editor.diagnostics)).toEqual([]);
  const listed = async (what: string) => (await editor.connection.sendRequest(`gridrel/${what}`, {})).sort();
  expect(await listed("studies")).toEqual([A_STUDY, "plan.txt"].map(editor.uri));
  expect(await listed("networks")).toEqual([A_CASE, "grid.yml", "n.m"].map(editor.uri));
});
