import { readRules } from "../formats/rules/read";
import type { LocatedRules } from "../formats/rules/resolve";
import type { Parsed } from "../model/diagnostic";
import type { RuleBase } from "../model/rules";
import { checkRules } from "./check-rules";
import type { Sources } from "./sources";

/** A `.fuzzy`, `.fis` or `.fcl` file. */
export function loadLocatedRules(file: string, sources: Sources): Parsed<LocatedRules> {
  const { value, diagnostics } = readRules(file, sources.text(file));
  return { value, diagnostics: value ? [...diagnostics, ...checkRules(value)] : diagnostics };
}

export function loadRules(file: string, sources: Sources): Parsed<RuleBase> {
  const { value, diagnostics } = loadLocatedRules(file, sources);
  return { value: value?.base, diagnostics };
}
