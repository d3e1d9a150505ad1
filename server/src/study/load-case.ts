import { checkCase } from "../formats/check-case";
import { readDocument } from "../formats/document";
import { caseSchema } from "../formats/schema/case";
import { validate } from "../formats/schema/validate";
import type { Case } from "../model/case";
import { diagnose, isError, type Locate, type Parsed } from "../model/diagnostic";
import type { Sources } from "./sources";

/** A case, and the way from a path in it, such as `["branches", 3, "to"]`, to its text. */
export interface LocatedCase {
  case: Case;
  locate: Locate;
}

export function checked(located: LocatedCase): Parsed<LocatedCase> {
  const diagnostics = checkCase(located.case).map((problem) => diagnose(problem, located.locate));
  return {
    value: diagnostics.some(isError) ? undefined : located,
    diagnostics,
  };
}

export function loadCase(file: string, sources: Sources): Parsed<LocatedCase> {
  const document = readDocument(file, sources.text(file));
  const { value, diagnostics } = validate(caseSchema, document);
  return value ? checked({ case: value, locate: document.locate }) : { diagnostics };
}
