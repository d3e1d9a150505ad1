// Drives the installed .vsix in one editor, which starts in an empty folder that it does not trust.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, afterEach, before, test } from "node:test";
import { answerDialog, choose, cursorLine, hoverOn, lens, replace, statusItem } from "./gestures.mjs";
import { openEditor, openFile, runCommand, webview } from "./host.mjs";
import { saved, SYSTEM } from "../support/pras.mjs";

const ROOT = path.join(import.meta.dirname, "../..");
const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
const inFolder = (name) => path.join(folder, name);
const copyExample = (name) => cpSync(path.join(ROOT, "examples", name), inFolder(name));

let page, close;
const gridrel = (title) => runCommand(page, `Gridrel: ${title}`);
const squiggle = () => page.locator(".squiggly-error").first();
const tab = (hasText) => page.locator(".tab.active", { hasText });

async function revert() {
  await runCommand(page, "File: Revert File");
  await page.locator(".tab.dirty").waitFor({ state: "detached" });
}

before(async () => {
  ({ page, close } = await openEditor({ vsix: path.join(ROOT, "gridrel.vsix"), folder, trusted: false }));
});

afterEach(async ({ passed, name }) => {
  if (passed === false) {
    const picture = path.join(tmpdir(), `gridrel-${name.replace(/\W+/g, "-")}.png`);
    await page.screenshot({ path: picture });
    console.log(`The editor as it was: ${picture}`);
  }
  await page.keyboard.press("Escape");
  // An unsaved file would stop the editors from closing, and fail every later test too.
  if (await page.locator(".tab.dirty").count()) await runCommand(page, "File: Save All Files");
  await runCommand(page, "View: Close All Editors");
  await page.locator(".tab").first().waitFor({ state: "detached" });
});

after(async () => {
  await close?.();
  rmSync(folder, { recursive: true });
});

test("from an empty folder to an exported report", async () => {
  await gridrel("New Study");
  await choose(page, "rbts");
  await lens(page, /^Run$/).waitFor();
  assert.ok(existsSync(inFolder("rbts.case.yaml")));

  await gridrel("Show Results");
  await webview(page).getByText("LOLP").first().waitFor();
  await gridrel("Export Results");
  await choose(page, "HTML");
  await answerDialog(page, "Export Results", inFolder("report.html"));
  await page.getByText("Exported report.html").first().waitFor({ state: "attached" });
  assert.match(readFileSync(inFolder("report.html"), "utf8"), /^<!doctype html>.*LOLP.*rbts\.case\.yaml/is);
});

test("an edit runs nothing until the folder is trusted", async () => {
  await openFile(page, "rbts.case.yaml");
  await replace(page, "failureRate: 6", "failureRate: 7");
  await page.keyboard.press("Control+s");
  await page.locator(".tab.dirty").waitFor({ state: "detached" });
  await hoverOn(page, "G1", /failure rate 7 .*\(stale\)/s);
  await lens(page, "Stale").waitFor();

  await runCommand(page, "Workspaces: Manage Workspace Trust");
  await page
    .getByRole("button", { name: /^Trust/ })
    .first()
    .click();
  await statusItem(page, "Restricted Mode").waitFor({ state: "hidden" });
  await openFile(page, "rbts.case.yaml");
  await replace(page, "failureRate: 7", "failureRate: 12");
  await lens(page, /peak · LOLP 0\.01/).waitFor();
  await revert();
});

test("a wrong bus gets a squiggle", async () => {
  ["rts79.case.yaml", "rts79.study.yaml"].forEach(copyExample);
  await openFile(page, "rts79.case.yaml");
  await replace(page, "G1, bus: 1,", "G1, bus: 99,");
  await squiggle().waitFor();
  await hoverOn(page, "99,", 'Unknown bus "99"');
  await revert();
  await squiggle().waitFor({ state: "detached" });
});

test("saving the RTS-79 study shows its LOLP", async () => {
  await openFile(page, "rts79.study.yaml");
  await page.keyboard.press("Control+s");
  const shown = await lens(page, /^LOLP/).textContent();
  assert.ok(Math.abs(Number(/LOLP\s([\d.]+)/.exec(shown)[1]) - 0.0846) < 0.001, shown);
  await statusItem(page, "LOLP 0.08").waitFor();
});

test("hovering G22 shows its sensitivities", async () => {
  await openFile(page, "rts79.case.yaml");
  const hover = await hoverOn(page, "G22", "If it never failed");
  assert.match(hover, /Unavailability 0\.12.*If it were out.*Slope in failure rate.*Rank \d/s);
});

test("clicking a cut set's member opens its line", async () => {
  await openFile(page, "rts79.study.yaml");
  await lens(page, /cut sets/i).click();
  await webview(page).locator("table:visible").getByText("G23", { exact: true }).first().click();
  await tab("rts79.case.yaml").waitFor();
  const lines = readFileSync(inFolder("rts79.case.yaml"), "utf8").split("\n");
  await cursorLine(page, "rts79.case.yaml", 1 + lines.findIndex((line) => line.includes("id: G23,"))).waitFor();
});

test("an unsaved edit to the rule table changes a hurricane's map", async () => {
  ["gulf-coast.case.yaml", "gulf-hurricane.dat", "gulf-hurricane.study.yaml", "line-fragility.fuzzy"].forEach(
    copyExample,
  );
  await openFile(page, "gulf-hurricane.study.yaml");
  await gridrel("Show Results");
  const scale = webview(page).locator(".diagram .axis").last();
  await scale.getByText("0.4", { exact: true }).waitFor();
  await runCommand(page, "View: Focus First Editor Group");
  await openFile(page, "line-fragility.fuzzy");
  await replace(page, "constant 3000", "constant 1000");
  await statusItem(page, "LOLE 3.").waitFor();
  await scale.getByText("0.4", { exact: true }).waitFor({ state: "detached" });
  await scale.waitFor();
  await revert();
});

test("the battery example says what the battery is worth, and when it is empty", async () => {
  ["rts79.case.yaml", "rts-hourly.csv", "battery.study.yaml"].forEach(copyExample);
  for (const year of ["windy", "usual", "calm"]) copyExample(`weather-${year}.csv`);
  await openFile(page, "battery.study.yaml");
  await gridrel("Show Results");
  const worth = await lens(page, /^ELCC/).textContent();
  assert.ok(Math.abs(Number(/ELCC\s(\d+)/.exec(worth)[1]) - 145) < 25, worth);
  await webview(page).getByRole("application", { name: "EENS against MW added" }).waitFor();

  await lens(page, /^LOLP/).click();
  await lens(page, /^Firm capacity/).waitFor();
  await webview(page).getByRole("application", { name: "Risk by month and hour" }).press("End");
  await webview(page).getByText("December, 23:00: Mean LOLP").waitFor();
  await webview(page).locator("table:visible").getByText("battery", { exact: true }).click();
  await cursorLine(page, "battery.study.yaml", 13).waitFor();
  await runCommand(page, "View: Focus First Editor Group");
  await hoverOn(page, "id: battery", /300.MW and 1,200.MWh.*It was empty in \d/s);
});

test("a PRAS file is read", async () => {
  writeFileSync(inFolder("two.pras"), await saved(SYSTEM));
  const study = "gridrel: 1\ncase: two.pras\nanalyses:\n  year: { type: adequacy }\n";
  writeFileSync(inFolder("pras.study.yaml"), study);
  await openFile(page, "pras.study.yaml");
  await gridrel("Show Results");
  // The only unit gives nothing in one of the four hours, and is out 0.1 / (0.1 + 0.4) of the other three.
  await lens(page, /^LOLP 0\.4\b/).waitFor();
});

test("a possibility curve and the regret view open", async () => {
  const study = `gridrel: 1
analyses:
  line:
    type: blocks
    components: { A: { reliability: { fuzzy: [0.8, 0.9, 0.95] } } }
    structure: A
  plans:
    type: decision
    alternatives:
      build: { criteria: { cost: { fuzzy: [90, 110, 120] } } }
      wait: { criteria: { cost: { fuzzy: [80, 100, 145] } } }
`;
  writeFileSync(inFolder("fuzzy.study.yaml"), study);
  await openFile(page, "fuzzy.study.yaml");
  await gridrel("Show Results");
  await webview(page).locator(".possibility svg path").first().waitFor({ state: "attached" });
  await page.locator(".codelens-decoration a:visible").last().click();
  await webview(page).locator(".regret:visible").first().waitFor();
});

test("a rule table's preview follows an edit, and a wrong term gets a squiggle", async () => {
  copyExample("hurricane.fuzzy");
  await openFile(page, "hurricane.fuzzy");
  await gridrel("Preview Rules");
  await webview(page).locator("svg").getByText("Medium").first().waitFor();
  await replace(page, "output multiplier", "output severity");
  await webview(page).getByText("severity").first().waitFor();
  await replace(page, "| Medium | High   |", "| Middle | High   |");
  await squiggle().waitFor();
  await revert();
});

test("an imported network opens as a case, and replaces no file unasked", async () => {
  const matpower = `function mpc = two
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 50 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 60 0];
mpc.branch = [1 2 0 0.1 0 100 0 0 0 0 1 -360 360];
`;
  writeFileSync(inFolder("two.m"), matpower);
  writeFileSync(inFolder("two.case.yaml"), "# Mine.");
  await gridrel("Import File");
  await answerDialog(page, "Import File", inFolder("two.m"));
  await answerDialog(page, "Save As", inFolder("two.case.yaml"));
  await page.getByText("Are you sure you want to overwrite it?").first().waitFor();
  assert.equal(readFileSync(inFolder("two.case.yaml"), "utf8"), "# Mine.");
  await page.keyboard.press("Enter");
  await page.locator(".view-line", { hasText: /id:\sG1/ }).waitFor();
});

test("rules are learned from a table", async () => {
  const rows = Array.from({ length: 60 }, (_, wind) => `${wind},${1 + wind ** 2 / 100}`);
  writeFileSync(inFolder("seen.csv"), ["wind,multiplier", ...rows].join("\n"));
  await gridrel("Learn Rules");
  await answerDialog(page, "Learn Rules", inFolder("seen.csv"));
  await choose(page, "Subtractive clustering");
  await page.getByText("The column to predict").first().waitFor();
  await page.keyboard.press("Enter");
  await answerDialog(page, "Save As", inFolder("seen.fuzzy"));
  await tab("seen.fuzzy").waitFor();
  assert.match(readFileSync(inFolder("seen.fuzzy"), "utf8"), /held-out.*input wind.*output multiplier/s);
});
