import type { Table } from "../../../server/src/model/view";
import { addDropdown, addTextField } from "../../shared/toolkit";
import { choicesIn, type Query } from "./rows";

/** With more choices, typing is quicker than a list. */
const LONGEST_LIST = 100;
/** A shorter table can be searched by eye. */
const SEARCH_FROM_ROWS = 15;

export function addFilters(parent: HTMLElement, table: Table, query: Query, onChange: () => void): void {
  const earlier = new Map(query.filters);
  query.filters = [];
  table.columns.forEach(({ label, filter }, column) => {
    if (!filter) return;
    const choices = choicesIn(table, column);
    const setting: Query["filters"][number] = [label, earlier.get(label) ?? ""];
    const field = {
      label,
      value: setting[1],
      onChange: (wanted: string): void => {
        setting[1] = wanted;
        onChange();
      },
    };
    query.filters.push(setting);
    // A choice that has gone stays in the list, or its filter could not be seen.
    if (field.value && !choices.includes(field.value)) choices.push(field.value);
    if (choices.length > LONGEST_LIST) addTextField(parent, field);
    else addDropdown(parent, choices, field);
  });
  const searchable = table.rows.length >= SEARCH_FROM_ROWS && !table.rows[0].every((cell) => typeof cell === "number");
  if (!searchable && !query.search) return;
  addTextField(parent, {
    label: "Search names",
    value: query.search,
    onChange: (search) => {
      query.search = search;
      onChange();
    },
  });
}
