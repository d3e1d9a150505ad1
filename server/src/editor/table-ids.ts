import type { Location } from "../model/diagnostic";
import type { Link } from "../model/view";
import type { SchemaDocument } from "./schema-document";
import type { Workspace } from "./workspace";

export function idsInTables(study: SchemaDocument, link: Link, workspace: Workspace): Location[] {
  return [];
}
