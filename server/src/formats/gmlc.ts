// A folder of tables in the form of RTS-GMLC's SourceData.
import type { Branch, OutageData, Range } from "../model/case";
import type { Parsed } from "../model/diagnostic";
import { CaseBuilder, ratingOf, type ImportedCase, type Place } from "./case-builder";
import { columnKey, readTable, type Column, type Row, type Table } from "./csv";
import { Fault, reporting } from "./places";
import type { Limits } from "./schema/fields";
import type { Dimension } from "./units";

export const GMLC_TABLES = ["bus.csv", "gen.csv", "branch.csv", "dc_branch.csv"] as const;

/** Undefined for a table that the folder lacks, which only `dc_branch.csv` may be. */
export type TableSource = (name: (typeof GMLC_TABLES)[number]) => { file: string; text: string } | undefined;

// Column titles, by their keys in the model where they have one.
const BUS = {
  id: "Bus ID",
  name: "Bus Name",
  type: "Bus Type",
  load: "MW Load",
  reactiveLoad: "MVAR Load",
  shuntLoad: "MW Shunt G",
  shunt: "MVAR Shunt B",
  east: "lng",
  north: "lat",
};
const GEN = {
  id: "GEN UID",
  bus: "Bus ID",
  type: "Unit Type",
  capacity: "PMax MW",
  leastReactive: "QMin MVAR",
  greatestReactive: "QMax MVAR",
  mttf: "MTTF Hr",
  repairTime: "MTTR Hr",
  forcedOutageRate: "FOR",
};
const ENDS = { id: "UID", from: "From Bus", to: "To Bus" };
const BRANCH = {
  ...ENDS,
  reactance: "X",
  resistance: "R",
  charging: "B",
  tap: "Tr Ratio",
  rating: "Cont Rating",
  failureRate: "Perm OutRate",
  repairTime: "Duration",
};
const DC_BRANCH = { ...ENDS, rating: "MW Load", failureRate: "Line FOR Perm", repairTime: "MTTR Line Hours" };

/** A forced outage rate may be off by this share of itself, since tables round it. */
const ROUNDING = 0.05;
const WEATHER_DRIVEN = /^(wind|pv|rtpv|csp|hydro|ror)$/i;
const AT_FULL_CAPACITY =
  "Time series are not read, so wind, solar and hydro units run at full capacity, which understates the risk. " +
  'Convert the tables, and give each a "profile"';

/** One row, read by the keys of its table's titles. */
interface Entry<Key extends string> {
  text: (key: Key) => string;
  id: (key: Key) => string;
  number: (key: Key, dimension: Dimension, limits?: Limits) => number;
  /** 0 where the column or the value is absent. */
  optional: (key: Key, dimension: Dimension, limits?: Limits) => number;
  /** As `optional`, for what a DC study can do without: NaN where it is not a number. */
  extra: (key: Key, dimension: Dimension) => number;
  place: Place;
}

function entriesOf<Key extends string>(source: ReturnType<TableSource>, titles: Record<Key, string>): Entry<Key>[] {
  if (!source) return [];
  const known = new Set(Object.values<string>(titles).map(columnKey));
  const { value: table, diagnostics } = readTable(source.file, source.text, ({ key }) => known.has(key));
  if (!table) throw new Fault(diagnostics[0], diagnostics[0].message);
  return table.rows.map(rowReader(table, titles));
}

function rowReader<Key extends string>(table: Table, titles: Record<Key, string>): (row: Row) => Entry<Key> {
  // The tables' own description calls a branch's UID its ID.
  const find = (title: string): Column | undefined => table.column(title, title === ENDS.id ? "ID" : title);
  const columns = new Map(Object.entries<string>(titles).map(([key, title]) => [key, find(title)]));
  const required = (key: Key): Column => {
    const column = columns.get(key);
    if (!column) throw table.fault(table.header, undefined, `The column "${titles[key]}" is missing. Add it.`);
    return column;
  };
  return (row) => {
    const text = (key: Key): string => (columns.get(key) ? table.text(row, required(key)) : "");
    const number: Entry<Key>["number"] = (key, dimension, limits) =>
      table.number(row, required(key), dimension, limits);
    const optional: Entry<Key>["optional"] = (key, dimension, limits = { min: 0 }) =>
      /^(NA)?$/.test(text(key)) ? 0 : number(key, dimension, limits);
    return {
      text,
      number,
      optional,
      id: (key) => {
        // Data frames write whole numbers as 101.0.
        const id = table.text(row, required(key)).replace(/^(\d+)[.,]0+$/, "$1");
        if (id && id !== "__proto__") return id;
        throw table.fault(row, required(key), `This row has no usable "${titles[key]}". Add one, or remove the row.`);
      },
      extra: (key, dimension) =>
        reporting(() => ({ value: optional(key, dimension, {}), diagnostics: [] })).value ?? NaN,
      place: (key = "id") => table.place(row, columns.get(key) ?? columns.get("id")),
    };
  };
}

export function readGmlc(folder: string, source: TableSource): Parsed<ImportedCase> {
  return reporting(() => {
    const buses = source("bus.csv");
    const builder = new CaseBuilder(buses?.file ?? folder);
    for (const entry of entriesOf(buses, BUS)) addBus(entry, builder);
    for (const entry of entriesOf(source("gen.csv"), GEN)) addGenerator(entry, builder);
    for (const entry of entriesOf(source("branch.csv"), BRANCH)) builder.addBranch(branchOf(entry), entry.place);
    for (const entry of entriesOf(source("dc_branch.csv"), DC_BRANCH)) {
      const rating = Math.abs(entry.number("rating", "power"));
      builder.addBranch({ ...endsOf(entry), rating, controllable: true, ...branchOutages(entry) }, entry.place);
    }
    return builder.finish();
  });
}

function addBus({ id, text, number, extra, place }: Entry<keyof typeof BUS>, builder: CaseBuilder): void {
  if (/^(4|isolated)$/i.test(text("type"))) return builder.isolate(id("id"));
  const hasPosition = [text("east"), text("north")].every((cell) => cell && cell !== "NA");
  const position: [number, number] | undefined = hasPosition
    ? [number("east", "angle"), number("north", "angle")]
    : undefined;
  const isOnEarth = position && Math.abs(position[1]) <= 90 && position[0] >= -180 && position[0] <= 360;
  builder.addBus(
    {
      id: id("id"),
      name: text("name") || undefined,
      load: number("load", "power"),
      reactiveLoad: extra("reactiveLoad", "reactivePower"),
      position,
      location: isOnEarth ? [position[1], position[0]] : undefined,
    },
    place,
  );
  builder.addShunt(id("id"), extra("shuntLoad", "power"), extra("shunt", "reactivePower"), place);
}

function addGenerator(entry: Entry<keyof typeof GEN>, builder: CaseBuilder): void {
  const { id, text, number, extra, place } = entry;
  if (/^storage$/i.test(text("type"))) return builder.leaveOut("Storage is left out", id("id"), place);
  if (WEATHER_DRIVEN.test(text("type"))) builder.note(AT_FULL_CAPACITY, id("id"), place);
  const reactive: Range = [extra("leastReactive", "reactivePower"), extra("greatestReactive", "reactivePower")];
  const unit = { id: id("id"), bus: id("bus"), capacity: number("capacity", "power"), reactive };
  builder.addGenerator({ ...unit, ...unitOutages(entry, builder) }, place);
}

function unitOutages(
  { id, number, optional, extra, place }: Entry<keyof typeof GEN>,
  builder: CaseBuilder,
): OutageData {
  const mttf = optional("mttf", "time");
  if (!mttf) return { forcedOutageRate: optional("forcedOutageRate", "share", { min: 0, max: 1 }) || undefined };
  const repairTime = number("repairTime", "time", { above: 0 });
  const stated = extra("forcedOutageRate", "share");
  const implied = repairTime / (mttf + repairTime);
  if (stated && Math.abs(stated - implied) > ROUNDING * stated) {
    const remark = "FOR contradicts MTTF and MTTR, and those two are used. Mend whichever is wrong";
    const name = `${id("id")} (${stated} against ${Number(implied.toPrecision(3))})`;
    builder.note(remark, name, () => place("forcedOutageRate"));
  }
  return { mttf, repairTime };
}

function branchOf(entry: Entry<keyof typeof BRANCH>): Branch {
  const { text, number, optional, extra } = entry;
  return {
    ...endsOf(entry),
    reactance: number("reactance", "reactance"),
    resistance: extra("resistance", "perUnit"),
    charging: extra("charging", "perUnit"),
    tap: optional("tap", "number") || 1,
    rating: /^inf$/i.test(text("rating")) ? undefined : ratingOf(number("rating", "power")),
    ...branchOutages(entry),
  };
}

function endsOf({ id }: Entry<keyof typeof ENDS>): Record<keyof typeof ENDS, string> {
  return { id: id("id"), from: id("from"), to: id("to") };
}

function branchOutages({ number, optional }: Entry<"failureRate" | "repairTime">): OutageData {
  const failureRate = optional("failureRate", "rate");
  return failureRate ? { failureRate, repairTime: number("repairTime", "time", { above: 0 }) } : {};
}
