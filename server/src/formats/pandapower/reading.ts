import type { Branch } from "../../model/case";
import type { CaseBuilder } from "../case-builder";
import type { Row, Tables } from "./tables";

/** No real branch has more circuits, and each becomes a component. */
const MAX_CIRCUITS = 100;

export interface Terminal {
  /** The id of its bus in the case. Buses that closed switches join share one. */
  id: string;
  /** Its index in the file. */
  index: string;
  kv: number;
}

/** What every table of a pandapower network is read with. */
export interface Reading {
  tables: Tables;
  builder: CaseBuilder;
  /** By the bus's index. */
  terminals: Map<string, Terminal>;
  /** The ends of branches whose switch is open, each as `endOf` writes it. */
  open: Set<string>;
}

export function terminalOf({ terminals }: Reading, row: Row, column = "bus"): Terminal {
  const index = row.number(column);
  const terminal = terminals.get(String(index));
  if (!terminal) throw row.fault(`is at bus ${index}, which is not in the bus table. Add it, or mend the index.`);
  return terminal;
}

export function endOf(id: string, { index }: Terminal): string {
  return `${id} at ${index}`;
}

/** The share of its nominal rating that a branch may carry. */
export function usableShare(row: Row): number {
  return ((row.optional("df") ?? 1) * (row.optional("max_loading_percent") ?? 100)) / 100;
}

/** One circuit. `conductance` is to earth, per unit on 100 MVA, and goes half to each end's bus. */
export type Circuit = Omit<Branch, "id" | "from" | "to"> & { conductance?: number };

/**
 * Adds a row's `parallel` circuits, as `line7`, `line7_2` and so on, unless it is out of service or switched out.
 * `circuit` is asked only then, since a row that is out may be incomplete.
 */
export function addCircuits(
  reading: Reading,
  row: Row,
  columns: [string, string],
  circuit: (ends: Terminal[]) => Circuit,
): void {
  const { builder, open } = reading;
  const count = row.optional("parallel") ?? 1;
  if (!Number.isInteger(count) || count < 0 || count > MAX_CIRCUITS) {
    throw row.fault(`has ${count} parallel circuits. Give a whole number up to ${MAX_CIRCUITS}.`);
  }
  const ids = Array.from({ length: count || 1 }, (_, i) => (i ? `${row.id}_${i + 1}` : row.id));
  const ends = row.inService && count ? columns.map((column) => terminalOf(reading, row, column)) : [];
  if (!ends.length || ends.some((end) => open.has(endOf(row.id, end)) || builder.isIsolated(end.id))) {
    ids.forEach((id) => builder.drop(id));
    return;
  }
  const [from, to] = ends.map(({ id }) => id);
  const { conductance = 0, ...data } = circuit(ends);
  for (const id of ids) {
    if (from === to) {
      builder.leaveOut("Branches whose ends are joined by closed switches are left out", id, row.place);
      continue;
    }
    builder.addBranch({ id, from, to, ...data }, row.place);
    for (const bus of [from, to]) builder.addShunt(bus, 50 * conductance, 0, row.place);
  }
}
