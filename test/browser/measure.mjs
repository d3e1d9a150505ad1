// What the results panel costs the browser's main thread, small against large. Run it after a build.
import { launch, openPanel } from "./panel.mjs";
import {
  cutSetTable,
  cycloneDiagram,
  latticeOf,
  locatedLatticeOf,
  reportWith,
  stormDiagram,
} from "../support/sample-report.mjs";

const STEPS = 20;

const browser = await launch();

/** Milliseconds of processor time to draw a report, and then for each step of an action. */
async function costOf(view, report, step) {
  const { page, show } = await openPanel(browser);
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const clock = async () => {
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
    const { metrics } = await session.send("Performance.getMetrics");
    return 1000 * metrics.find(({ name }) => name === "TaskDuration").value;
  };
  const start = await clock();
  await show(report);
  const drawn = await clock();
  let end = drawn;
  for (let i = 0; i < STEPS; i++) {
    await page.evaluate(step, i);
    end = await clock();
  }
  await page.close();
  return {
    view,
    "first draw (ms)": Math.round(drawn - start),
    "each scroll, zoom or hour (ms)": Math.round((end - drawn) / STEPS),
  };
}

const scroll = () => document.querySelector(".scroller").scrollBy(0, 120);
const zoom = (i) => document.querySelector("svg").dispatchEvent(new KeyboardEvent("keydown", { key: "+-"[i % 2] }));
const rows = [];
for (const count of [200, 10_000])
  rows.push(await costOf(`${count} cut sets`, reportWith([cutSetTable(count)]), scroll));
for (const count of [24, 2000]) {
  const network = latticeOf(count);
  rows.push(await costOf(`${count} buses`, reportWith([stormDiagram(network)], { network }), zoom));
}
const slide = (i) => {
  const slider = document.querySelector("input[type=range]");
  slider.value = i % 3;
  slider.dispatchEvent(new Event("input"));
};
const network = locatedLatticeOf(2000);
for (const [action, step] of Object.entries({ zoom, slide })) {
  rows.push(await costOf(`2000 buses on a map, ${action}`, reportWith([cycloneDiagram(network)], { network }), step));
}
await browser.close();
console.table(rows);
