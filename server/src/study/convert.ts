// Another tool's network or rule base, as tidy text in Gridrel's own formats.
import path from "node:path";
import { errorAt } from "../formats/places";
import { writeRules } from "../formats/rules/write";
import { writeCase } from "../formats/write-case";
import { startOf, type Parsed } from "../model/diagnostic";
import { gmlcFolder, loadCase } from "./load-case";
import { loadRules } from "./load-rules";
import type { Sources } from "./sources";

const MAX_REMARKS = 20;

export interface Converted {
  text: string;
  /** A file name for it, such as `case9.case.yaml`. */
  name: string;
}

export function convert(file: string, sources: Sources): Parsed<Converted> {
  const folder = gmlcFolder(file, sources);
  const { base, name, ext } = path.parse(folder ?? file);
  const origin = `Converted from ${base}.`;
  if (!folder && /^\.(fis|fcl)$/i.test(ext)) {
    const { value, diagnostics } = loadRules(file, sources);
    return { value: value && { text: writeRules(value, [origin]), name: `${name}.fuzzy` }, diagnostics };
  }
  if (!folder && !/^\.(m|raw)$/i.test(ext)) {
    // A path that leads nowhere is reported as that.
    sources.text(file);
    const message = `"${base}" is not a kind of file to convert. Give a .m, .raw, .fis or .fcl file, or a folder of RTS-GMLC tables.`;
    return { diagnostics: [errorAt(startOf(file), message)] };
  }
  const { value, diagnostics } = loadCase(file, sources);
  // What was left out can no longer be seen in the new file, so its warnings stay with it.
  const remarks = [origin, ...diagnostics.slice(0, MAX_REMARKS).map(({ message }) => message)];
  return { value: value && { text: writeCase(value.case, remarks), name: `${name}.case.yaml` }, diagnostics };
}
