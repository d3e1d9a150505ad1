// The tables of a network that pandapower's `to_json` wrote. Each is a pandas data frame, held as JSON in a string.
import * as z from "zod";
import { startOf, type Location } from "../../model/diagnostic";
import type { Place } from "../case-builder";
import { withoutComments, withoutFence } from "../pasted-text";
import { Fault, quoted, spansIn } from "../places";

const SAVE_AGAIN = "Open the file with pandapower's from_json, and save it again with to_json.";
/** Python writes these bare, which JSON does not allow. */
const NOT_FINITE = /(?:-|\b)(?:NaN|Infinity)(?=\s*[,\]}])/g;
/** A key that opens an object of pandapower's. */
const OBJECT_KEY = /"(\w{1,60})"(?=\s*:\s*\{\s*"_)/g;

const frameSchema = z.object({
  columns: z.array(z.unknown()),
  index: z.array(z.unknown()),
  data: z.array(z.array(z.unknown())),
});

export function isPandapower(text: string): boolean {
  return /"_class"\s*:\s*"(pandapowerNet|DataFrame)"/.test(text);
}

export class Row {
  /** Its table and its index, such as `line7`. */
  readonly id: string;

  constructor(
    table: string,
    readonly index: string,
    private readonly columns: ReadonlyMap<unknown, number>,
    private readonly cells: unknown[],
    readonly place: Place,
  ) {
    this.id = table + index;
  }

  has(column: string): boolean {
    return this.columns.has(column);
  }

  /** Undefined where the column or the value is absent. */
  value(column: string): unknown {
    return this.cells[this.columns.get(column) ?? this.cells.length] ?? undefined;
  }

  text(column: string): string | undefined {
    const value = this.value(column);
    return typeof value === "string" || typeof value === "number" ? String(value).trim() || undefined : undefined;
  }

  optional(column: string): number | undefined {
    const value = this.value(column);
    if (value === undefined || (typeof value === "number" && Number.isFinite(value))) return value;
    throw this.fault(`has ${quoted(JSON.stringify(value))} as its ${column}. Give a number.`);
  }

  number(column: string): number {
    const value = this.optional(column);
    if (value !== undefined) return value;
    throw this.fault(`has no ${column}. ${this.has(column) ? "Give it one." : SAVE_AGAIN}`);
  }

  positive(column: string, fallback?: number): number {
    const value = this.optional(column) ?? fallback ?? this.number(column);
    if (value > 0) return value;
    throw this.fault(`has ${value} as its ${column}, which must be above 0. Mend it.`);
  }

  flag(column: string, fallback: boolean): boolean {
    const value = this.value(column) ?? fallback;
    if (typeof value === "boolean" || value === 0 || value === 1) return Boolean(value);
    throw this.fault(`has ${quoted(JSON.stringify(value))} as its ${column}. Give true or false.`);
  }

  get inService(): boolean {
    return this.flag("in_service", true);
  }

  /** A whole table is on one line of the file, so the message starts with the row's id. */
  fault(predicate: string): Fault {
    return new Fault(this.place(), `${this.id} ${predicate}`);
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(text.replace(NOT_FINITE, "null"));
  }
}

/** A slip in the file's own JSON is shown where the parser met it, or a few characters off after a NaN. */
function parseWhole(text: string, span: ReturnType<typeof spansIn>): unknown {
  try {
    return parse(text);
  } catch (error) {
    const at = Math.min(Number(/position (\d+)/.exec(String(error))?.[1]), text.length - 1);
    if (Number.isNaN(at)) throw error;
    throw new Fault(
      span(at, at + 1),
      `This JSON is damaged here, perhaps by a comma too many or too few. ${SAVE_AGAIN}`,
    );
  }
}

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

/** pandapower wraps any value that is not plain JSON as `{ _module, _class, _object }`. */
function unwrapped(value: unknown): unknown {
  if (!isRecord(value) || !("_object" in value)) return value;
  return typeof value._object === "string" ? parse(value._object) : value._object;
}

export class Tables {
  private readonly entries: Map<string, unknown>;
  private readonly keys = new Map<string, Location>();
  private readonly unread = new Set<string>();

  constructor(
    private readonly file: string,
    text: string,
  ) {
    const span = spansIn(file, text);
    for (const { 0: key, 1: name, index } of text.matchAll(OBJECT_KEY)) {
      if (!this.keys.has(name)) this.keys.set(name, span(index, index + key.length));
    }
    const bare = withoutComments(withoutFence(text));
    const net = this.decoded("", () => unwrapped(parseWhole(bare, span)));
    this.entries = new Map(isRecord(net) ? Object.entries(net) : []);
    for (const [name, value] of this.entries)
      if (isRecord(value) && value._class === "DataFrame") this.unread.add(name);
    if (!this.unread.has("bus")) throw new Fault(startOf(file), `This network has no bus table. ${SAVE_AGAIN}`);
  }

  /** A value that is not a table, such as `f_hz`. */
  setting(name: string): unknown {
    return this.decoded(name, () => unwrapped(this.entries.get(name)));
  }

  /** In order of their index. */
  rows(name: string): Row[] {
    this.unread.delete(name);
    if (!this.entries.has(name)) return [];
    const { columns, index, data } = this.decoded(name, () => frameSchema.parse(unwrapped(this.entries.get(name))));
    const isWhole = index.length === data.length && data.every(({ length }) => length === columns.length);
    if (!isWhole) throw this.damaged(name);
    const numbers = new Map(columns.map((column, i) => [column, i]));
    const place: Place = () => this.placeOf(name);
    return data
      .map((cells, i) => new Row(name, JSON.stringify(index[i]), numbers, cells, place))
      .sort((a, b) => Number(a.index) - Number(b.index));
  }

  /** The tables whose rows nobody has asked for. */
  remaining(): string[] {
    return [...this.unread];
  }

  placeOf(name: string): Location {
    return this.keys.get(name) ?? startOf(this.file);
  }

  private decoded<T>(name: string, decode: () => T): T {
    try {
      return decode();
    } catch (error) {
      throw error instanceof Fault ? error : this.damaged(name);
    }
  }

  private damaged(name: string): Fault {
    const what = name ? `The entry ${quoted(name)}` : "This pandapower file";
    return new Fault(this.placeOf(name), `${what} is damaged, or in a layout that is not read. ${SAVE_AGAIN}`);
  }
}
