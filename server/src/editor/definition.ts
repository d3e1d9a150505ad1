import type { Location, Position } from "vscode-languageserver";
import { startOf } from "../model/diagnostic";
import type { Link } from "../model/view";
import { linkTo } from "./locations";
import { definitionsFor, isSame, mentionOf, nameAt, withoutDerating } from "./names";
import type { Workspace } from "./workspace";

/** Where an id that a file uses is defined. A derating is defined with its generator. */
export function locateLink(file: string, link: Link, workspace: Workspace): Location | undefined {
  const wanted = { ...link, id: withoutDerating(link.id) };
  const definition = definitionsFor(file, workspace).find((candidate) => isSame(candidate, wanted));
  return definition && linkTo(definition.locate());
}

/** Goes from an id to its definition, and from a path to its file. */
export function definition(file: string, position: Position, workspace: Workspace): Location | undefined {
  const token = workspace.document(file)?.tokenAt(position);
  const mention = token && mentionOf(token);
  if (mention?.kind === "file") {
    const targets = workspace.inYears({ file: mention.name }, file).map((table) => workspace.openAs(table.file));
    const target = targets.find((candidate) => workspace.text(candidate) !== undefined);
    return target === undefined ? undefined : linkTo(startOf(target));
  }
  const name = nameAt(file, position, workspace);
  return name && locateLink(file, name, workspace);
}
