/** Lines and columns count from 1, as they are printed. */
export interface Position {
  line: number;
  column: number;
}

export interface Location {
  file: string;
  start: Position;
  end: Position;
}

export type Severity = "error" | "warning";

/** The kinds of fault that a program may want to tell apart. */
export type DiagnosticCode = "unknown-key" | "missing-version" | "duplicate-id" | "punctuation";

export interface Diagnostic extends Location {
  severity: Severity;
  /** Says what is wrong and what to do about it. */
  message: string;
  code?: DiagnosticCode;
  /** Text that mends the fault when it replaces the marked token. It is never a guess at what was meant. */
  replacement?: string;
  /** The fault in another file that this one follows from. */
  cause?: Location;
}

/** Keys and list positions, from the root of a document. */
export type Path = readonly (string | number)[];

/** A fault found in data, before it is traced back to the text. */
export interface Problem {
  path: Path;
  message: string;
  /** An error, unless it says otherwise. */
  severity?: Severity;
  /** Marks the key rather than its value. */
  onKey?: boolean;
  code?: DiagnosticCode;
  replacement?: string;
}

/** Where the part of a model at `path` was written, or failing that, its nearest parent. */
export type Locate = (path: Path, onKey?: boolean) => Location;

/** What a reader returns. It has no value when the text has errors. */
export interface Parsed<T> {
  value?: T;
  diagnostics: Diagnostic[];
}

/** A fault in the input that shows only during a run. Its path starts at the analysis. */
export class StudyError extends Error {
  constructor(
    message: string,
    readonly path: Path = [],
  ) {
    super(message);
  }
}

export function diagnose(problem: Problem, locate: Locate): Diagnostic {
  const { path, onKey, severity = "error", ...rest } = problem;
  return { ...locate(path, onKey), severity, ...rest };
}

export function isError({ severity }: { severity?: Severity }): boolean {
  return severity !== "warning";
}

export function startOf(file: string): Location {
  const start = { line: 1, column: 1 };
  return { file, start, end: start };
}

export function under(prefix: Path, problems: readonly Problem[]): Problem[] {
  return problems.map((problem) => ({
    ...problem,
    path: [...prefix, ...problem.path],
  }));
}
