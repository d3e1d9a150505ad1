import { max } from "d3";
import { formatHeading } from "../../../server/src/model/columns";
import { counted } from "../../../server/src/model/sentence";
import type { Cell, Table } from "../../../server/src/model/view";
import { centreOf, isValue } from "../../../server/src/views/figures";
import { formatNumber } from "../../../server/src/views/numbers";
import { numericColumns } from "../../../server/src/views/tables";
import { add } from "../../shared/dom";
import type { Context } from "../context";
import { drawCell } from "./cell";
import { addFilters } from "./filters";
import { baselineRows, changedColumns, rowsMatching, type Query } from "./rows";
import { Scroller, type Position } from "./scroller";

/** A table of outages always scrolls, to keep the diagram near. */
const UNSCROLLED_ROWS = 24;

interface Settings {
  query: Query;
  position: Position;
  /** The components out in the chosen row. */
  chosen?: string[];
}

function addHeader(element: HTMLTableElement, table: Table, query: Query, onSort: () => void): void {
  const numeric = numericColumns(table);
  const row = element.createTHead().insertRow();
  const markSorted = (): void => {
    const order = query.sort?.descending ? "descending" : "ascending";
    table.columns.forEach(({ label }, i) => (row.cells[i].ariaSort = label === query.sort?.column ? order : null));
  };
  table.columns.forEach((column, i) => {
    const button = add(add(row, "th", numeric[i] ? "number" : ""), "button", "", formatHeading(column));
    button.ariaLabel = `Sort by ${formatHeading(column)}`;
    // The largest figures come first, then the reverse, then the analysis's own order again.
    button.addEventListener("click", () => {
      if (query.sort?.column !== column.label) query.sort = { column: column.label, descending: numeric[i] };
      else if (query.sort.descending === numeric[i]) query.sort.descending = !numeric[i];
      else query.sort = undefined;
      markSorted();
      onSort();
    });
  });
  markSorted();
}

function outIn({ outageColumn }: Table, row: Cell[]): string[] | undefined {
  const cell = outageColumn === undefined ? null : row[outageColumn];
  return Array.isArray(cell) ? cell.map(({ id }) => id) : undefined;
}

export function drawTable(parent: HTMLElement, table: Table, context: Context, baseline?: Table): void {
  if (table.rows.length === 0) {
    add(parent, "p", "muted", "None.");
    return;
  }
  const { outage } = context;
  const settings = context.remember<Settings>({ query: { search: "", filters: [] }, position: { top: 0, left: 0 } });
  const earlier = baseline && baselineRows(table, baseline);
  const changed = earlier ? changedColumns(table, earlier) : [];
  const styles = numericColumns(table).map(
    (numeric, i) => `${numeric ? "number" : ""} ${changed[i] ? "compared" : ""} ${table.columns[i].bars ? "bar" : ""}`,
  );
  const largest = table.columns.map(
    ({ bars }, i) => bars && max(table.rows, ({ [i]: cell }) => (isValue(cell) ? centreOf(cell) : 0)),
  );
  const isChosen = (row: Cell[]): boolean =>
    JSON.stringify(outIn(table, row) ?? "") === JSON.stringify(settings.chosen);
  const isShort = table.rows.length <= UNSCROLLED_ROWS && table.outageColumn === undefined;
  let rows: Cell[][] = [];

  const choose = (out?: string[]): void => {
    outage.choose(out);
    settings.chosen = out;
    scroller.forEachDrawn(markChosen);
  };
  const markChosen = (element: HTMLTableRowElement, index: number): void => {
    if (outIn(table, rows[index])) element.ariaSelected = String(isChosen(rows[index]));
  };
  const drawRow = (element: HTMLTableRowElement, index: number): void => {
    const row = rows[index];
    const before = earlier?.get(row);
    row.forEach((cell, i) => {
      const box = add(element, "td", styles[i]);
      drawCell(box, cell, before?.[i] ?? null, context);
      if (largest[i] && isValue(cell)) box.style.setProperty("--bar", `${(100 * centreOf(cell)) / largest[i]}%`);
    });
    if (earlier && !before) add(element.cells[0], "span", "change", "new");
    markChosen(element, index);
    if (outIn(table, row))
      element.addEventListener("click", () => choose(isChosen(row) ? undefined : outIn(table, row)));
  };

  const controls = add(parent, "div", "controls");
  const scroller = new Scroller(parent, settings.position, drawRow);
  const summary = add(parent, "p", "readout");
  const refresh = (): void => {
    rows = rowsMatching(table, settings.query);
    const total = counted(table.rows.length, "row");
    const count = rows.length < table.rows.length ? `${formatNumber(rows.length)} of ${total}.` : `${total}.`;
    summary.textContent = table.outageColumn === undefined ? count : `${count} Choose one to see it on the diagram.`;
    summary.hidden = isShort && rows.length === table.rows.length;
    scroller.show(rows.length);
  };
  const restart = (): void => {
    settings.position.top = 0;
    refresh();
  };

  scroller.box.classList.toggle("short", isShort);
  scroller.table.ariaLabel = table.title;
  summary.ariaLive = "polite";
  addFilters(controls, table, settings.query, restart);
  addHeader(scroller.table, table, settings.query, restart);
  refresh();
  if (settings.chosen) choose(table.rows.some(isChosen) ? settings.chosen : undefined);
  outage.onChange(() => {
    settings.chosen = undefined;
    scroller.forEachDrawn(markChosen);
  });
}
