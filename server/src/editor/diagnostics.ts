import { DiagnosticSeverity, type Diagnostic as Squiggle, type PublishDiagnosticsParams } from "vscode-languageserver";
import { isError, type Diagnostic } from "../model/diagnostic";
import { linkTo, rangeOf, uriOf } from "./locations";

/** An editor shows no more than this for a file. */
const MAX_PER_FILE = 1000;

export function squiggleOf(diagnostic: Diagnostic): Squiggle {
  const { message, code, cause } = diagnostic;
  return {
    range: rangeOf(diagnostic),
    severity: isError(diagnostic) ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: "Gridrel",
    code,
    message,
    relatedInformation: cause && [{ location: linkTo(cause), message: "The error is here." }],
  };
}

/** The faults that the editor has been told of. */
export class PublishedDiagnostics {
  private byFile = new Map<string, Map<string, Diagnostic>>();

  constructor(private readonly send: (params: PublishDiagnosticsParams) => void) {}

  in(file: string): Diagnostic[] {
    return [...(this.byFile.get(file)?.values() ?? [])];
  }

  /** Sends what has changed. A fault that several studies find in a shared file is sent once. */
  replace(diagnostics: Diagnostic[]): void {
    const before = this.byFile;
    this.byFile = new Map();
    for (const diagnostic of diagnostics) {
      const { file, start, end, message, cause } = diagnostic;
      const inFile = this.byFile.get(file) ?? new Map<string, Diagnostic>();
      if (inFile.size < MAX_PER_FILE) inFile.set(JSON.stringify([start, end, message, cause]), diagnostic);
      this.byFile.set(file, inFile);
    }
    for (const file of new Set([...before.keys(), ...this.byFile.keys()])) {
      const [was, is] = [before, this.byFile].map((all) => [...(all.get(file)?.keys() ?? [])].join());
      if (was !== is) this.send({ uri: uriOf(file), diagnostics: this.in(file).map(squiggleOf) });
    }
  }
}
