// The ids of buses and components: where each is defined, and which one is under the cursor.
import type { Position, Range } from "vscode-languageserver";
import { DERATED } from "../engine/system/system";
import { LIST_NAMES } from "../formats/changes";
import { valueAt } from "../formats/schema/validate";
import { keyForms, metaOf, type Mention } from "../formats/schema/walk";
import type { Location, Path } from "../model/diagnostic";
import type { Link } from "../model/view";
import { isSameFile } from "../study/file-identity";
import type { LocatedCase } from "../study/load-case";
import { resolveReference } from "../study/sources";
import { rangeOf } from "./locations";
import type { SchemaDocument, Token } from "./schema-document";
import { outageRowsIn, outageTableOf } from "./table-ids";
import type { Workspace } from "./workspace";

interface Definition extends Link {
  /** The key of the list that holds it, such as "generators". */
  list?: unknown;
  /** Put off until it is needed, as a case may have thousands. */
  locate(): Location;
}

export interface Name extends Link {
  range: Range;
}

export function isSame(a: Link, b: Link): boolean {
  return a.kind === b.kind && a.id === b.id;
}

/** A derating goes by its generator's id, with a suffix. */
export function withoutDerating(name: string): string {
  return name.endsWith(DERATED) ? name.slice(0, -DERATED.length) : name;
}

function fileNamedAt(at: Path, study: SchemaDocument | undefined): string | undefined {
  const mention = study?.mentions.find(({ kind, path }) => kind === "file" && path.join() === at.join());
  return study && mention && resolveReference(study.file, mention.name);
}

/** The file or folder that a study's `case` names. */
export function caseNamedBy(study: SchemaDocument): string | undefined {
  return fileNamedAt(["case"], study);
}

/** The case that a file is, names, or is a table of. A study with a case written in it is its own. */
export function caseOf(file: string, workspace: Workspace): string | undefined {
  const document = workspace.document(file) ?? workspace.document(workspace.studiesNaming(file).at(0) ?? "");
  return document && workspace.openAs((document.isStudy && caseNamedBy(document)) || document.file);
}

function written({ mentions, source }: SchemaDocument): Definition[] {
  return mentions.flatMap(({ kind, name, defines, path, onKey }) =>
    defines && kind !== "file" ? [{ kind, id: name, list: path.at(-3), locate: () => source.locate(path, onKey) }] : [],
  );
}

function imported({ case: grid, locate }: LocatedCase): Definition[] {
  return LIST_NAMES.flatMap((list) =>
    (grid[list] ?? []).map(({ id }, i): Definition => {
      return { kind: list === "buses" ? "bus" : "component", id, list, locate: () => locate([list, i, "id"]) };
    }),
  );
}

/** Every id that a file may use. YAML and JSON give theirs even while they have errors. */
export function definitionsFor(file: string, workspace: Workspace): Definition[] {
  const timeSeries = valueAt(workspace.document(file)?.source.data, ["timeSeries"]);
  const definedIn = (source: string): Definition[] => {
    const found = workspace.document(source) ?? workspace.case(source, timeSeries);
    if (!found) return [];
    return "mentions" in found ? written(found) : imported(found);
  };
  const sources = new Set([workspace.document(file)?.file, caseOf(file, workspace)]);
  return [...sources].flatMap((source) => (source ? definedIn(source) : []));
}

/** What the schema says that a token names. */
export function mentionOf(token: Token): Pick<Mention, "kind" | "name"> | undefined {
  const forms = token.onKey ? keyForms(token.parents[0].forms) : token.forms;
  const name = token.onKey ? token.path.at(-1) : token.value;
  const kind = metaOf(forms, "defines") ?? metaOf(forms, "refersTo");
  return kind && (typeof name === "string" || typeof name === "number") ? { kind, name: String(name) } : undefined;
}

export function nameAt(file: string, position: Position, workspace: Workspace): Name | undefined {
  const document = workspace.document(file);
  if (document) {
    const token = document.tokenAt(position);
    const mention = token && mentionOf(token);
    return mention && mention.kind !== "file"
      ? { kind: mention.kind, id: withoutDerating(mention.name), range: token.range }
      : undefined;
  }
  // An imported row need not hold its id, so all of it stands for the component.
  const row = [...outageRows(file, workspace), ...definitionsFor(file, workspace)].find((candidate) => {
    const place = candidate.locate();
    return place.start.line === position.line + 1 && isSameFile(place.file, file);
  });
  return row && { kind: row.kind, id: row.id, range: rangeOf(row.locate()) };
}

/** Empty unless some study has this file as its outage table. */
function outageRows(file: string, workspace: Workspace): Definition[] {
  const tables = workspace.studiesNaming(file).map((study) => outageTableOf(workspace.document(study), workspace));
  const table = tables.find((named) => isSameFile(named?.file, file));
  const rows = table ? outageRowsIn({ ...table, file }, definitionsFor(file, workspace), workspace) : [];
  return rows.map(({ id, place }) => ({ kind: "component", id, locate: place }));
}
