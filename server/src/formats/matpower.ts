// MATPOWER case files, in versions 1 and 2 of the format.
import { startOf, type Location, type Parsed } from "../model/diagnostic";
import { CaseBuilder, ratingOf, type ImportedCase, type Place } from "./case-builder";
import { isMatrix } from "./matpower/matrix";
import { Scanner } from "./matpower/scanner";
import { Script, type Field } from "./matpower/script";
import { Fault, reporting, spansIn } from "./places";

// Columns count from 1, as in MATPOWER's manual. They go by their keys in the model where they have one.
const BUS = { id: 1, type: 2, load: 3 };
const GEN = { bus: 1, status: 8, capacity: 9, minimum: 10 };
const BRANCH = { from: 1, to: 2, reactance: 4, rating: 6, tap: 9, shift: 10, status: 11 };
const DC_LINE = { from: 1, to: 2, status: 3, minimum: 10, rating: 11, fixedLoss: 16, loss: 17 };
const ISOLATED = 4;

/** Fields that are read, or that have no bearing on adequacy. */
const EXPECTED = /^(version|baseMVA|bus|gen|branch|dcline|areas|gentype|genfuel|\w*cost|\w*name|\w*_names)$/;
const CELL = /[^\s,;\]%]*/y;

interface Row<Key extends string> {
  /** From 1. */
  number: number;
  cell: (key: Key) => number;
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

  rows<Key extends string>(name: string, columns: Record<Key, number>): Row<Key>[] {
    const field = this.field(name);
    const table = field.value;
    const needed = Math.max(...Object.values<number>(columns));
    if (!isMatrix(table) || (table.rows > 0 && table.columns < needed)) {
      throw new Fault(this.placeOf(field)(), `"${name}" must be a table of at least ${needed} columns. Add the rest.`);
    }
    return Array.from({ length: table.rows }, (_, row) => {
      const at = (key = ""): number =>
        row * table.columns + (Object.hasOwn(columns, key) ? columns[key as Key] - 1 : 0);
      const place: Place = (key) => this.placeAt(table.origins?.[at(key)], field);
      const cell = (key: Key): number => {
        const value = table.cells[at(key)];
        if (Number.isNaN(value))
          throw new Fault(place(key), "This is not a number, as written or as worked out. Mend it.");
        return value;
      };
      return { number: row + 1, cell, place };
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
  const rows = source.rows("bus", BUS);
  const listed = source.fields.get("bus_name")?.value;
  const names = Array.isArray(listed) && listed.length === rows.length ? listed : [];
  for (const { number, cell, place } of rows) {
    if (!Number.isInteger(cell("id"))) throw new Fault(place("id"), "A bus number must be a whole number. Mend it.");
    const id = String(cell("id"));
    if (cell("type") === ISOLATED) builder.isolate(id);
    else builder.addBus({ id, name: names.at(number - 1)?.trim() || undefined, load: cell("load") }, place);
  }
}

function addGenerators(source: CaseFile, builder: CaseBuilder): void {
  for (const { number, cell, place } of source.rows("gen", GEN)) {
    const id = `G${number}`;
    if (cell("status") <= 0) builder.drop(id);
    else builder.addGenerator({ id, bus: String(cell("bus")), capacity: cell("capacity") }, place, cell("minimum"));
  }
}

function addBranches(source: CaseFile, builder: CaseBuilder): void {
  const field = source.field("baseMVA");
  const base = isMatrix(field.value) && field.value.cells.length === 1 ? field.value.cells[0] : NaN;
  if (!(base > 0 && base < Infinity)) throw new Fault(source.placeOf(field)(), '"baseMVA" must be a number above 0.');
  for (const { number, cell, place } of source.rows("branch", BRANCH)) {
    const id = `L${number}`;
    if (cell("status") <= 0) {
      builder.drop(id);
      continue;
    }
    const [from, to] = [String(cell("from")), String(cell("to"))];
    const reactance = (cell("reactance") * (cell("tap") || 1) * 100) / base;
    builder.addBranch({ id, from, to, reactance, rating: ratingOf(cell("rating")), shift: cell("shift") }, place);
  }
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
    if (cell("fixedLoss") || cell("loss")) builder.note("The losses of DC lines are left out", id, place);
  }
}
