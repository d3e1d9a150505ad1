import path from "node:path";
import { checkCase, shuntsLeftOut } from "../formats/check-case";
import { readDocument } from "../formats/document";
import { foreignByName, foreignByText } from "../formats/foreign";
import { readMatpower } from "../formats/matpower";
import { readPandapower } from "../formats/pandapower";
import { isPandapower } from "../formats/pandapower/tables";
import type { CaseSeries } from "../formats/profile";
import { readPsse } from "../formats/psse";
import { caseSchema } from "../formats/schema/case";
import { TIME_SERIES } from "../formats/schema/study";
import { validate } from "../formats/schema/validate";
import type { Case } from "../model/case";
import { diagnose, isError, type Locate, type Parsed } from "../model/diagnostic";
import type { NamedProfile } from "./align-profiles";
import { gmlcFolder, loadGmlc } from "./load-gmlc";
import { isPras, loadPras } from "./load-pras";
import { Unreadable, type Reader, type Sources } from "./sources";

/** A case, and the way from a path in it, such as `["branches", 3, "to"]`, to its text. */
export interface LocatedCase {
  case: Case;
  locate: Locate;
  /** Only an imported case has it: the ids in its file that are out of service, or are left out. */
  dropped?: ReadonlySet<string>;
  /** What an imported file calls each component, by id, such as "GT ng" or "transformer". */
  kinds?: ReadonlyMap<string, string>;
  /** The hourly series that come with it. */
  series?: (CaseSeries & NamedProfile)[];
}

export function checked(located: LocatedCase): Parsed<LocatedCase> {
  const diagnostics = checkCase(located.case).map((problem) => diagnose(problem, located.locate));
  return { value: diagnostics.some(isError) ? undefined : located, diagnostics };
}

/** A case by itself. With no study to say whether it is for DC, an imported one is told what DC leaves out. */
export function loadLoneCase(file: string, sources: Sources): Parsed<LocatedCase> {
  const { value, diagnostics } = sources.open(file, loadCase);
  const leftOut = value?.dropped ? shuntsLeftOut(value.case).map((problem) => diagnose(problem, value.locate)) : [];
  return { value, diagnostics: [...diagnostics, ...leftOut] };
}

/** `timeSeries` is for RTS-GMLC tables. */
export function loadCase(file: string, sources: Sources, timeSeries?: string): Parsed<LocatedCase> {
  const { value, diagnostics } = readCase(file, sources, timeSeries);
  if (!value) return { diagnostics };
  const whole = checked(value);
  return { value: whole.value, diagnostics: [...diagnostics, ...whole.diagnostics] };
}

/** A reader for each of RTS-GMLC's series, since an editor keeps what was read by its reader. */
export const CASE_WITH_SERIES = new Map<unknown, Reader<LocatedCase>>(
  TIME_SERIES.map((name) => [name, (file, sources) => loadCase(file, sources, name)]),
);

function readCase(file: string, sources: Sources, timeSeries?: string): Parsed<LocatedCase> {
  const folder = gmlcFolder(file, sources);
  if (folder) return loadGmlc(folder, sources, timeSeries);
  if (isPras(file)) return loadPras(file, sources);
  const foreign = foreignByName([path.basename(file)]);
  if (foreign) throw new Unreadable(foreign);
  const text = sources.text(file);
  if (/\.m$/i.test(file)) return readMatpower(file, text);
  if (/\.raw$/i.test(file)) return readPsse(file, text);
  if (isPandapower(text)) return readPandapower(file, text);
  const document = readDocument(file, text);
  const { value, diagnostics } = validate(caseSchema, document);
  const other = !value && foreignByText(text);
  if (other) throw new Unreadable(other);
  return { value: value && { case: value, locate: document.locate }, diagnostics };
}
