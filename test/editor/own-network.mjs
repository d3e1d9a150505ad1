// A planner's first minutes with the installed .vsix, from a folder that holds only a MATPOWER file.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, afterEach, before, test } from "node:test";
import { answerDialog, choose, hoverOn, lens, replace } from "./gestures.mjs";
import { openEditor, openFile, runCommand, webview } from "./host.mjs";

const ROOT = path.join(import.meta.dirname, "../..");
/** PGLib-OPF's pglib_opf_case118_ieee.m, which is not part of this project. */
const IEEE_118 = process.env.GRIDREL_CASE_118 ?? path.join(ROOT, "../shared/data/pglib-opf/pglib_opf_case118_ieee.m");

/** Either unit can carry the town's 90 MW, but the line from bus 1 takes only 60. */
const GRID = `function mpc = grid
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3  0 0 0 0 1 1 0 230 1 1.1 0.9;
  2 1 90 0 0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [
  1 0 0 0 0 1 100 1 100 0;
  2 0 0 0 0 1 100 1 100 0;
];
mpc.branch = [
  1 2 0 0.1 0 60 0 0 0 0 1 -360 360;
];
`;

const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
const inFolder = (name) => path.join(folder, name);

let page, close;
const gridrel = (title) => runCommand(page, `Gridrel: ${title}`);
const inPanel = (text) => webview(page).getByText(text).first().waitFor();

/** Set GRIDREL_PICTURES to a folder to see each stage. */
async function picture(name, into = process.env.GRIDREL_PICTURES) {
  if (into) await page.screenshot({ path: path.join(into, `gridrel-${name.replace(/\W+/g, "-")}.png`) });
}

async function save() {
  await page.keyboard.press("Control+s");
  await page.locator(".tab.dirty").waitFor({ state: "detached" });
}

before(async () => {
  writeFileSync(inFolder("grid.m"), GRID);
  ({ page, close } = await openEditor({ vsix: path.join(ROOT, "gridrel.vsix"), folder }));
});

afterEach(async ({ passed, name }) => {
  if (passed === false) await picture(name, tmpdir());
  await page.keyboard.press("Escape");
});

after(async () => {
  await close?.();
  rmSync(folder, { recursive: true });
});

test("from a folder with only a .m file, through a reload, to an exported comparison", async () => {
  await gridrel("New Study");
  await page.getByText("Your networks").waitFor();
  await picture("new study");
  await choose(page, "grid.m");
  await inPanel("placeholder");
  // Each unit is out 7.3 × 50 / (8760 + 7.3 × 50) = 0.04 of the time, and load is lost whenever G2 is.
  await lens(page, /^LOLP 0\.04 /).waitFor();
  await picture("first results");

  await lens(page, "Pin as baseline").click();
  await lens(page, "Clear baseline").waitFor();
  await openFile(page, "grid.study.yaml");
  await replace(page, "#changes:", "changes:");
  await save();
  await lens(page, /^LOLP 0\.0016.*96 %/).waitFor();

  await Promise.all([page.waitForEvent("load"), runCommand(page, "Developer: Reload Window")]);
  await lens(page, /^LOLP 0\.0016.*96 %/).waitFor();
  await inPanel(/L1.*60 MW.*90 MW/);
  await picture("after a reload");

  await gridrel("Export Results");
  await choose(page, "HTML");
  await answerDialog(page, "Export Results", inFolder("report.html"));
  await page.getByText("Exported report.html").first().waitFor({ state: "attached" });
  const report = readFileSync(inFolder("report.html"), "utf8").replace(/<script.*?<\/script>/gs, "");
  for (const part of [/baseline/i, /L1[^<]*60 MW[^<]*90 MW/, /0\.04\b/, /0\.0016/, /placeholder/])
    assert.match(report, part);
  assert.equal(readFileSync(inFolder("grid.m"), "utf8"), GRID);
});

test("a blank line under analyses offers each type", async () => {
  await openFile(page, "grid.study.yaml");
  await page.keyboard.press("Control+End");
  await page.keyboard.press("Control+Space");
  await page.locator(".suggest-widget .monaco-list-row", { hasText: "short-term" }).first().waitFor();
  await picture("suggestions");
  await page.locator(".suggest-widget .monaco-list-row", { hasText: "short-term" }).first().click();
  await save();
  assert.match(readFileSync(inFolder("grid.study.yaml"), "utf8"), /\n {2}short-term:\n {4}type: short-term\n/);
});

test("a network's context menu makes a study, and replaces none", async () => {
  const first = readFileSync(inFolder("grid.study.yaml"), "utf8");
  await page.locator(".explorer-item", { hasText: "grid.m" }).click({ button: "right" });
  const item = page.getByRole("menuitem", { name: "New Study" });
  await item.hover();
  await picture("context menu");
  await page.keyboard.press("Enter");
  await page.locator(".tab.active", { hasText: "grid-2.study.yaml" }).waitFor();
  assert.equal(readFileSync(inFolder("grid.study.yaml"), "utf8"), first);
});

test("saving a study of 118 buses, under any name, shows indices, cut sets and sensitivities", async (t) => {
  if (!existsSync(IEEE_118)) return t.skip("Set GRIDREL_CASE_118 to the path of pglib_opf_case118_ieee.m.");
  cpSync(IEEE_118, inFolder("ieee118.m"));
  const study = `gridrel: 1
case: ieee118.m
outages:
  defaults:
    generators: { mttf: 1200, repairTime: 50 }
    branches: { failureRate: 0.4, repairTime: 11 }
analyses:
  peak: { type: adequacy, tolerance: 5 % }
  cuts: { type: cut-sets, order: 1 }
  loss: { type: state, out: [L96] }
`;
  writeFileSync(inFolder("plan.yaml"), study);
  await runCommand(page, "View: Close All Editors");
  await openFile(page, "plan.yaml");
  await lens(page, /^Run$/).waitFor();
  await save();
  await lens(page, /^LOLP 0\.\d+ .*LOLE.*EENS/).waitFor();
  await lens(page, /cut sets/i).waitFor();
  const hover = await hoverOn(page, "L96", "If it never failed");
  assert.match(hover, /bus 38 to bus 65.*297 MW.*If it were out.*Slope in failure rate/s);
  assert.match(hover, /one more MW/i);
  await picture("118 hover");
  await page.keyboard.press("Escape");

  await lens(page, /cut sets/i).click();
  await webview(page)
    .locator("table:visible")
    .getByText(/^[GL]\d+$/)
    .first()
    .waitFor();
  await picture("118 cut sets");
});
