// PSS/E RAW files of revisions 29 to 35. Fields count from 0, and go by their keys in the model where they have one.
import type { Range } from "../model/case";
import type { Parsed } from "../model/diagnostic";
import { CaseBuilder, ratingOf, UNLIMITED_MVAR, type ImportedCase } from "./case-builder";
import { reporting, spansIn } from "./places";
import { readDcLines } from "./psse/dc-lines";
import { readLaterSections } from "./psse/later-sections";
import { addShunt, busRecord, claim, idOf, inService, type Reading } from "./psse/reading";
import { RawReader, type RawRecord } from "./psse/records";
import { readTransformers } from "./psse/transformers";

const HEADER = { change: 0, base: 1, revision: 2 };
const BUS = { name: 1, type: 3, greatest: 9, least: 10 };
/** Up to revision 30, a bus's record holds its shunt. */
const BUS_SHUNT = { mw: 4, mvar: 5 };
const FIXED_SHUNT = { status: 2, mw: 3, mvar: 4 };
/** Each part's Mvar follows its MW. */
const LOAD = { status: 2, power: 5, current: 7, admittance: 9, generation: 14, generationStatus: 16 };
const GENERATOR_29 = { unit: 1, greatest: 4, least: 5, status: 14, capacity: 16, minimum: 17, windMode: 26 };
const GENERATOR_35 = { ...GENERATOR_29, status: 15, capacity: 17, minimum: 18, windMode: 28 };
/** `shunts` is the first of GI, BI, GJ and BJ. */
const BRANCH_29 = { to: 1, circuit: 2, resistance: 3, reactance: 4, charging: 5, rating: 6, shunts: 9, status: 13 };
const BRANCH_34 = { ...BRANCH_29, rating: 7, shunts: 19, status: 23 };
const SWITCH = { to: 1, circuit: 2, reactance: 3, rating: 4, status: 16 };

const REVISIONS = [29, 30, 31, 32, 33, 34, 35];
const ISOLATED = 4;
/** What PSS/E takes for a unit's limit where none is given. */
const DEFAULT_LIMIT = 9999;
const DEFAULT_VOLTAGE = { least: 0.9, greatest: 1.1 };
/** Before revision 31, the first line gives the revision only in its comment, as in `/ PSS/E-30.3`. */
const REVISION_IN_COMMENT = /PSS\S{0,4}E[-\s]*(\d\d)\b|\brev(?:ision)?\.?\s*(\d\d)\b/i;

export function readPsse(file: string, text: string): Parsed<ImportedCase> {
  return reporting(() => {
    const reader = new RawReader(text, spansIn(file, text));
    const builder = new CaseBuilder(file);
    const reading: Reading = { reader, builder, ...readHeader(reader), buses: new Map(), claims: new Map() };
    readBuses(reading);
    if (reading.revision > 30) readFixedShunts(reading);
    readGenerators(reading);
    readBranches(reading, "branch", "L", reading.revision < 34 ? BRANCH_29 : BRANCH_34);
    // Some writers of revision 34 leave this section out, and say so in the comment.
    if (reading.revision > 33 && !/begin transformer/i.test(reader.lastEnd)) {
      readBranches(reading, "switching device", "S", SWITCH);
    }
    readTransformers(reading);
    Array.from(reader.optionalSection("area"));
    readDcLines(reading);
    readLaterSections(reading);
    return builder.finish();
  });
}

function readHeader(reader: RawReader): Pick<Reading, "revision" | "base"> {
  const header = reader.next("case identification");
  const [, named, abridged] = REVISION_IN_COMMENT.exec(header.line) ?? ([] as (string | undefined)[]);
  const revision = header.number(HEADER.revision, 0) || Number(named ?? abridged ?? 0);
  if (!REVISIONS.includes(revision)) {
    const message = revision
      ? `This RAW file is in revision ${revision}, and Gridrel reads 29 to 35. Export it as one of those.`
      : 'This RAW file names no revision. If it is in one from 29 to 35, add that as the third field: "0, 100.0, 30".';
    throw header.fault(HEADER.revision, message);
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
  const { reader, builder, buses, revision } = reading;
  const records = Array.from(reader.section("bus"));
  for (const record of records) buses.set(record.bus(0), record);
  const loads = readLoads(reading);
  for (const record of records) {
    const id = record.bus(0);
    const load = loads.get(record);
    if (record.code(BUS.type, "The bus type", 1, [1, 4]) === ISOLATED) {
      builder.isolate(id);
      continue;
    }
    const limit = (key: "least" | "greatest"): number =>
      revision < 33 ? DEFAULT_VOLTAGE[key] : record.extra(BUS[key], DEFAULT_VOLTAGE[key]);
    const voltage: Range = [limit("least"), limit("greatest")];
    const name = record.text(BUS.name) || undefined;
    builder.addBus({ id, name, load: load?.mw, reactiveLoad: load?.mvar, voltage }, (key) =>
      key === "load" && load ? load.first.location(LOAD.power) : record.location(),
    );
    if (revision < 31) builder.addShunt(id, record.extra(BUS_SHUNT.mw), record.extra(BUS_SHUNT.mvar), record.place());
  }
}

interface Load {
  mw: number;
  mvar: number;
  first: RawRecord;
}

/** By the bus's record: its loads in service, of constant power, current and admittance, at nominal voltage. */
function readLoads(reading: Reading): Map<RawRecord, Load> {
  const loads = new Map<RawRecord, Load>();
  for (const record of reading.reader.section("load")) {
    if (!inService(record, LOAD.status)) continue;
    const bus = busRecord(reading, record, 0);
    const load = loads.get(bus) ?? { mw: 0, mvar: 0, first: record };
    for (const part of [LOAD.power, LOAD.current, LOAD.admittance]) load.mw += record.number(part, 0);
    // YQ is a susceptance, so it is negative for an inductive load.
    load.mvar += record.extra(LOAD.power + 1) + record.extra(LOAD.current + 1) - record.extra(LOAD.admittance + 1);
    loads.set(bus, load);
    if (reading.revision > 33 && record.number(LOAD.generation, 0) && record.number(LOAD.generationStatus, 0)) {
      reading.builder.note("Distributed generation is left out at these buses", record.bus(0), record.place());
    }
  }
  return loads;
}

function readFixedShunts(reading: Reading): void {
  for (const record of reading.reader.section("fixed shunt")) {
    // Anything but a bus here means that the sections have slipped, and the next would be misread.
    record.bus(0);
    if (record.extra(FIXED_SHUNT.status, 1) === 0) continue;
    addShunt(reading, record, record.extra(FIXED_SHUNT.mw), record.extra(FIXED_SHUNT.mvar));
  }
}

function readGenerators(reading: Reading): void {
  const { reader, builder, revision } = reading;
  const fields = revision < 35 ? GENERATOR_29 : GENERATOR_35;
  for (const record of reader.section("generator")) {
    const bus = record.bus(0);
    const written = idOf("G", [bus], record, fields.unit);
    if (!inService(record, fields.status)) {
      builder.drop(written);
      continue;
    }
    const id = claim(reading, written, record);
    const capacity = record.number(fields.capacity, DEFAULT_LIMIT);
    const reactive: Range = [
      record.extra(fields.least, -UNLIMITED_MVAR),
      record.extra(fields.greatest, UNLIMITED_MVAR),
    ];
    const place = record.place(fields);
    if (record.extra(fields.windMode) > 0) builder.kinds.set(id, "wind or solar");
    builder.addGenerator({ id, bus, capacity, reactive }, place, record.number(fields.minimum, 0));
    if (capacity >= DEFAULT_LIMIT && !builder.isDropped(id)) {
      builder.note(`A capacity of ${DEFAULT_LIMIT} MW or more is likely a placeholder`, id, place);
    }
  }
}

function readBranches(reading: Reading, part: string, kind: string, fields: typeof SWITCH | typeof BRANCH_29): void {
  const { reader, builder, base } = reading;
  const isLine = "charging" in fields;
  for (const record of reader.section(part)) {
    const [from, to] = [record.bus(0), record.bus(fields.to)];
    const written = idOf(kind, [from, to], record, fields.circuit);
    // A switch that is stuck closed has status 2.
    if (record.code(fields.status, "The status", 1, [0, isLine ? 1 : 2]) === 0) {
      builder.drop(written);
      continue;
    }
    const id = claim(reading, written, record);
    const place = record.place(fields);
    const reactance = (record.number(fields.reactance, isLine ? undefined : 0) * 100) / base;
    const resistance = isLine ? (record.extra(fields.resistance) * 100) / base : 0;
    const charging = isLine ? (record.extra(fields.charging) * base) / 100 : 0;
    const rating = ratingOf(record.number(fields.rating, 0));
    builder.addBranch({ id, from, to, reactance, resistance, charging, rating }, place);
    if (!isLine || builder.isIsolated(from) || builder.isIsolated(to)) continue;
    const [gFrom, bFrom, gTo, bTo] = [0, 1, 2, 3].map((i) => record.extra(fields.shunts + i) * base);
    builder.addShunt(from, gFrom, bFrom, place);
    builder.addShunt(to, gTo, bTo, place);
  }
}
