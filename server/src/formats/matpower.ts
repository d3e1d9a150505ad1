// MATPOWER case files, in versions 1 and 2 of the format.
import { sum } from "d3-array";
import type { Branch, Range } from "../model/case";
import { startOf, type Location, type Parsed } from "../model/diagnostic";
import { CaseBuilder, DC_LOSSES, ratingOf, type ImportedCase, type Place } from "./case-builder";
import { isMatrix } from "./matpower/matrix";
import { Scanner } from "./matpower/scanner";
import { Script, type Field } from "./matpower/script";
import { Fault, reporting, spansIn } from "./places";

// Columns count from 1, as in MATPOWER's manual. They go by their keys in the model where they have one.
const BUS = { id: 1, type: 2, load: 3 };
const GEN = { bus: 1, status: 8, capacity: 9, minimum: 10 };
const BRANCH = { from: 1, to: 2, reactance: 4, rating: 6, tap: 9, shift: 10, status: 11 };
const DC_LINE = { from: 1, to: 2, status: 3, minimum: 10, rating: 11, fixedLoss: 16, loss: 17 };
// A table may stop short of these, which DC does not need.
const BUS_AC = { reactiveLoad: 4, shuntLoad: 5, shunt: 6, greatest: 12, least: 13 };
const BUS_KV = { base: 10 };
const GEN_AC = { greatest: 4, least: 5 };
const BRANCH_AC = { resistance: 3, charging: 5, leastAngle: 12, greatestAngle: 13 };
const ISOLATED = 4;

/** Fields that are read, or that have no bearing on adequacy. */
const EXPECTED = /^(version|baseMVA|bus|gen|branch|dcline|areas|gentype|genfuel|\w*cost|\w*name|\w*_names)$/;
const ANGLES_LEFT_OUT =
  "Angle limits are left out, and these can bind before the rating. Lower the rating to keep them";
const CELL = /[^\s,;\]%]*/y;

interface Row<Key extends string, Extra extends string = never> {
  /** From 1. */
  number: number;
  cell: (key: Key) => number;
  /** 0 where the table lacks the column. It may be NaN. */
  extra: (key: Extra) => number;
  place: Place;
}

class CaseFile {
  readonly fields: Map<string, Field>;
  readonly name: string | undefined;
  private readonly scanner: Scanner;

  constructor(
    private readonly file: string,
    text: string,
  ) {
    this.scanner = new Scanner(text, spansIn(file, text));
    const script = new Script(this.scanner);
    this.fields = script.fields();
    this.name = script.name;
  }

  placeOf({ start }: Field): Place {
    return () => this.scanner.locate(start);
  }

  field(name: string): Field {
    const field = this.fields.get(name);
    if (field) return field;
    throw new Fault(startOf(this.file), `"mpc.${name}" is missing. Add it, or check that this is a MATPOWER case.`);
  }

  rows<Key extends string, Extra extends string = never>(
    name: string,
    columns: Record<Key, number>,
    extras = {} as Record<Extra, number>,
  ): Row<Key, Extra>[] {
    const field = this.field(name);
    const table = field.value;
    const needed = Math.max(...Object.values<number>(columns));
    if (!isMatrix(table) || (table.rows > 0 && table.columns < needed)) {
      throw new Fault(this.placeOf(field)(), `"${name}" must be a table of at least ${needed} columns. Add the rest.`);
    }
    const present = new Map(Object.entries<number>({ ...columns, ...extras }).filter(([, n]) => n <= table.columns));
    return Array.from({ length: table.rows }, (_, row) => {
      const at = (key = ""): number => row * table.columns + (present.get(key) ?? 1) - 1;
      const place: Place = (key) => this.placeAt(table.origins?.[at(key)], field);
      const cell = (key: Key): number => {
        const value = table.cells[at(key)];
        if (Number.isNaN(value))
          throw new Fault(place(key), "This is not a number, as written or as worked out. Mend it.");
        return value;
      };
      const extra = (key: Extra): number => (present.has(key) ? table.cells[at(key)] : 0);
      return { number: row + 1, cell, extra, place };
    });
  }

  private placeAt(offset = NaN, field: Field): Location {
    if (Number.isNaN(offset)) return this.placeOf(field)();
    CELL.lastIndex = offset;
    CELL.test(this.scanner.text);
    return this.scanner.span(offset, CELL.lastIndex);
  }
}

export function readMatpower(file: string, text: string): Parsed<ImportedCase> {
  return reporting(() => {
    const source = new CaseFile(file, text);
    const builder = new CaseBuilder(file);
    addBuses(source, builder);
    addGenerators(source, builder);
    addBranches(source, builder);
    if (source.fields.has("dcline")) addDcLines(source, builder);
    for (const [name, field] of source.fields) {
      const isEmpty = isMatrix(field.value) && !field.value.cells.length;
      if (!EXPECTED.test(name) && !isEmpty) builder.note("These fields are left out", name, source.placeOf(field));
    }
    return builder.finish(source.name);
  });
}

function addBuses(source: CaseFile, builder: CaseBuilder): void {
  const rows = source.rows("bus", BUS, BUS_AC);
  const listed = source.fields.get("bus_name")?.value;
  const names = Array.isArray(listed) && listed.length === rows.length ? listed : [];
  for (const { number, cell, extra, place } of rows) {
    if (!Number.isInteger(cell("id"))) throw new Fault(place("id"), "A bus number must be a whole number. Mend it.");
    const id = String(cell("id"));
    if (cell("type") === ISOLATED) {
      builder.isolate(id);
      continue;
    }
    const name = names.at(number - 1)?.trim() || undefined;
    const voltage: Range | undefined = extra("greatest") === 0 ? undefined : [extra("least"), extra("greatest")];
    builder.addBus({ id, name, load: cell("load"), reactiveLoad: extra("reactiveLoad"), voltage }, place);
    builder.addShunt(id, extra("shuntLoad"), extra("shunt"), place);
  }
}

function addGenerators(source: CaseFile, builder: CaseBuilder): void {
  const labels = ["gentype", "genfuel"]
    .map((name) => source.fields.get(name)?.value)
    .filter((list) => Array.isArray(list));
  for (const { number, cell, extra, place } of source.rows("gen", GEN, GEN_AC)) {
    const id = `G${number}`;
    builder.kinds.set(id, labels.map((list) => list.at(number - 1)).join(" "));
    const reactive: Range = [extra("least"), extra("greatest")];
    if (cell("status") <= 0) builder.drop(id);
    else
      builder.addGenerator(
        { id, bus: String(cell("bus")), capacity: cell("capacity"), reactive },
        place,
        cell("minimum"),
      );
  }
}

function addBranches(source: CaseFile, builder: CaseBuilder): void {
  const field = source.field("baseMVA");
  const base = isMatrix(field.value) && field.value.cells.length === 1 ? field.value.cells[0] : NaN;
  if (!(base > 0 && base < Infinity)) throw new Fault(source.placeOf(field)(), '"baseMVA" must be a number above 0.');
  const load = sum(source.rows("bus", {}, BUS), ({ extra }) => Math.max(extra("load"), 0));
  const kv = new Map(source.rows("bus", BUS, BUS_KV).map(({ cell, extra }) => [cell("id"), extra("base") || 0]));
  for (const { number, cell, extra, place } of source.rows("branch", BRANCH, BRANCH_AC)) {
    const id = `L${number}`;
    if (cell("status") <= 0) {
      builder.drop(id);
      continue;
    }
    const branch = {
      id,
      from: String(cell("from")),
      to: String(cell("to")),
      reactance: (cell("reactance") * 100) / base,
      resistance: (extra("resistance") * 100) / base,
      charging: (extra("charging") * base) / 100,
      tap: cell("tap") || 1,
      rating: ratingOf(cell("rating")),
      shift: cell("shift"),
    };
    builder.addBranch(branch, place);
    if (cell("tap") || kv.get(cell("from")) !== kv.get(cell("to"))) builder.kinds.set(id, "transformer");
    const allowed = flowWithin([extra("leastAngle"), extra("greatestAngle")], branch);
    if (allowed < Math.min(branch.rating ?? Infinity, load) && !builder.isDropped(id)) {
      builder.note(ANGLES_LEFT_OUT, `${id} at ${Number(allowed.toPrecision(4))} MW`, () => place("leastAngle"));
    }
  }
}

/**
 * The MW that a branch can carry both ways within its angle limits: P = 100 (θ − shift) / (x × tap).
 * MATPOWER takes two zeros, or 360° and more, for no limit.
 */
function flowWithin([least, greatest]: Range, { reactance = 0, tap = 1, shift = 0 }: Branch): number {
  if (least === 0 && greatest === 0) return Infinity;
  const degrees = Math.min(least > -360 ? shift - least : Infinity, greatest < 360 ? greatest - shift : Infinity);
  return (100 * Math.max(degrees, 0) * (Math.PI / 180)) / Math.abs(reactance * tap);
}

function addDcLines(source: CaseFile, builder: CaseBuilder): void {
  for (const { number, cell, place } of source.rows("dcline", DC_LINE)) {
    const id = `DC${number}`;
    if (cell("status") <= 0) {
      builder.drop(id);
      continue;
    }
    const [from, to] = [String(cell("from")), String(cell("to"))];
    const limit = Math.max(Math.abs(cell("minimum")), Math.abs(cell("rating")));
    builder.addBranch({ id, from, to, rating: limit === Infinity ? undefined : limit, controllable: true }, place);
    if (cell("minimum") !== -cell("rating")) builder.note("These DC lines get their larger limit both ways", id, place);
    if (cell("fixedLoss") || cell("loss")) builder.note(DC_LOSSES, id, place);
  }
}
