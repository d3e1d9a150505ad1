import { unknown } from "../formats/nearest";
import { readOutageTable, type OutageRow } from "../formats/outage-table";
import { listed, warningAt } from "../formats/places";
import { canFail, componentsOf, type Case, type OutageData } from "../model/case";
import { isError, type Diagnostic, type Parsed } from "../model/diagnostic";
import { choiceOf } from "../model/table";
import type { LocatedCase } from "./load-case";
import type { Loading } from "./loading";
import { tableText } from "./table-text";

/** Each suggestion searches every id, so only the first faults are reported. */
const MAX_UNKNOWN_IDS = 20;

/** The case, with the study's outage data given to the components that have none. */
export function loadOutages(loading: Loading): Parsed<Case> {
  const { settings, locate, grid } = loading;
  const { value: rows, diagnostics } = tableRows(loading);
  if (!rows) return { diagnostics };
  const table = new Map(rows.map(({ id, data }) => [id, data]));
  const lacking = { generators: [] as string[], storage: [] as string[], branches: [] as string[] };

  const complete = <T extends OutageData & { id: string }>(list: keyof typeof lacking, components: T[]): T[] =>
    components.map((component) => {
      if (canFail(component)) return component;
      const data: OutageData | undefined = table.get(component.id) ?? settings.outages?.defaults?.[list];
      if (!data && !canFail(settings.changes?.set[component.id] ?? {})) lacking[list].push(component.id);
      return { ...component, ...data };
    });
  const generators = complete("generators", grid.case.generators);
  const storage = grid.case.storage && complete("storage", grid.case.storage);
  const branches = complete("branches", grid.case.branches);

  // In a case of our own format, with no `outages`, to leave the data out is to say that a component never fails.
  if (settings.outages || grid.dropped) {
    for (const [list, ids] of Object.entries(lacking).filter(([, { length }]) => length)) {
      const count = `${ids.length} of ${grid.case[list as keyof typeof lacking]?.length} ${list === "storage" ? "stores" : list}`;
      const message = `No outage data for ${count}, which therefore never fail: ${listed(ids)}. Add it under "outages".`;
      diagnostics.push(warningAt(settings.outages ? locate(["outages"], true) : locate(["case"]), message));
    }
  }
  return { value: { ...grid.case, generators, ...(storage && { storage }), branches }, diagnostics };
}

function tableRows({ settings, locate, grid, sources }: Loading): Parsed<OutageRow[]> {
  if (!settings.outages?.table) return { value: [], diagnostics: [] };
  const { file: name, column, sheet } = choiceOf(settings.outages.table);
  const ids = new Set(componentsOf(grid.case).map(({ id }) => id));
  return sources.follow(name, locate(["outages", "table"]), (file) => {
    const { value, diagnostics: read } = readOutageTable(file, tableText(file, sources, sheet).text, ids, column);
    const diagnostics = [...read, ...checkIds(value ?? [], grid, settings.changes?.remove)];
    return { value: diagnostics.some(isError) ? undefined : value, diagnostics };
  });
}

function checkIds(rows: OutageRow[], { case: grid, dropped }: LocatedCase, removed: string[] = []): Diagnostic[] {
  const components = new Map(componentsOf(grid).map((component) => [component.id, component]));
  const diagnostics = rows
    .filter(({ id }) => !components.has(id) && !dropped?.has(id) && !removed.includes(id))
    .slice(0, MAX_UNKNOWN_IDS)
    .map(({ id, place }): Diagnostic => ({
      ...place(),
      severity: "error",
      ...unknown("component", id, components.keys()),
    }));
  const overruled = rows.filter(({ id }) => canFail(components.get(id) ?? {}));
  if (overruled.length) {
    const ids = listed(overruled.map(({ id }) => id));
    diagnostics.push(warningAt(overruled[0].place(), `The case has its own outage data for ${ids}, and that is used.`));
  }
  return diagnostics;
}
