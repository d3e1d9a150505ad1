// Takes a picture of a report's map, such as the README's.
//   node test/browser/picture.mjs REPORT.html PICTURE.png BUS HOUR
import { pathToFileURL } from "node:url";
import { launch } from "./panel.mjs";

const [report, picture, bus, hour] = process.argv.slice(2);
const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1240, height: 1000 } });
await page.goto(pathToFileURL(report).href);
await page.getByRole("textbox", { name: "Find a bus or component" }).fill(bus);
for (let i = 0; i < 2; i++) await page.getByRole("button", { name: "Zoom out" }).click();
await page.getByRole("slider", { name: "Time" }).fill(hour);
await page.locator(".diagram svg.chart").screenshot({ path: picture });
await browser.close();
