import { readRules } from "../formats/rules/read";
import type { Parsed } from "../model/diagnostic";
import type { RuleBase } from "../model/rules";
import { checkRules } from "./check-rules";
import type { Sources } from "./sources";

/** A `.fuzzy`, `.fis` or `.fcl` file. */
export function loadRules(file: string, sources: Sources): Parsed<RuleBase> {
  const { value, diagnostics } = readRules(file, sources.text(file));
  return value ? { value: value.base, diagnostics: [...diagnostics, ...checkRules(value)] } : { diagnostics };
}
