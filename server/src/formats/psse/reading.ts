import type { CaseBuilder } from "../case-builder";
import type { RawReader, RawRecord } from "./records";

/** What every section of a RAW file is read with. */
export interface Reading {
  reader: RawReader;
  builder: CaseBuilder;
  revision: number;
  /** The system's base, in MVA. */
  base: number;
  /** Each bus's record, by its id. */
  buses: Map<string, RawRecord>;
  /** How many components in service have asked for each id. */
  claims: Map<string, number>;
}

export function inService(record: RawRecord, field: number): boolean {
  return record.code(field, "The status", 1, [0, 1]) === 1;
}

/** Such as `L101-102-1`: a letter for the kind, the buses, and the circuit or unit in `field`. */
export function idOf(kind: string, buses: string[], record: RawRecord, field: number): string {
  return `${kind}${[...buses, record.text(field) || "1"].join("-")}`;
}

/** The id of a component in service. Some files repeat a circuit's or a unit's, which then becomes `L1-2-1_2`. */
export function claim({ builder, claims }: Reading, id: string, record: RawRecord): string {
  const count = (claims.get(id) ?? 0) + 1;
  claims.set(id, count);
  if (count === 1) return id;
  const remark = "These repeat the id of an earlier record, and are read as further components in parallel with it";
  builder.note(remark, `${id}_${count}`, record.place());
  return `${id}_${count}`;
}

/** The record of the bus that a field names. */
export function busRecord({ buses }: Reading, record: RawRecord, field: number): RawRecord {
  const bus = buses.get(record.bus(field));
  if (!bus) throw record.fault(field, `Bus ${record.bus(field)} is not in the bus data. Add it, or mend the number.`);
  return bus;
}

/** Adds a shunt at the bus that starts the record. */
export function addShunt({ builder, buses }: Reading, record: RawRecord, mw: number, mvar: number): void {
  const bus = String(Math.abs(record.extra(0)));
  if (buses.has(bus)) builder.addShunt(bus, mw, mvar, record.place());
  else builder.note("Shunts at buses that are not in the bus data are left out", record.text(0), record.place());
}
