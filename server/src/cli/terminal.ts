// Everything that is not a result goes to stderr, through here.
import path from "node:path";
import { isError, type Diagnostic } from "../model/diagnostic";
import { printable } from "../views/text";
import { EXIT } from "./failure";

export function tell(message: string): void {
  process.stderr.write(`${message.split("\n").map(printable).join("\n")}\n`);
}

/** From the working folder when it lies within it, and otherwise in full. */
export function shortPath(file: string): string {
  const relative = path.relative("", file);
  return relative === "" || relative.startsWith("..") ? path.resolve(file) : relative;
}

/** Prints each once, as `file:line:column: message`. An error among them sets the exit status. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const lines = diagnostics.map(
    ({ file, start, severity, message }) => `${shortPath(file)}:${start.line}:${start.column}: ${severity}: ${message}`,
  );
  new Set(lines).forEach((line) => tell(printable(line)));
  if (diagnostics.some(isError)) process.exitCode = EXIT.fault;
}
