// Says, on a table's path, how the table was read.
import { describeReading } from "../model/table";
import { isSameFile } from "../study/file-identity";
import { resolveReference } from "../study/sources";
import { literal, paragraphs } from "./markdown";
import { mentionOf } from "./names";
import type { Token } from "./schema-document";
import { isHourlyTable } from "./table-ids";
import type { Workspace } from "./workspace";

const MOST_TOLD = 6;

export function describeTable(file: string, token: Token, workspace: Workspace): string | undefined {
  const mention = mentionOf(token);
  if (mention?.kind !== "file" || !isHourlyTable(token.path)) return undefined;
  const targets = workspace.inYears({ file: mention.name }, file);
  // A case's tables are read by the studies that use it.
  const study = workspace.document(file)?.isStudy ? file : workspace.studiesNaming(file).at(0);
  const tables = (study ? workspace.study(study).value?.tables : undefined) ?? [];
  const readings = tables.filter(({ file: name, reference }) =>
    targets.some((target) => isSameFile(resolveReference(reference.file, name), target.file)),
  );
  const here = readings.filter(
    ({ reference }) => isSameFile(reference.file, file) && reference.start.line === token.range.start.line + 1,
  );
  const told = here.length ? here : readings;
  const lines = told
    .slice(0, MOST_TOLD)
    .map((reading) => literal((reading.file === mention.name ? "" : `${reading.file}: `) + describeReading(reading)));
  const more = told.length > MOST_TOLD ? `And ${told.length - MOST_TOLD} more.` : undefined;
  return lines.length ? paragraphs(`**${literal(mention.name)}**`, ...lines, more) : undefined;
}
