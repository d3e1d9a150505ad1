import type { Diagnostic } from "../../server/src/model/diagnostic";
import { counted } from "../../server/src/model/sentence";
import { formatDiagnostic } from "../../server/src/views/figures";
import { add } from "../shared/dom";

/** More than this are folded away, so that they do not push the results off the screen. */
const OPEN_UP_TO = 3;

export function drawDiagnostics(parent: HTMLElement, diagnostics: Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const details = add(parent, "details", "diagnostics");
  details.open = diagnostics.length <= OPEN_UP_TO;
  add(details, "summary", "", counted(diagnostics.length, "problem"));
  for (const diagnostic of diagnostics) add(details, "p", diagnostic.severity, formatDiagnostic(diagnostic));
}
