import { readDocument } from "../formats/document";
import { valueAt } from "../formats/schema/validate";
import type { Diagnostic } from "../model/diagnostic";
import { loadCase } from "./load-case";
import { loadRules } from "./load-rules";
import { loadStudy } from "./load-study";
import type { Reader, Sources } from "./sources";

export type FileKind = "study" | "case" | "rules";

/** By its name alone. Undefined for YAML or JSON that is not named `*.study.*` or `*.case.*`. */
export function kindOf(file: string): FileKind | undefined {
  const named = /\.(study|case)\.(ya?ml|json)$/i.exec(file)?.[1].toLowerCase() as FileKind | undefined;
  if (named || /\.(ya?ml|json)$/i.test(file)) return named;
  return /\.(fuzzy|fis|fcl)$/i.test(file) ? "rules" : "case";
}

const READERS: Record<FileKind, Reader<unknown>> = {
  study: loadStudy,
  case: loadCase,
  rules: loadRules,
};

/** The faults in any file that Gridrel reads, and in the files that it names. */
export function checkFile(file: string, sources: Sources): Diagnostic[] {
  const byContent = (): FileKind =>
    valueAt(readDocument(file, sources.text(file)).data, ["buses"]) ? "case" : "study";
  return sources.open(file, () => READERS[kindOf(file) ?? byContent()](file, sources)).diagnostics;
}
