// Checks a document against a schema, and words the faults for the person who wrote it.
import type * as z from "zod";
import { diagnose, type Parsed, type Path, type Problem } from "../../model/diagnostic";
import type { SourceDocument } from "../document";
import { unknown } from "../nearest";
import { withSlipsNamed } from "../punctuation";

type Issue = z.core.$ZodIssue;

const EXPECTED: Record<string, string> = {
  object: "a mapping of keys to values",
  record: "a mapping of names to values",
  array: "a list",
  tuple: "a list",
  boolean: "true or false",
  string: "text",
};

export function valueAt(data: unknown, path: Path): unknown {
  return path.reduce((node, step) => (node as Record<string, unknown> | undefined)?.[step], data);
}

function defaultMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_type") return `Expected ${EXPECTED[issue.expected] ?? issue.expected}.`;
  if (issue.code === "too_small") return `This list needs at least ${issue.minimum} values.`;
  if (issue.code === "too_big") return `This list takes at most ${issue.maximum} values.`;
  return issue.code === "invalid_union" ? "This is not one of the forms allowed here." : undefined;
}

/** Whether a union's option failed on the kind of value, rather than on something inside it. */
function isWrongKind(issues: Issue[]): boolean {
  return issues.some(
    (issue) =>
      issue.path.length === 0 &&
      (issue.code === "invalid_type" || (issue.code === "invalid_union" && issue.errors.every(isWrongKind))),
  );
}

function wrongChoice(path: Path, value: unknown, choices: readonly unknown[]): Problem {
  const { replacement } = unknown("value", typeof value === "string" ? value : "", choices.map(String));
  return { path, message: `${JSON.stringify(value)} is not one of ${choices.join(", ")}.`, replacement };
}

function problemsOf(issue: Issue, parent: Path, data: unknown): Problem[] {
  const path = [...parent, ...issue.path] as Path;
  const value = valueAt(data, path);
  if (value === undefined && issue.code !== "custom") {
    const key = path[path.length - 1];
    if (typeof key === "number") return [{ path: path.slice(0, -1), message: "This list is too short." }];
    const code = path.join() === "gridrel" ? "missing-version" : undefined;
    return [{ path: path.slice(0, -1), message: `"${key}" is missing. Add it.`, ...(code && { code }) }];
  }
  switch (issue.code) {
    case "unrecognized_keys":
      return (JSON.parse(issue.message) as Omit<Problem, "path">[]).map((fault, i) => ({
        ...fault,
        path: [...path, issue.keys[i]],
        onKey: true,
        code: "unknown-key",
      }));
    case "invalid_value":
      return [wrongChoice(path, value, issue.values)];
    case "invalid_union": {
      if ("options" in issue && issue.options) return [wrongChoice(path, value, issue.options)];
      // The form that was meant is the one that knows most of the keys.
      const strangeKeys = (problems: Problem[]): number =>
        problems.filter((problem) => problem.onKey && problem.path.length === path.length + 1).length;
      const meant = issue.errors
        .filter((issues) => !isWrongKind(issues))
        .map((issues) => issues.flatMap((inner) => problemsOf(inner, path, data)))
        .sort((a, b) => strangeKeys(a) - strangeKeys(b) || a.length - b.length);
      if (meant.length) return meant[0];
      break;
    }
    case "custom":
      return [{ path, message: issue.message, ...issue.params }];
  }
  return [{ path, message: value === null ? `This is empty. ${issue.message}` : issue.message }];
}

/** A misspelt key is one fault, not also a missing one. A newer format explains all the rest. */
function withoutEchoes(problems: Problem[]): Problem[] {
  const version = problems.filter(({ path }) => path.length === 1 && path[0] === "gridrel");
  if (version.length) return version;
  const echoes = new Set(
    problems
      .filter(({ onKey }) => onKey)
      .map(({ path, replacement }) => `${path.slice(0, -1).join()} "${replacement}" is missing. Add it.`),
  );
  return problems.filter(({ path, message }) => !echoes.has(`${path.join()} ${message}`));
}

export function validate<T>(schema: z.ZodType<T>, document: SourceDocument): Parsed<T> {
  if (document.diagnostics.length) return { diagnostics: [...document.diagnostics] };
  if (document.data === null) {
    return {
      diagnostics: [
        diagnose({ path: [], message: 'This file is empty. Start it with "gridrel: 1".' }, document.locate),
      ],
    };
  }
  const parsed = schema.safeParse(document.data, { error: defaultMessage });
  if (parsed.success) return { value: parsed.data, diagnostics: [] };
  const problems = parsed.error.issues.flatMap((issue) => problemsOf(issue, [], document.data));
  const faults = withoutEchoes(problems).map((problem) => diagnose(problem, document.locate));
  return { diagnostics: withSlipsNamed(faults, document.file, document.text, false) };
}
