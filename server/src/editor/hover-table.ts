// Says, on a table's path, how the table was read.
import { describeReading } from "../model/table";
import { isSameFile } from "../study/file-identity";
import { resolveReference } from "../study/sources";
import { literal, paragraphs } from "./markdown";
import { mentionOf } from "./names";
import type { Token } from "./schema-document";
import type { Workspace } from "./workspace";

export function describeTable(file: string, token: Token, workspace: Workspace): string | undefined {
  const mention = mentionOf(token);
  if (mention?.kind !== "file" || !token.path.includes("profile")) return undefined;
  const target = resolveReference(file, mention.name);
  // A case's tables are read by the studies that use it.
  const study = workspace.document(file)?.isStudy ? file : workspace.studiesNaming(file).at(0);
  const tables = (study ? workspace.study(study).value?.tables : undefined) ?? [];
  const readings = tables.filter(({ file: name, reference }) =>
    isSameFile(resolveReference(reference.file, name), target),
  );
  const here = readings.filter(
    ({ reference }) => isSameFile(reference.file, file) && reference.start.line === token.range.start.line + 1,
  );
  const lines = (here.length ? here : readings).map((reading) => literal(describeReading(reading)));
  return lines.length ? paragraphs(`**${literal(mention.name)}**`, ...lines) : undefined;
}
