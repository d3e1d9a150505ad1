import { checkCase } from "../formats/check-case";
import { readDocument } from "../formats/document";
import { readMatpower } from "../formats/matpower";
import { caseSchema } from "../formats/schema/case";
import { validate } from "../formats/schema/validate";
import type { Case } from "../model/case";
import { diagnose, isError, type Locate, type Parsed } from "../model/diagnostic";
import type { Sources } from "./sources";

/** A case, and the way from a path in it, such as `["branches", 3, "to"]`, to its text. */
export interface LocatedCase {
  case: Case;
  locate: Locate;
  /** Only an imported case has it: the ids in its file that are out of service, or are left out. */
  dropped?: ReadonlySet<string>;
}

export function checked(located: LocatedCase): Parsed<LocatedCase> {
  const diagnostics = checkCase(located.case).map((problem) => diagnose(problem, located.locate));
  return {
    value: diagnostics.some(isError) ? undefined : located,
    diagnostics,
  };
}

export function loadCase(file: string, sources: Sources): Parsed<LocatedCase> {
  const { value, diagnostics } = readCase(file, sources);
  if (!value) return { diagnostics };
  const whole = checked(value);
  return { value: whole.value, diagnostics: [...diagnostics, ...whole.diagnostics] };
}

function readCase(file: string, sources: Sources): Parsed<LocatedCase> {
  if (/\.m$/i.test(file)) return readMatpower(file, sources.text(file));
  const document = readDocument(file, sources.text(file));
  const { value, diagnostics } = validate(caseSchema, document);
  return { value: value && { case: value, locate: document.locate }, diagnostics };
}
