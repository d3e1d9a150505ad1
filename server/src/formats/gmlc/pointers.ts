// RTS-GMLC's storage.csv, and its timeseries_pointers.csv, which says where each series is.
import type { Store } from "../../model/case";
import { startOf } from "../../model/diagnostic";
import { tidy, type CaseBuilder, type Place } from "../case-builder";
import { columnKey } from "../csv";
import { Fault } from "../places";
import { entriesOf, type TableText } from "./entries";

const STORAGE = {
  id: "GEN UID",
  name: "Storage",
  energy: "Max Volume GWh",
  initial: "Initial Volume GWh",
  position: "position",
};
const POINTER = {
  simulation: "Simulation",
  category: "Category",
  id: "Object",
  parameter: "Parameter",
  file: "Data File",
};
const MWH_PER_GWH = 1000;

/** By category and parameter. A least output and a reserve play no part in adequacy. */
const KINDS: [RegExp, Pointer["kind"] | undefined][] = [
  [/^generator pmaxmw$/, "output"],
  [/^generator naturalinflow$/, "inflow"],
  [/^(area|region) mwload$/, "load"],
  [/^generator pminmw$|^reserve /, undefined],
];

export interface Reservoir {
  unit: string;
  name: string;
  /** The lower of a pair, which mirrors the upper. */
  isTail: boolean;
  /** Put off, since most are never used. */
  read: () => Pick<Store, "energy" | "initial">;
}

export interface Pointer {
  kind: "output" | "inflow" | "load";
  /** The id of a unit, or of an area. */
  owner: string;
  /** As written: it may name the unit's reservoir. */
  object: string;
  file: string;
  place: Place;
}

export function readReservoirs(table: TableText | undefined): Reservoir[] {
  return entriesOf(table, STORAGE).map(({ id, text, number, optional }) => ({
    unit: id("id"),
    name: text("name"),
    isTail: /^tail$/i.test(text("position")),
    read: () => {
      const volume = number("energy", "number", { min: 0 });
      const initial = optional("initial", "number", { min: 0, max: volume });
      return { energy: tidy(volume * MWH_PER_GWH), initial: volume && initial / volume };
    },
  }));
}

/** Throws a `Fault` if `simulation` has none. */
export function readPointers(
  table: TableText | undefined,
  simulation: string,
  reservoirs: Reservoir[],
  builder: CaseBuilder,
): Pointer[] {
  const rows = entriesOf(table, POINTER).filter(({ id }) => columnKey(id("simulation")) === columnKey(simulation));
  if (table && !rows.length) {
    throw new Fault(startOf(table.file), `No row is for ${simulation}. Add some, or change "timeSeries".`);
  }
  const seen = new Set<string>();
  return rows.flatMap(({ id, place }): Pointer[] => {
    const [object, parameter] = [id("id"), id("parameter")];
    const known = KINDS.find(([sign]) => sign.test(`${columnKey(id("category"))} ${columnKey(parameter)}`));
    if (!known) builder.note("These series are left out", `${parameter} of ${object}`, place);
    const kind = known?.[1];
    if (!kind) return [];
    const owner = reservoirs.find(({ name }) => kind === "inflow" && name === object)?.unit ?? object;
    if (seen.has(`${kind} ${owner}`)) throw new Fault(place(), `"${object}" has this series twice. Remove one row.`);
    seen.add(`${kind} ${owner}`);
    return [{ kind, owner, object, file: id("file"), place }];
  });
}
