import type { Parsed } from "../model/diagnostic";
import type { Sources } from "./sources";

export function loadRules(file: string, sources: Sources): Parsed<unknown> {
  return { value: sources.text(file), diagnostics: [] };
}
