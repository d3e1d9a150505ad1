// Drives the built results panel and HTML report in Chromium. Run it after a build; CHROMIUM names another binary.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import {
  cutSetTable,
  cycloneDiagram,
  locatedLatticeOf,
  everySection,
  latticeOf,
  reportWith,
  sampled,
  stormDiagram,
} from "../support/sample-report.mjs";
import { faultsOf, launch, openPanel, THEMES } from "./panel.mjs";

const MARKUP = `<img src=x onerror="document.title='ran'"></script>`;

const browser = await launch();
after(() => browser.close());

/** Opens the panel on a report, and fails the test if the page meets any error. */
async function panelFor(context, report, options) {
  const panel = await openPanel(browser, options);
  context.after(async () => {
    await panel.page.close();
    assert.deepEqual(panel.faults, []);
  });
  await panel.show(report);
  return panel;
}

const sectionOf = (page, name) => page.getByRole("region", { name, exact: true });
const firstCells = (page) => page.locator("tbody td:first-child").allTextContents();
const press = async (page, ...keys) => {
  for (const key of keys) await page.keyboard.press(key);
};

for (const theme of Object.keys(THEMES)) {
  test(`every section draws in the ${theme} theme, with names as text`, async (context) => {
    const report = { ...reportWith(everySection(MARKUP), { name: MARKUP }), title: MARKUP };
    const { page } = await panelFor(context, report, { theme });
    assert.equal(await page.locator("svg.chart").count(), 9);
    assert.equal(await page.locator("img").count(), 0);
    assert.equal(await page.locator("h1").textContent(), MARKUP);
    assert.doesNotMatch(await page.locator("main").innerHTML(), /NaN|undefined/);
  });
}

test("charts with no data, flat data or zeros on a log axis draw without a fault", async (context) => {
  const axis = { label: "LOLP", log: true };
  const flat = [{ label: "None", mark: "line", points: [{ x: 0, y: 0, lower: 0, upper: 0 }] }];
  const sections = [axis, { label: "LOLP" }].flatMap((axis) => [
    { kind: "plot", title: "Empty", x: axis, y: axis, series: [] },
    { kind: "plot", title: "Flat", x: axis, y: axis, series: flat },
    { kind: "bars", title: "Bars", axis, bars: [{ label: "G1", value: 0 }] },
    { kind: "heat-map", title: "Heat", x: axis, y: axis, colour: axis, cells: [[0]] },
    { kind: "possibility", title: "Curves", axis, curves: [] },
    { kind: "diagram", title: "Bus", frames: [{ label: "", buses: { ...axis, values: { 1: 0 } } }] },
  ]);
  const { page } = await panelFor(context, reportWith(sections, { network: latticeOf(1) }));
  assert.doesNotMatch(await page.locator("main").innerHTML(), /NaN|Infinity/);
});

test("a table of 10,000 rows draws only those in view, and sorts and filters them all", async (context) => {
  const { page } = await panelFor(context, reportWith([cutSetTable(10_000)]));
  assert.ok((await firstCells(page)).length < 40);
  await page.locator(".scroller").evaluate((box) => box.scrollTo(0, 24 * 5000));
  await page.getByRole("link", { name: "L5001", exact: true }).waitFor();
  assert.ok((await firstCells(page)).length < 40);

  await page.getByRole("button", { name: "Sort by Shed (MW)" }).click();
  assert.equal((await firstCells(page))[0], "L10000, G1");
  await page.getByRole("combobox", { name: "Order" }).click();
  await page.getByRole("option", { name: "Order: 1" }).click();
  assert.equal((await firstCells(page))[0], "L9999");
  await page.getByRole("textbox", { name: "Members" }).fill("L77");
  assert.deepEqual(await firstCells(page), ["L77"]);
});

test("the keyboard reaches the last row, follows its link and puts a row on the diagram", async (context) => {
  const { page, post, lastSent } = await panelFor(context, reportWith([cutSetTable(10_000)]));
  await page.getByRole("button", { name: "Sort by Shed (MW)" }).focus();
  await press(page, "Tab", "End", "Tab", "Enter");
  assert.deepEqual(await lastSent(), { type: "reveal", link: { kind: "component", id: "L10000" } });

  await press(page, "Home", "ArrowDown", "Enter");
  const out = ["L2", "G1"];
  assert.deepEqual(await lastSent(), { type: "solve", out, analysis: reportWith([]).analyses[0].name });
  const buses = { label: "Shed", unit: "MW", values: { 3: 12 } };
  await post({ type: "solved", out, frame: { label: "Solved", buses, state: { out, flows: { L3: -42.5 } } } });
  const labels = await sectionOf(page, "Network").locator("text").allTextContents();
  for (const label of ["L2 out", "G1 out", "sheds 12 MW", "42.5"]) assert.ok(labels.includes(label), label);
});

test("the analysis, sort, filter, scroll and focus outlive a refresh, and all but focus a reload", async (context) => {
  const reportOf = (rows) => {
    const report = reportWith([]);
    report.analyses.push(...reportWith([cutSetTable(rows)], { name: "cuts" }).analyses);
    return report;
  };
  const { page, show } = await panelFor(context, reportOf(2000));
  await page.getByRole("tab", { name: "peak" }).focus();
  await press(page, "ArrowRight");
  await page.getByRole("combobox", { name: "Order" }).click();
  await page.getByRole("option", { name: "Order: 2" }).click();
  await page.getByRole("button", { name: "Sort by Probability" }).click();
  await page.locator(".scroller").evaluate((box) => box.scrollTo(0, 2400));
  await page.waitForFunction(() => JSON.stringify(window.saved ?? "").includes("2400"));
  await page.getByRole("textbox", { name: "Search names" }).focus();
  const before = await firstCells(page);

  await show(reportOf(2002));
  assert.deepEqual(await firstCells(page), before);
  assert.equal(await page.evaluate(() => document.activeElement.ariaLabel), "Search names");
  const reloaded = await panelFor(context, reportOf(2002), { state: await page.evaluate(() => window.saved) });
  assert.deepEqual(await firstCells(reloaded.page), before);
  await reloaded.page.locator(".selected-value", { hasText: "Order: 2" }).waitFor();
});

test("a baseline shows changes, and marks those within the error", async (context) => {
  const reportOf = (a, b) => {
    const rows = Object.entries({ A: sampled(a, 3), B: sampled(b, 3) });
    return reportWith([{ kind: "table", title: "Buses", columns: [{ label: "Bus" }, { label: "EENS" }], rows }]);
  };
  const { page, show } = await panelFor(context, reportOf(100, 100));
  await show(reportOf(102, 150), { baseline: reportOf(100, 100) });
  assert.deepEqual(await page.locator("td .change").allTextContents(), ["≈ +2 %", "+50 %"]);
});

test("a baseline's differences and edits stand in the panel", async (context) => {
  const reportOf = (rating, eens) => {
    const report = { ...reportWith([]), definitions: { "Branch L1": { rating } } };
    report.analyses[0].view.headline[1].value = eens;
    return report;
  };
  const { page, show } = await panelFor(context, reportWith([]));
  await show(reportOf("120 MW", sampled(800, 30)), { baseline: reportOf("100 MW", sampled(1000, 40)) });
  assert.match(await sectionOf(page, "Finding").textContent(), /EENS is lower by 200 ± 50 MWh \(20\s%\)/);
  const cellsOf = (name) => sectionOf(page, name).locator("td").allTextContents();
  assert.deepEqual((await cellsOf("Against the baseline")).slice(5), [
    "EENS (MWh)",
    "1,000 ± 40",
    "800 ± 30",
    "-200 ± 50",
    "-20 %",
  ]);
  assert.deepEqual(await cellsOf("What was changed"), ["Branch L1", "rating", "100 MW", "120 MW"]);
});

test("the keyboard follows a name in the finding, and folds the assumptions for good", async (context) => {
  const { page, show, lastSent } = await panelFor(context, reportWith([]));
  await page.getByRole("tab").focus();
  await press(page, "Tab", "Enter");
  assert.deepEqual(await lastSent(), { type: "reveal", link: { kind: "component", id: "G1" } });
  assert.ok(await page.getByText("held all year").isVisible());
  await press(page, "Tab", "Enter");
  await page.waitForFunction(() => JSON.stringify(window.saved ?? "").includes('"open":false'));
  await show(reportWith([cutSetTable(1)]));
  assert.ok(!(await page.getByText("held all year").isVisible()));
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Assumptions");
});

test("cards are of one size, at any width", async (context) => {
  const report = reportWith([]);
  report.analyses[0].view.headline.push(
    { label: "A figure with a rather long name", value: 1, unit: "" },
    { label: "LOLE", value: sampled(85, 1), unit: "h/yr", range: { lower: 60, upper: 120 } },
  );
  for (const width of [420, 1240]) {
    const { page } = await panelFor(context, report, { width });
    const sizes = await page
      .locator(".card")
      .evaluateAll((cards) => cards.map((card) => `${card.offsetWidth} ${card.offsetHeight}`));
    assert.equal(new Set(sizes).size, 1);
    assert.equal(await page.locator(".figure").last().textContent(), "60 to 120 h/yr");
  }
});

test("a tornado's bars meet at its base line", async (context) => {
  const { page } = await panelFor(context, reportWith(everySection()));
  const tornado = sectionOf(page, "Tornado");
  const rule = await tornado.locator(".rule").evaluate((path) => path.getBBox().x);
  const [low, high] = await tornado
    .locator("rect")
    .evaluateAll((bars) => bars.map((bar) => [bar.getBBox().x, bar.getBBox().width]));
  assert.ok(Math.abs(low[0] + low[1] - rule) < 0.01 && Math.abs(high[0] - rule) < 0.01);
  assert.match(await tornado.textContent(), /Base 100 MWh/);
});

test("arrow keys read off blocks, and a chain's states and rates", async (context) => {
  const { page } = await panelFor(context, reportWith(everySection()));
  const reading = async (name) => {
    await page.getByRole("application", { name }).press("End");
    return sectionOf(page, name).locator(".readout").textContent();
  };
  assert.equal(await reading("Blocks"), "P2: MTTF about 500 (250 to 900) h");
  assert.equal(
    await reading("Chain"),
    "Down: probability about 0.5 (0.4 to 0.6). To Line by repair: about 200 (100 to 400) h.",
  );
});

test("stale and partial results say so, and a run can be cancelled", async (context) => {
  const { page, post, lastSent } = await panelFor(context, reportWith([], { partial: true }));
  await post({ type: "status", stale: true, progress: { analysis: "peak", share: 0.4 } });
  assert.match(await page.getByRole("status").textContent(), /^Stale.*Partial/);
  await page.getByRole("button", { name: "Cancel" }).click();
  assert.deepEqual(await lastSent(), { type: "cancel" });
});

test("sliders read off a range, shrink the rectangles and move the storm", async (context) => {
  const { page } = await panelFor(context, reportWith(everySection()));
  const slide = (name, key) => sectionOf(page, name).getByRole("slider").press(key);
  const reading = () => sectionOf(page, "Possibility").locator("dd").first().textContent();
  assert.equal(await reading(), "150 to 300 MWh");
  await slide("Possibility", "ArrowRight");
  assert.equal(await reading(), "160 to 280 MWh");

  await slide("Regret", "Home");
  assert.match(await sectionOf(page, "Regret").textContent(), /250 to 900/);

  const rectangle = sectionOf(page, "Dominance").locator("path[stroke-dasharray]").first();
  const { width } = await rectangle.boundingBox();
  await slide("Dominance", "End");
  assert.ok((await rectangle.boundingBox()).width < width / 10);

  await slide("Storm", "End");
  assert.match(await sectionOf(page, "Storm").textContent(), /Line × 41/);
});

test("a heat map marks and reads its cells by name", async (context) => {
  const x = { label: "Hour", names: { 1: "00:00", 2: "01:00" }, ticks: [[2, "one"]] };
  const y = { label: "Month", names: { 1: "May", 2: "June" } };
  const cells = [
    [null, 0.5],
    [0, 0.25],
  ];
  const map = { kind: "heat-map", title: "Heat map", x, y, colour: { label: "LOLP" }, cells };
  const { page } = await panelFor(context, reportWith([map]));
  const labels = await sectionOf(page, "Heat map").locator(".axis text").allTextContents();
  assert.deepEqual(labels.slice(0, 3), ["one", "May", "June"]);
  await page.getByRole("application", { name: "Heat map" }).press("End");
  assert.equal(await sectionOf(page, "Heat map").locator(".readout").textContent(), "June, 01:00: LOLP 0.25");
});

test("arrow keys read values off a chart", async (context) => {
  const { page } = await panelFor(context, reportWith(everySection()));
  await page.getByRole("application", { name: "Plot" }).press("End");
  assert.equal(await sectionOf(page, "Plot").locator(".readout").textContent(), "Time 24 h: Line 216 MWh (192 to 264)");
});

test("at 2,000 buses, a bus can be found, zoomed to and clicked", async (context) => {
  const network = latticeOf(2000);
  const { page, lastSent } = await panelFor(context, reportWith([stormDiagram(network)], { network }));
  await page.getByRole("textbox", { name: "Find a bus or component" }).fill("1234");
  await page.locator("text.bus", { hasText: "1234" }).waitFor();
  const { x, y, width, height } = await page.locator(".cursor .mark").boundingBox();
  await page.mouse.click(x + width / 2, y + height / 2);
  assert.deepEqual(await lastSent(), { type: "reveal", link: { kind: "bus", id: "1234" } });
});

test("a network with locations lies on the land, to scale", async (context) => {
  const network = locatedLatticeOf(9, [29.8, -95.4]);
  const { page } = await panelFor(context, reportWith([stormDiagram(network)], { network }));
  const markOn = async (id) => {
    await page.getByRole("textbox", { name: "Find a bus or component" }).fill(id);
    await page.getByRole("button", { name: "Show the whole network" }).click();
    await page.evaluate(() => new Promise(requestAnimationFrame));
    return page.locator(".cursor .mark").evaluate(({ cx, cy }) => ({ x: cx.baseVal.value, y: cy.baseVal.value }));
  };
  const [south, north] = [await markOn("2"), await markOn("8")];
  const bar = await page.locator(".scale-bar").evaluate((path) => ({
    pixels: path.getBBox().width,
    km: parseFloat(path.nextSibling.textContent),
  }));
  assert.ok(Math.abs(((south.y - north.y) * bar.km) / bar.pixels - 22.24) < 0.05);
  const isLand = (point) => page.locator(".land").evaluate((land, at) => land.isPointInFill(at), point);
  assert.deepEqual(
    [await isLand(south), await isLand({ ...south, y: south.y + 9 * (south.y - north.y) })],
    [true, false],
  );
});

for (const place of [
  [29.3, -94.8],
  [-17, 179.9],
]) {
  test(`keys move a cyclone over ${place}, and read off its wind`, async (context) => {
    const network = locatedLatticeOf(25, place);
    const { page, lastSent } = await panelFor(context, reportWith([cycloneDiagram(network)], { network }));
    const readAfter = async (key) => {
      await page.getByRole("slider", { name: "Time" }).press(key);
      for (const text of ["", "1"]) await page.getByRole("textbox", { name: "Find a bus or component" }).fill(text);
      const [eye, mark] = await Promise.all([".eye", ".mark"].map((part) => page.locator(part).boundingBox()));
      const below = eye.y + eye.height / 2 - (mark.y + mark.height / 2);
      return [
        /wind (\d+)/.exec(await page.locator(".readout").textContent())[1],
        Math.sign(Math.round(below / 10)) || 0,
      ];
    };
    assert.deepEqual(await readAfter("Home"), ["24", 1]);
    assert.deepEqual(await readAfter("ArrowRight"), ["0", 0]);
    assert.equal(await page.locator(".wind").count(), 4);
    await page.getByRole("button", { name: /as SVG$/ }).click();
    assert.doesNotMatch((await lastSent()).svg, /NaN|var\(|color-mix/);
  });
}

test("every chart saves as an SVG file that needs nothing from the page", async (context) => {
  const { page, lastSent } = await panelFor(context, reportWith(everySection(`${MARKUP}\u0007`)));
  const buttons = await page.getByRole("button", { name: /as SVG$/ }).all();
  assert.equal(buttons.length, 9);
  for (const button of buttons) {
    await button.click();
    const { name, svg } = await lastSent();
    assert.match(name, /^peak-[a-z-]+\.svg$/);
    assert.doesNotMatch(svg, /var\(|color-mix|color\(|<img/);
    const parse = (text) =>
      new DOMParser().parseFromString(text, "image/svg+xml").querySelectorAll("parsererror").length;
    assert.equal(await page.evaluate(parse, svg), 0);
  }
});

test("the HTML report of a real run reads without scripts, and draws and saves charts with them", async (context) => {
  const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
  context.after(() => rmSync(folder, { recursive: true }));
  const [study, file] = ["a.study.json", "a.html"].map((name) => path.join(folder, name));
  const grid = {
    buses: [{ id: 1 }, { id: 2, load: 10 }],
    generators: [{ id: "G", bus: 1, capacity: 20, forcedOutageRate: 0.125 }],
    branches: [{ id: "L", from: 1, to: 2, reactance: 0.1 }],
  };
  const analyses = { cuts: { type: "cut-sets", order: 1 } };
  writeFileSync(study, JSON.stringify({ gridrel: 1, name: MARKUP, case: grid, analyses }));
  const command = path.resolve(import.meta.dirname, "../../dist/cli.js");
  execFileSync(process.execPath, [command, "run", study, "--format", "html", "--output", file]);

  for (const javaScriptEnabled of [false, true]) {
    const page = await browser.newPage({ javaScriptEnabled });
    const faults = faultsOf(page);
    await page.goto(pathToFileURL(file).href);
    assert.equal(await page.title(), MARKUP);
    assert.match(await page.locator("main").innerText(), /0\.125/);
    if (javaScriptEnabled) {
      const save = page.getByRole("button", { name: /as SVG$/ }).first();
      const [download] = await Promise.all([page.waitForEvent("download"), save.click()]);
      assert.match(readFileSync(await download.path(), "utf8"), /^<svg xmlns/);
    }
    assert.deepEqual(faults, []);
    await page.close();
  }
});
