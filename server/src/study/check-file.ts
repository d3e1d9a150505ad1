import { readDocument } from "../formats/document";
import { valueAt } from "../formats/schema/validate";
import type { Diagnostic } from "../model/diagnostic";
import { kindOf, type FileKind } from "./file-kind";
import { loadCase } from "./load-case";
import { loadRules } from "./load-rules";
import { loadStudy } from "./load-study";
import type { Reader, Sources } from "./sources";

const READERS: Record<FileKind, Reader<unknown>> = { study: loadStudy, case: loadCase, rules: loadRules };

/** The faults in any file that Gridrel reads, and in the files that it names. */
export function checkFile(file: string, sources: Sources): Diagnostic[] {
  const byContent = (): FileKind =>
    valueAt(readDocument(file, sources.text(file)).data, ["buses"]) ? "case" : "study";
  return sources.open(file, () => READERS[kindOf(file) ?? byContent()](file, sources)).diagnostics;
}
