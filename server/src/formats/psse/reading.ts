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
}

export function inService(record: RawRecord, field: number): boolean {
  return record.code(field, "The status", 1, [0, 1]) === 1;
}

/** Such as `L101-102-1`: a letter for the kind, the buses, and the circuit or unit in `field`. */
export function idOf(kind: string, buses: string[], record: RawRecord, field: number): string {
  return `${kind}${[...buses, record.text(field) || "1"].join("-")}`;
}

/** The record of the bus that a field names. */
export function busRecord({ buses }: Reading, record: RawRecord, field: number): RawRecord {
  const bus = buses.get(record.bus(field));
  if (!bus) throw record.fault(field, `Bus ${record.bus(field)} is not in the bus data. Add it, or mend the number.`);
  return bus;
}
