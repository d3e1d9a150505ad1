// PSS/E RAW files of revisions 33 to 35. Fields count from 0, and go by their keys in the model where they have one.
import type { Parsed } from "../model/diagnostic";
import { CaseBuilder, ratingOf, type ImportedCase } from "./case-builder";
import { reporting, spansIn } from "./places";
import { readDcLines } from "./psse/dc-lines";
import { busRecord, idOf, inService, type Reading } from "./psse/reading";
import { RawReader, type RawRecord } from "./psse/records";
import { readTransformers } from "./psse/transformers";

const HEADER = { change: 0, base: 1, revision: 2 };
const BUS = { name: 1, type: 3 };
const LOAD = { status: 2, power: 5, current: 7, admittance: 9, generation: 14, generationStatus: 16 };
const GENERATOR_33 = { unit: 1, status: 14, capacity: 16, minimum: 17 };
const GENERATOR_35 = { unit: 1, status: 15, capacity: 17, minimum: 18 };
const BRANCH_33 = { to: 1, circuit: 2, reactance: 4, rating: 6, status: 13 };
const BRANCH_34 = { to: 1, circuit: 2, reactance: 4, rating: 7, status: 23 };
const SWITCH = { to: 1, circuit: 2, reactance: 3, rating: 4, status: 16 };

const REVISIONS = [33, 34, 35];
const ISOLATED = 4;
/** What PSS/E takes for a unit's limit where none is given. */
const DEFAULT_LIMIT = 9999;
/** The sections after the DC lines, in order. Those marked true bear on the flows. */
const LATER_SECTIONS: [name: string, matters: boolean][] = [
  ["impedance correction", true],
  ["multi-terminal DC", true],
  ["multi-section line", false],
  ["zone", false],
  ["inter-area transfer", false],
  ["owner", false],
  ["FACTS device", true],
  ["switched shunt", false],
  ["GNE device", true],
  ["induction machine", true],
];

export function readPsse(file: string, text: string): Parsed<ImportedCase> {
  return reporting(() => {
    const reader = new RawReader(text, spansIn(file, text));
    const builder = new CaseBuilder(file);
    const reading: Reading = { reader, builder, ...readHeader(reader), buses: new Map() };
    readBuses(reading);
    Array.from(reader.section("fixed shunt"));
    readGenerators(reading);
    readBranches(reading, "branch", "L", reading.revision === 33 ? BRANCH_33 : BRANCH_34);
    // Some writers of revision 34 leave this section out, and say so in the comment.
    if (reading.revision > 33 && !/begin transformer/i.test(reader.lastEnd)) {
      readBranches(reading, "switching device", "S", SWITCH);
    }
    readTransformers(reading);
    Array.from(reader.optionalSection("area"));
    readDcLines(reading);
    for (const [name, matters] of LATER_SECTIONS) {
      const first = Array.from(reader.optionalSection(name)).at(0);
      if (first && matters) builder.note("This section is left out", `${name} data`, first.place());
    }
    return builder.finish();
  });
}

function readHeader(reader: RawReader): Pick<Reading, "revision" | "base"> {
  const header = reader.next("case identification");
  const revision = header.number(HEADER.revision, 0);
  if (!REVISIONS.includes(revision)) {
    const found = revision ? `is in revision ${revision}` : "names no revision";
    throw header.fault(
      HEADER.revision,
      `This RAW file ${found}, and Gridrel reads 33 to 35. Export it as one of those.`,
    );
  }
  if (header.number(HEADER.change, 0) !== 0) {
    throw header.fault(HEADER.change, "This file only holds changes to another case. Export the whole case.");
  }
  const base = header.number(HEADER.base, 100);
  if (base <= 0) throw header.fault(HEADER.base, "The system's base must be above 0 MVA. Mend it.");
  reader.skipTitle();
  reader.skipTitle();
  // From revision 34, solver settings may come first, each under a keyword.
  const first = reader.peek();
  if (first?.endsSection() || /^[a-z]/i.test(first?.written(0) ?? "")) Array.from(reader.section("system-wide"));
  return { revision, base };
}

function readBuses(reading: Reading): void {
  const { reader, builder, buses } = reading;
  const records = Array.from(reader.section("bus"));
  for (const record of records) buses.set(record.bus(0), record);
  const loads = readLoads(reading);
  for (const record of records) {
    const id = record.bus(0);
    const load = loads.get(record);
    if (record.code(BUS.type, "The bus type", 1, [1, 4]) === ISOLATED) builder.isolate(id);
    else {
      builder.addBus({ id, name: record.text(BUS.name) || undefined, load: load?.total }, (key) =>
        key === "load" && load ? load.first.location(LOAD.power) : record.location(),
      );
    }
  }
}

/** By the bus's record: its loads in service, of constant power, current and admittance, at nominal voltage. */
function readLoads(reading: Reading): Map<RawRecord, { total: number; first: RawRecord }> {
  const loads = new Map<RawRecord, { total: number; first: RawRecord }>();
  for (const record of reading.reader.section("load")) {
    if (!inService(record, LOAD.status)) continue;
    const bus = busRecord(reading, record, 0);
    const load = loads.get(bus) ?? { total: 0, first: record };
    for (const part of [LOAD.power, LOAD.current, LOAD.admittance]) load.total += record.number(part, 0);
    loads.set(bus, load);
    if (reading.revision > 33 && record.number(LOAD.generation, 0) && record.number(LOAD.generationStatus, 0)) {
      reading.builder.note("Distributed generation is left out at these buses", record.bus(0), record.place());
    }
  }
  return loads;
}

function readGenerators({ reader, builder, revision }: Reading): void {
  const fields = revision < 35 ? GENERATOR_33 : GENERATOR_35;
  for (const record of reader.section("generator")) {
    const bus = record.bus(0);
    const id = idOf("G", [bus], record, fields.unit);
    const capacity = record.number(fields.capacity, DEFAULT_LIMIT);
    const place = record.place(fields);
    if (!inService(record, fields.status)) builder.drop(id);
    else builder.addGenerator({ id, bus, capacity }, place, record.number(fields.minimum, 0));
    if (capacity >= DEFAULT_LIMIT && !builder.isDropped(id)) {
      builder.note(`A capacity of ${DEFAULT_LIMIT} MW or more is likely a placeholder`, id, place);
    }
  }
}

function readBranches({ reader, builder, base }: Reading, part: string, kind: string, fields: typeof SWITCH): void {
  for (const record of reader.section(part)) {
    const [from, to] = [record.bus(0), record.bus(fields.to)];
    const id = idOf(kind, [from, to], record, fields.circuit);
    // A switch that is stuck closed has status 2.
    if (record.code(fields.status, "The status", 1, [0, fields === SWITCH ? 2 : 1]) === 0) {
      builder.drop(id);
      continue;
    }
    const reactance = (record.number(fields.reactance, fields === SWITCH ? 0 : undefined) * 100) / base;
    const rating = ratingOf(record.number(fields.rating, 0));
    builder.addBranch({ id, from, to, reactance, rating }, record.place(fields));
  }
}
