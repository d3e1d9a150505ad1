// Studies held in memory. They sit among the examples, so they can name those files.
import path from "node:path";
import { expect } from "vitest";
import { systemOf } from "../../server/src/engine/system/system";
import { checkFile } from "../../server/src/study/check-file";
import { loadStudy } from "../../server/src/study/load-study";
import { runStudy } from "../../server/src/study/run-study";
import { Sources } from "../../server/src/study/sources";

export const example = (name: string) => path.resolve(import.meta.dirname, "../../examples", name);

const STUDY = "test.study.yaml";

/** Each file is text, or data to be written as JSON under `gridrel: 1`. */
type Files = Record<string, string | object>;

function overlaysOf(files: Files) {
  const text = (content: string | object) =>
    typeof content === "string" ? content : JSON.stringify({ gridrel: 1, ...content });
  return new Map(Object.entries(files).map(([name, content]) => [example(name), text(content)]));
}

const errorsIn = (diagnostics) =>
  diagnostics.filter(({ severity }) => severity === "error").map(({ message }) => message);

export function reportOf(study: string | object, files: Files = {}, options = {}) {
  return runStudy(example(STUDY), {
    overlays: overlaysOf({ [STUDY]: study, ...files }),
    ...options,
  });
}

/** The results by name, of a study that must have no errors. */
export async function resultsOf(study: string | object, files: Files = {}) {
  const { analyses, diagnostics } = await reportOf(study, files);
  expect(errorsIn(diagnostics)).toEqual([]);
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  return Object.fromEntries(analyses.map(({ name, result }) => [name, result as any]));
}

export const systemFrom = (study: object, files: Files = {}) => systemOf(studyFrom(study, files));

export function studyFrom(study: object, files: Files = {}) {
  const whole = { analyses: { intact: { type: "state" } }, ...study };
  const { value, diagnostics } = new Sources(overlaysOf({ [STUDY]: whole, ...files })).open(example(STUDY), loadStudy);
  expect(errorsIn(diagnostics)).toEqual([]);
  return value.study;
}

const MARKER = /^#( *)(\^+) (error|warning): (.*)$/;

/**
 * Checks that a file's diagnostics are exactly those marked in it. A marker is a line such as
 * `#     ^^^ error: start of the message`, with its carets under the token in the line above.
 */
export function expectDiagnostics(name: string, marked: string, files: Files = {}) {
  const lines: string[] = [];
  const wanted = [];
  for (const line of marked.split("\n")) {
    const [, gap, carets, severity, message] = MARKER.exec(line) ?? [];
    const at = (column: number) => ({
      line: lines.length,
      column: gap.length + 2 + column,
    });
    if (carets)
      wanted.push({
        start: at(0),
        end: at(carets.length),
        severity,
        message: expect.stringContaining(message),
      });
    else lines.push(line);
  }
  const found = checkFile(example(name), new Sources(overlaysOf({ [name]: lines.join("\n"), ...files })))
    .filter(({ file }) => file === example(name))
    .map(({ start, end, severity, message }) => ({
      start,
      end,
      severity,
      message,
    }))
    .sort((a, b) => a.start.line - b.start.line || a.start.column - b.start.column);
  expect(found).toEqual(wanted);
}
