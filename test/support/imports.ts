// Cases read from text that is held in memory.
import path from "node:path";
import { expect } from "vitest";
import type { Location } from "../../server/src/model/diagnostic";
import { loadCase } from "../../server/src/study/load-case";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { example } from "./study";

export const sourcesOf = (files: Record<string, string>) =>
  new Sources(new Map(Object.entries(files).map(([name, text]) => [example(name), text])));

export const openCase = (name: string, files: Record<string, string>) => sourcesOf(files).open(example(name), loadCase);

/** A case that must have no errors, with the text of its warnings. */
export function caseOf(name: string, files: Record<string, string>) {
  const { value, diagnostics } = openCase(name, files);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return { ...value.case, locate: value.locate, warnings: diagnostics.map(({ message }) => message) };
}

/** What a location on one line marks. */
export function markedIn(text: string, { start, end }: Location) {
  return text.split("\n")[start.line - 1].slice(start.column - 1, end.column - 1);
}

/** A study, with each diagnostic as `file:line severity message`. */
export function studyIn(study: object, files: Record<string, string> = {}) {
  const text = JSON.stringify({ gridrel: 1, analyses: { year: { type: "adequacy" } }, ...study });
  const { value, diagnostics } = sourcesOf({ ...files, "test.study.json": text }).open(
    example("test.study.json"),
    loadStudy,
  );
  const messages = diagnostics.map(
    ({ file, start, severity, message }) => `${path.basename(file)}:${start.line} ${severity} ${message}`,
  );
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  return { study: value?.study as any, messages };
}

/** Series by id, as plain lists. */
export const plain = (series: ReadonlyMap<string, Float64Array>) =>
  Object.fromEntries([...series].map(([id, values]) => [id, [...values]]));
