// What changes did to a case, in plain sentences.
import { COMPONENT_LISTS, LIST_NAMES, LISTS, valuesFor, type List } from "../formats/changes";
import { childForms, metaOf } from "../formats/schema/walk";
import type { Branch, Bus, Case, Generator, Maintenance, Store } from "../model/case";
import type { Changes } from "../model/changes";

function spelt(value: unknown): string {
  if (typeof value === "number") return String(Number(value.toPrecision(6)));
  if (Array.isArray(value)) return `[${value.map(spelt).join(", ")}]`;
  if (typeof value !== "object" || value === null) return String(value);
  return Object.entries(value)
    .map(([key, inner]) => `${key} ${spelt(inner)}`)
    .join(", ");
}

function planned(maintenance: Maintenance[]): string {
  return (
    maintenance.map(({ start, duration }) => `${spelt(duration)} h from hour ${spelt(start)}`).join(" and ") || "none"
  );
}

function outline(list: List, item: Bus | Generator | Store | Branch): string {
  const name = `${LISTS[list].noun} ${item.id}`;
  if ("energy" in item) return `${name} (${spelt(item.capacity)} MW and ${spelt(item.energy)} MWh at bus ${item.bus})`;
  if ("capacity" in item) return `${name} (${spelt(item.capacity)} MW at bus ${item.bus})`;
  if (!("from" in item)) return item.load ? `${name} (${spelt(item.load)} MW of load)` : name;
  const rating = item.rating === undefined ? "" : `, ${spelt(item.rating)} MW`;
  return `${name} (bus ${item.from} to bus ${item.to}${rating})`;
}

function settings(list: List, item: { id: string }, changes: Changes): string[] {
  return Object.entries(valuesFor(list, item.id, changes) ?? {}).map(([key, value]) => {
    const unit = metaOf(childForms([LISTS[list].schema], key, value), "unit");
    const measure = (figure: unknown): string =>
      key === "maintenance" ? planned(figure as Maintenance[]) : `${spelt(figure)} ${unit ?? ""}`.trimEnd();
    const was = (item as Record<string, unknown>)[key];
    const from = was === undefined ? "" : ` from ${measure(was)}`;
    return `Changed the ${key} of ${LISTS[list].noun} ${item.id}${from} to ${measure(value)}.`;
  });
}

/** `unset` is the case with all but the new values: what was added and removed, and its outage data. */
export function describeChanges(before: Case, unset: Case, changes: Changes): string[] {
  const removed = new Set(changes.remove);
  return [
    ...COMPONENT_LISTS.flatMap((list) =>
      (before[list] ?? []).filter(({ id }) => removed.has(id)).map((item) => `Removed ${outline(list, item)}.`),
    ),
    ...LIST_NAMES.flatMap((list) => changes.add[list].map((item) => `Added ${outline(list, item)}.`)),
    ...LIST_NAMES.flatMap((list) => (unset[list] ?? []).flatMap((item) => settings(list, item, changes))),
  ];
}
