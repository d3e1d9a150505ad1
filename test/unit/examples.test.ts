// Every example, and every complete study in the manual, runs and gives sound figures.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import type { Report } from "../../server/src/model/report";
import { runStudy } from "../../server/src/study/run-study";
import { render } from "../../server/src/views/render";
import { example, reportOf } from "../support/study";

const PAGES = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)];

/** The paths of the figures that are not finite numbers. */
function unsound(node: unknown, at: string): string[] {
  // Null is how a decision says that one alternative never dominates another.
  if (node === null) return at.includes("/dominance/") ? [] : [at];
  if (typeof node === "number") return Number.isFinite(node) ? [] : [at];
  return typeof node === "object" ? Object.entries(node).flatMap(([key, item]) => unsound(item, `${at}/${key}`)) : [];
}

function expectSound(report: Report) {
  expect(report.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  expect(report.analyses).not.toEqual([]);
  expect(report.analyses.flatMap(({ name, result }) => unsound(result, name))).toEqual([]);
  expect(render(report, "text") + render(report, "csv")).not.toMatch(/\b(NaN|Infinity|undefined|null)\b/);
}

function studiesIn(page: string) {
  const text = readFileSync(page, "utf8");
  return [...text.matchAll(/^( *)```ya?ml\r?\n(.*?)^\1```/gms)]
    .map(({ 1: indent, 2: block, index }) => ({
      place: `${page}:${text.slice(0, index).split("\n").length}`,
      study: block.replaceAll(new RegExp(`^${indent}`, "gm"), ""),
    }))
    .filter(({ study }) => /^(#.*\n)*gridrel: 1\b/.test(study) && /^analyses:/m.test(study));
}

test.each(readdirSync(example(".")).filter((name) => /\.study\.(ya?ml|json)$/.test(name)))("%s", async (name) => {
  expectSound(await runStudy(example(name)));
});

// The tutorial's studies need the files of its earlier steps, so it has a test of its own.
const studies = PAGES.filter((page) => page.endsWith(".md") && page !== "docs/tutorial.md" && existsSync(page)).flatMap(
  studiesIn,
);

test("the manual has studies to run", () => {
  expect(studies).not.toEqual([]);
});

test.each(studies)("the study at $place", async ({ study }) => {
  expectSound(await reportOf(study));
});
