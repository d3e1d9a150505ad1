// Another tool's network or rule base, as tidy text in Gridrel's own formats.
import path from "node:path";
import { foreignByName, foreignByText } from "../formats/foreign";
import { isPandapower } from "../formats/pandapower/tables";
import { errorAt, warningAt } from "../formats/places";
import { writeRules } from "../formats/rules/write";
import { writeCase } from "../formats/write-case";
import { startOf, type Diagnostic, type Parsed } from "../model/diagnostic";
import { loadLoneCase } from "./load-case";
import { gmlcFolder } from "./load-gmlc";
import { loadRules } from "./load-rules";
import type { Sources } from "./sources";

const MAX_REMARKS = 20;

interface Converted {
  text: string;
  /** A file name for it, such as `case9.case.yaml`. */
  name: string;
}

export function convert(file: string, sources: Sources): Parsed<Converted> {
  const folder = gmlcFolder(file, sources);
  const { base, name, ext } = path.parse(folder ?? file);
  // What was left out cannot be seen in the new file, so the warnings go with it.
  const remarks = (warnings: Diagnostic[]): string[] =>
    [
      `Converted from ${base}.`,
      ...warnings.slice(0, MAX_REMARKS).map((at) => `${path.basename(at.file)}:${at.start.line}: ${at.message}`),
    ].map((remark) => remark.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " "));
  if (!folder && /^\.(fis|fcl)$/i.test(ext)) {
    const { value, diagnostics } = loadRules(file, sources);
    return { value: value && { text: writeRules(value, remarks(diagnostics)), name: `${name}.fuzzy` }, diagnostics };
  }
  const isOwn = (text: string): boolean => !isPandapower(text) && !foreignByText(text);
  // Another tool's format is left to the case's reader, which names it if it does not read it.
  if (!folder && !/^\.(m|raw|pras)$/i.test(ext) && !foreignByName([base]) && isOwn(sources.text(file))) {
    const message = `"${base}" is not a kind of file to convert. Give a .m, .raw, .pras, pandapower .json, .fis or .fcl file, or a folder of RTS-GMLC tables.`;
    return { diagnostics: [errorAt(startOf(file), message)] };
  }
  const { value, diagnostics } = loadLoneCase(file, sources);
  if (value?.series?.length) {
    const message = `A case file holds no hourly series, so loads and units are at their greatest. To keep the series, write "case: ${base}" in a study.`;
    diagnostics.unshift(warningAt(startOf(file), message));
  }
  return {
    value: value && { text: writeCase(value.case, remarks(diagnostics)), name: `${name}.case.yaml` },
    diagnostics,
  };
}
