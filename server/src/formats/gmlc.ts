// A folder of tables in the form of RTS-GMLC's SourceData.
import type { Branch, OutageData, Range, Store } from "../model/case";
import type { Parsed } from "../model/diagnostic";
import { CaseBuilder, ratingOf, type ImportedCase } from "./case-builder";
import { entriesOf, type Entry, type TableText } from "./gmlc/entries";
import { readPointers, readReservoirs, type Pointer, type Reservoir } from "./gmlc/pointers";
import { Fault, reporting } from "./places";
import { followsFrom } from "./schema/outage";

export const GMLC_TABLES = ["bus.csv", "gen.csv", "branch.csv", "dc_branch.csv"] as const;

const POINTERS = "timeseries_pointers.csv";

/** Undefined for a table that the folder lacks, unless it is `needed`. */
export type TableSource = (name: string, needed?: boolean) => TableText | undefined;

export interface GmlcCase extends ImportedCase {
  /** Where its series are. */
  pointers: Pointer[];
}

/** What `timeSeries` adds to the tables. */
interface Year {
  pointers: Pointer[];
  reservoirs: Reservoir[];
}

// Column titles, by their keys in the model where they have one.
const BUS = {
  id: "Bus ID",
  name: "Bus Name",
  type: "Bus Type",
  area: "Area",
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
  chargeCapacity: "Pump Load MW",
  efficiency: "Storage Roundtrip Efficiency",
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

const WEATHER_DRIVEN = /^(wind|pv|rtpv|csp|hydro|ror)$/i;
const AT_FULL_CAPACITY =
  "Time series are not read, so wind, solar and hydro units run at full capacity, which understates the risk. " +
  'Add "timeSeries: DAY_AHEAD" to the study, or a table under "outputs"';
const WITHOUT_SERIES = "These have no series, so they run at full capacity. Add a pointer for each";

export function readGmlc(folder: string, source: TableSource, timeSeries?: string): Parsed<GmlcCase> {
  return reporting(() => {
    const buses = source("bus.csv", true);
    const builder = new CaseBuilder(buses?.file ?? folder);
    const reservoirs = timeSeries ? readReservoirs(source("storage.csv")) : [];
    const pointers = timeSeries ? readPointers(source(POINTERS, true), timeSeries, reservoirs, builder) : [];
    const year = timeSeries ? { pointers, reservoirs } : undefined;
    for (const entry of entriesOf(buses, BUS)) addBus(entry, builder);
    for (const entry of entriesOf(source("gen.csv", true), GEN)) addGenerator(entry, builder, year);
    for (const entry of entriesOf(source("branch.csv", true), BRANCH)) builder.addBranch(branchOf(entry), entry.place);
    for (const entry of entriesOf(source("dc_branch.csv"), DC_BRANCH)) {
      const rating = Math.abs(entry.number("rating", "power"));
      builder.addBranch({ ...endsOf(entry), rating, controllable: true, ...branchOutages(entry) }, entry.place);
    }
    const { value, diagnostics } = builder.finish();
    return { value: value && { ...value, pointers }, diagnostics };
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
      area: text("area") ? id("area") : undefined,
      load: number("load", "power"),
      reactiveLoad: extra("reactiveLoad", "reactivePower"),
      position,
      location: isOnEarth ? [position[1], position[0]] : undefined,
    },
    place,
  );
  builder.addShunt(id("id"), extra("shuntLoad", "power"), extra("shunt", "reactivePower"), place);
}

function addGenerator(entry: Entry<keyof typeof GEN>, builder: CaseBuilder, year?: Year): void {
  const { id, text, number, extra, place } = entry;
  const has = (wanted: Pointer["kind"]): boolean | undefined =>
    year?.pointers.some(({ kind, owner }) => kind === wanted && owner === id("id"));
  if (/^storage$/i.test(text("type")) || (has("inflow") && !has("output"))) {
    if (year) builder.addStore(storeOf(entry, year.reservoirs, builder), place);
    else builder.leaveOut('Storage is left out, unless the study has "timeSeries"', id("id"), place);
    return;
  }
  if (WEATHER_DRIVEN.test(text("type")) && !has("output"))
    builder.note(year ? WITHOUT_SERIES : AT_FULL_CAPACITY, id("id"), place);
  const reactive: Range = [extra("leastReactive", "reactivePower"), extra("greatestReactive", "reactivePower")];
  const unit = { id: id("id"), bus: id("bus"), capacity: number("capacity", "power"), reactive };
  builder.addGenerator({ ...unit, ...unitOutages(entry, builder) }, place);
}

function storeOf(entry: Entry<keyof typeof GEN>, reservoirs: Reservoir[], builder: CaseBuilder): Store {
  const { id, number, optional, place } = entry;
  const reservoir = reservoirs.find(({ unit, isTail }) => unit === id("id") && !isTail);
  if (!reservoir)
    throw new Fault(place(), `"${id("id")}" has no row in storage.csv, so its energy is not known. Add one.`);
  // The tables give it in per cent, and write 0 where there is none.
  const efficiency = optional("efficiency", "share", { min: 0, max: 100 });
  return {
    id: id("id"),
    bus: id("bus"),
    capacity: number("capacity", "power", { min: 0 }),
    ...reservoir.read(),
    chargeCapacity: optional("chargeCapacity", "power"),
    efficiency: efficiency > 1 ? efficiency / 100 : efficiency || undefined,
    ...unitOutages(entry, builder),
  };
}

function unitOutages(
  { id, number, optional, extra, place }: Entry<keyof typeof GEN>,
  builder: CaseBuilder,
): OutageData {
  const mttf = optional("mttf", "time");
  if (!mttf) return { forcedOutageRate: optional("forcedOutageRate", "share", { min: 0, max: 1 }) || undefined };
  const repairTime = number("repairTime", "time", { above: 0 });
  const stated = extra("forcedOutageRate", "share");
  if (stated && !followsFrom(stated, mttf, repairTime)) {
    const implied = repairTime / (mttf + repairTime);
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
