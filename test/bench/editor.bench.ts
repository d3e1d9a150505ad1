// What a user waits for, timed over real LSP: from the message that an editor sends to the figures that come back.
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { max, median } from "d3-array";
import { connect } from "../lsp/client";
import { printTable } from "./measure";

const [CASE, STUDY] = ["rts79.case.yaml", "rts79.study.yaml"];
const LARGE_CASE = path.resolve("../shared/data/matpower/case_ACTIVSg2000.m");
const POLISH_CASE = path.resolve("../shared/data/matpower/case2383wp.m");
const TRIES = 7;

type Editor = Awaited<ReturnType<typeof connect>>;

async function milliseconds(action: () => Promise<unknown>) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** The milliseconds until the adequacy indices are new, and until the cut sets are too. */
async function timeToResults(editor: Editor, act: () => Promise<unknown>, study = STUDY) {
  const revision = () => editor.status(study)?.revision ?? 0;
  const [before, start] = [revision(), performance.now()];
  await act();
  await editor.until(() => revision() > before);
  const indices = performance.now() - start;
  await editor.until(() => !editor.status(study).progress);
  return { indices, all: performance.now() - start };
}

async function liveIndices(folder: string) {
  const editor = await connect(folder);
  await editor.open(STUDY);
  await editor.open(CASE);
  await editor.askAt("hover", CASE, "G22");
  const cold = await timeToResults(editor, () => editor.save(STUDY));
  const [rates, networks] = [[], []];
  for (let i = 1; i <= TRIES; i++) {
    rates.push(await timeToResults(editor, () => editor.edit(CASE, /(G22,.*mttf: )\d+/, `$1${1100 + 20 * i}`)));
  }
  for (let i = 1; i <= TRIES; i++) {
    await editor.edit(CASE, /(L1,.*rating: )\d+/, `$1${175 - i}`);
    networks.push(await timeToResults(editor, () => editor.save(CASE)));
  }
  await editor.stop();
  const row = (after: string, times: (typeof cold)[], target: string) => {
    const [indices, all] = [median(times, (time) => time.indices), median(times, (time) => time.all)];
    return { after, "indices, ms": indices, "of a cold run": indices / cold.indices, "with cut sets, ms": all, target };
  };
  printTable(`New results for RTS-79 in the editor (medians of ${TRIES})`, [
    row("the first save", [cold], ""),
    row("an unsaved rate edit", rates, "0.1 of a cold run; 100 ms"),
    row("saving a changed network", networks, "about 1,000 ms"),
  ]);
}

async function answersDuringRun(folder: string) {
  const name = "large.study.yaml";
  const study = `gridrel: 1
case: ${JSON.stringify(LARGE_CASE)}
outages:
  defaults: { generators: { mttf: 1200, repairTime: 50 }, branches: { failureRate: 0.4, repairTime: 10 } }
analyses:
  peak: { type: adequacy, tolerance: 0.0001 }
  loss: { type: state, out: [L1000] }
`;
  writeFileSync(path.join(folder, name), study);
  const editor = await connect(folder, { runOnEdit: false });
  await editor.open(name);
  await editor.save(name);
  await editor.until(() => editor.status(name)?.progress?.share);
  const hasError = () => editor.diagnostics(name).some(({ message }) => message.startsWith("Unknown"));
  const [hovers, squiggles] = [[], []];
  for (let i = 0; i < 20; i++) {
    hovers.push(await milliseconds(() => editor.askAt("hover", name, "L1000")));
    await editor.edit(name, "L1000", "X1000");
    squiggles.push(await milliseconds(() => editor.until(hasError)));
    await editor.edit(name, "X1000", "L1000");
    await editor.until(() => !hasError());
  }
  if (!editor.status(name).progress) throw new Error("The run ended before the measurements did.");
  await editor.stop();
  const row = (answer: string, times: number[]) => ({ answer, "median ms": median(times), "worst ms": max(times) });
  printTable("While a 2,000-bus study runs on every core", [
    row("hover on a component", hovers),
    row("an error after an edit", squiggles),
  ]);
}

async function earlyAnswer(folder: string) {
  const name = "polish.study.yaml";
  const study = `gridrel: 1
case: ${JSON.stringify(POLISH_CASE)}
outages:
  defaults: { generators: { mttf: 1200, repairTime: 50 }, branches: { failureRate: 0.4, repairTime: 10 } }
analyses:
  peak: { type: adequacy, tolerance: 0.02 }
`;
  writeFileSync(path.join(folder, name), study);
  const editor = await connect(folder);
  await editor.open(name);
  await editor.askAt("hover", name, "adequacy");
  const cold = await timeToResults(editor, () => editor.save(name), name);
  const rates = [];
  for (let i = 1; i <= 3; i++) {
    rates.push(await timeToResults(editor, () => editor.edit(name, /mttf: \d+/, `mttf: ${1200 + 10 * i}`), name));
  }
  await editor.stop();
  const row = (after: string, times: (typeof cold)[]) => {
    const [indices, all] = [median(times, (time) => time.indices), median(times, (time) => time.all)];
    return { after, "first indices, ms": indices, "of a whole cold run": indices / cold.all, "everything, ms": all };
  };
  printTable("New results for 2,383 buses in the editor, on every core", [
    row("the first save", [cold]),
    row("an unsaved rate edit", rates),
  ]);
}

async function main() {
  const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
  try {
    for (const name of [CASE, STUDY]) cpSync(path.join("examples", name), path.join(folder, name));
    await liveIndices(folder);
    if (existsSync(LARGE_CASE)) await answersDuringRun(folder);
    if (existsSync(POLISH_CASE)) await earlyAnswer(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

void main();
