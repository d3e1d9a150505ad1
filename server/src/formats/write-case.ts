// A case as tidy YAML, with one line for each bus and component.
import { Document, isMap, visit } from "yaml";
import type { Case } from "../model/case";
import { FORMAT_VERSION } from "../model/study";

/** `remarks` become comments at the top. */
export function writeCase(
  { name, buses, generators, storage, branches }: Case,
  remarks: readonly string[] = [],
): string {
  const data = { gridrel: FORMAT_VERSION, name, buses, generators, storage, branches };
  const document = new Document(data, withBareIds, { aliasDuplicateObjects: false });
  document.commentBefore = remarks.map((remark) => ` ${remark}`).join("\n") || null;
  visit(document, {
    Seq: (_, list) => {
      for (const item of list.items) if (isMap(item)) item.flow = true;
      return visit.SKIP;
    },
  });
  return document.toString({ lineWidth: 0 }).replace(/^(?=(buses|generators|storage|branches):)/gm, "\n");
}

/** Ids compare as text, so one that is a plain whole number needs no quotes. */
function withBareIds(_: string, value: unknown): unknown {
  return typeof value === "string" && /^[1-9]\d{0,14}$/.test(value) ? Number(value) : value;
}
