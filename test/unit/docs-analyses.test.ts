// The manual's worked examples are run, and must print what their pages quote.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { compared } from "../../server/src/views/comparison";
import { render } from "../../server/src/views/render";
import { reportOf } from "../support/study";

const FOLDER = path.resolve(import.meta.dirname, "../../docs/analyses");

const blocksOf = (page: string, language: string) =>
  [...readFileSync(path.join(FOLDER, page), "utf8").matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter(([, written]) => written === language)
    .map(([, , text]) => text);
const squeezed = (text: string) => text.replace(/\s+/g, " ").trim();

const PAGES = readdirSync(FOLDER).filter(
  (page) => blocksOf(page, "yaml")[0]?.startsWith("gridrel:") && blocksOf(page, "text").length,
);

it.each(PAGES)("%s quotes what its example prints", async (page) => {
  const [first, second] = blocksOf(page, "yaml");
  const report =
    page === "comparison.md" ? compared(await reportOf(second), await reportOf(first)) : await reportOf(first);
  expect(report.diagnostics).toEqual([]);
  const printed = squeezed(render(report, "text"));
  for (const line of blocksOf(page, "text")[0].split("\n")) expect(printed).toContain(squeezed(line));
});

it("sequential.md tells of its example's mean, its lossless years and its bad ones", async () => {
  const { system, distributions } = (await reportOf(blocksOf("sequential.md", "yaml")[0])).analyses[0].result as never;
  expect(Math.abs(system.eens.value / 477 - 1)).toBeLessThan(0.04);
  expect(distributions.eens.none).toBeCloseTo(1 / 7, 1.5);
  expect(distributions.eens.quantiles[0.95].upper).toBeGreaterThan(1400);
});
