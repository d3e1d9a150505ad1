// Applies changes to a case, and traces each part of the result back to where it was written.
import { componentsOf, type Case } from "../model/case";
import type { Changes } from "../model/changes";
import { isError, type Path, type Problem } from "../model/diagnostic";
import { checkCase } from "./check-case";
import { unknown } from "./nearest";
import { branchSchema, busSchema, generatorSchema, storeSchema } from "./schema/case";
import { checkOutageData, FAILURE, REPAIR } from "./schema/outage";

export const LISTS = {
  buses: { noun: "bus", schema: busSchema },
  generators: { noun: "generator", schema: generatorSchema },
  storage: { noun: "store", schema: storeSchema },
  branches: { noun: "branch", schema: branchSchema },
};
export type List = keyof typeof LISTS;
export const LIST_NAMES = Object.keys(LISTS) as List[];

export const COMPONENT_LISTS = ["generators", "storage", "branches"] as const;

const setterOf = (list: List): "set" | "setBuses" => (list === "buses" ? "setBuses" : "set");

/** The new values that the changes give to an item of a list. */
export function valuesFor(list: List, id: string, changes: Changes): object | undefined {
  const byId = changes[setterOf(list)];
  return Object.hasOwn(byId, id) ? byId[id] : undefined;
}

function withValues<Item extends object>(item: Item, values: object | undefined): Item {
  if (!values) return item;
  const replacing = (keys: string[]): Item =>
    ({ ...Object.fromEntries(Object.entries(item).filter(([key]) => !keys.includes(key))), ...values }) as Item;
  // A new value of a figure replaces the other ways of giving it.
  const replaced = [FAILURE, REPAIR].filter((keys) => keys.some((key) => key in values)).flat();
  const merged = replacing(replaced);
  // A forced outage rate is whole by itself, so repair data that cannot go with it goes.
  const standsAlone = "forcedOutageRate" in values && checkOutageData(merged).some(isError);
  return standsAlone ? replacing([...FAILURE, ...REPAIR]) : merged;
}

function kept<Item extends { id: string }>(list: List, items: Item[], { remove }: Changes): Item[] {
  const removed = new Set(list === "buses" ? [] : remove);
  return items.filter(({ id }) => !removed.has(id));
}

/** Removes, then adds at the end of each list, then sets. */
export function applyChanges(grid: Case, changes: Changes): Case {
  const changed = <Item extends { id: string }>(list: List, items: Item[], added: Item[]): Item[] =>
    [...kept(list, items, changes), ...added].map((item) => withValues(item, valuesFor(list, item.id, changes)));
  const storage = changed("storage", grid.storage ?? [], changes.add.storage);
  return {
    ...grid,
    ...((grid.storage ?? storage.length > 0) && { storage }),
    buses: changed("buses", grid.buses, changes.add.buses),
    generators: changed("generators", grid.generators, changes.add.generators),
    branches: changed("branches", grid.branches, changes.add.branches),
  };
}

/** A path in the changes, or else in the case as it was. */
export type Origin = { inChanges: Path } | { inCase: Path };

/** Where the part of the changed case at a path came from. */
export function originsOf(before: Case, changes: Changes): (path: Path) => Origin {
  const places = new Map(
    LIST_NAMES.map((list) => {
      const numbered = (before[list] ?? []).map(({ id }, index) => ({ id, index }));
      return [list, kept(list, numbered, changes)];
    }),
  );
  return (path) => {
    const [list, place, ...within] = path as [List, number, ...Path];
    const old = places.get(list);
    const item = old && (old[place] ?? changes.add[list][place - old.length]);
    if (!item) return { inCase: path };
    const isSet = Object.hasOwn(valuesFor(list, item.id, changes) ?? {}, within[0]);
    if (isSet) return { inChanges: [setterOf(list), item.id, ...within] };
    if (place >= old.length) return { inChanges: ["add", list, place - old.length, ...within] };
    return { inCase: [list, item.index, ...within] };
  };
}

/** Ids that name nothing, and keys that do not fit their component. `dropped` are out of service in the case. */
export function checkChangedIds(before: Case, changes: Changes, dropped?: ReadonlySet<string>): Problem[] {
  const after = applyChanges(before, { ...changes, set: {}, setBuses: {} });
  const existing = new Set(componentsOf(before).map(({ id }) => id));
  const busIds = new Set(after.buses.map(({ id }) => id));
  const lists = new Map<string, List>(
    COMPONENT_LISTS.flatMap((list) => (after[list] ?? []).map(({ id }) => [id, list] as const)),
  );

  const checkSet = ([id, values]: [string, object]): Problem[] => {
    const list = lists.get(id);
    const at = { path: ["set", id], onKey: true };
    if (list) return misfits(id, list, values);
    if (existing.has(id)) return [{ ...at, message: `"${id}" is also under "remove". Keep one of the two.` }];
    if (dropped?.has(id)) return [{ ...at, message: `"${id}" is out of service in the case. Write it under "add".` }];
    return [{ ...at, ...unknown("component", id, lists.keys()) }];
  };
  return [
    ...changes.remove.flatMap((id, i) =>
      existing.has(id) || dropped?.has(id) ? [] : { path: ["remove", i], ...unknown("component", id, existing) },
    ),
    ...Object.entries(changes.set).flatMap(checkSet),
    ...Object.keys(changes.setBuses).flatMap((id) =>
      busIds.has(id) ? [] : { path: ["setBuses", id], onKey: true, ...unknown("bus", id, busIds) },
    ),
  ];
}

function misfits(id: string, list: List, values: object): Problem[] {
  const { noun, schema } = LISTS[list];
  const size = list === "branches" ? "rating" : "capacity";
  const remedy = (key: string): string => (/rating|capacity/.test(key) ? `Its size is its "${size}".` : "Remove it.");
  return Object.keys(values)
    .filter((key) => !Object.hasOwn(schema.shape, key))
    .map((key) => ({
      path: ["set", id, key],
      onKey: true,
      message: `"${id}" is a ${noun}, which has no "${key}". ${remedy(key)}`,
    }));
}

/** The faults that the changes bring into a case, with paths in the changes. */
export function checkChanged(before: Case, after: Case, changes: Changes): Problem[] {
  const originOf = originsOf(before, changes);
  const problems = checkCase(after);
  const old = new Set(problems.length ? checkCase(before).map(({ path, message }) => `${path.join()} ${message}`) : []);
  return problems.flatMap((problem): Problem[] => {
    const origin = originOf(problem.path);
    if ("inChanges" in origin) return [{ ...problem, path: origin.inChanges }];
    const { severity, message } = problem;
    const [list, index] = origin.inCase as [List, number];
    const id = before[list]?.at(index ?? Infinity)?.id ?? "";
    const isSet = valuesFor(list, id, changes) !== undefined;
    // Outage data that a table gave has been checked there.
    const isTold = old.has(`${origin.inCase.join()} ${message}`) || (!isSet && !isError(problem) && list !== "buses");
    return isTold ? [] : [{ path: isSet ? [setterOf(list), id] : [], onKey: true, severity, message }];
  });
}
