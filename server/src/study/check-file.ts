import type { Diagnostic } from "../model/diagnostic";
import { kindOf, outerKeys, type FileKind } from "./file-kind";
import { loadLoneCase } from "./load-case";
import { loadRules } from "./load-rules";
import { loadStudy } from "./load-study";
import { readText, type Reader, type Sources } from "./sources";

export const READERS: Record<FileKind, Reader<unknown>> = { study: loadStudy, case: loadLoneCase, rules: loadRules };

/** The faults in any file that Gridrel reads, and in the files that it names. */
export function checkFile(file: string, sources: Sources): Diagnostic[] {
  const text = sources.open(file, readText).value ?? "";
  // What is not declared may be a study that lacks its version, or any tool's network.
  const kind = kindOf(file, text) ?? (outerKeys(text).has("analyses") ? "study" : "case");
  return sources.open(file, READERS[kind]).diagnostics;
}
