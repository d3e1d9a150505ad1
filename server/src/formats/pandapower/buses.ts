// Buses, the switches between them, and what they draw.
import { group, max, min, sum } from "d3-array";
import * as z from "zod";
import { DEFAULT_VOLTAGE, type Bus } from "../../model/case";
import { addCircuits, endOf, terminalOf, type Reading } from "./reading";
import type { Row } from "./tables";

export type Power = [mw: number, mvar: number];

/** What a switch's `et` says that it belongs to. */
const SWITCHED = new Map([
  ["l", "line"],
  ["t", "trafo"],
  ["t3", "trafo3w"],
]);
/** pandapower's default ratio of resistance to reactance, for a switch with an impedance. */
const SWITCH_RATIO = 2;

const pointSchema = z.object({ coordinates: z.tuple([z.number(), z.number()], z.number()) });

/** Fills in `terminals` and `open`. Returns the switches between buses that have an impedance. */
export function connect(reading: Reading, buses: Row[]): Row[] {
  const { tables, builder, terminals, open } = reading;
  for (const row of buses) {
    const { index } = row;
    if (!/^\d+$/.test(index) || terminals.has(index)) throw row.fault("needs a whole number of its own as its index.");
    terminals.set(index, { id: index, index, kv: row.positive("vn_kv") });
    if (!row.inService) builder.isolate(index);
  }
  const joined = new Map<string, string[]>(buses.map(({ index }) => [index, []]));
  const withImpedance: Row[] = [];
  for (const row of tables.rows("switch")) {
    const [kind = "", isClosed, here] = [row.text("et"), row.flag("closed", true), terminalOf(reading, row)];
    const table = SWITCHED.get(kind);
    if (!table && kind !== "b") throw row.fault("has an unknown et. Give b, l, t or t3.");
    if (table && !isClosed) open.add(endOf(table + String(row.number("element")), here));
    if (table || !isClosed) continue;
    const there = terminalOf(reading, row, "element");
    if (row.optional("z_ohm")) withImpedance.push(row);
    else if (!builder.isIsolated(here.id) && !builder.isIsolated(there.id)) {
      joined.get(here.index)?.push(there.index);
      joined.get(there.index)?.push(here.index);
    }
  }
  // Buses come in order, so each group takes its least index. A set's iterator also visits what is added on the way.
  for (const first of [...terminals.values()]) {
    if (terminals.get(first.index)?.id !== first.index) continue;
    const members = new Set([first.index]);
    for (const index of members) {
      joined.get(index)?.forEach((next) => members.add(next));
      terminals.set(index, { ...first, index });
      if (index !== first.index) builder.drop(index);
    }
  }
  return withImpedance;
}

export function addSwitch(reading: Reading, row: Row): void {
  addCircuits(reading, row, ["bus", "element"], ([{ kv }]) => {
    const reactance = (row.number("z_ohm") * 100) / kv ** 2 / Math.hypot(1, SWITCH_RATIO);
    return { reactance, resistance: SWITCH_RATIO * reactance };
  });
}

export function scaledPower(row: Row): Power {
  const scaling = row.optional("scaling") ?? 1;
  return [row.number("p_mw") * scaling, (row.optional("q_mvar") ?? 0) * scaling];
}

/** P = mechanical power × loading / efficiency, at its power factor. */
function motorPower(row: Row): Power {
  const share =
    ((row.optional("loading_percent") ?? 100) / row.positive("efficiency_percent", 100)) *
    (row.optional("scaling") ?? 1);
  const mw = row.number("pn_mech_mw") * share;
  return [mw, mw * Math.tan(Math.acos(row.positive("cos_phi", 1)))];
}

function threePhasePower(row: Row): Power {
  const total = (column: (phase: string) => string): number =>
    sum(["a", "b", "c"], (phase) => row.optional(column(phase))) * (row.optional("scaling") ?? 1);
  return [total((phase) => `p_${phase}_mw`), total((phase) => `q_${phase}_mvar`)];
}

/** `negativeUnits` are units whose fixed output is below 0, which is how some files write a load. */
export function addBuses(reading: Reading, buses: Row[], negativeUnits: Row[]): void {
  const { tables, builder, terminals } = reading;
  const inService = (table: string): Row[] => tables.rows(table).filter((row) => row.inService);
  const draws = (rows: Row[], powerOf: (row: Row) => Power): { bus: string; power: Power; row: Row }[] =>
    rows.map((row) => ({ bus: terminalOf(reading, row).id, power: powerOf(row), row }));
  const extendedWards = inService("xward");
  const wards = [...inService("ward"), ...extendedWards];
  const loads = group(
    [
      ...draws(inService("load"), scaledPower),
      ...draws(inService("motor"), motorPower),
      ...draws(inService("asymmetric_load"), threePhasePower),
      ...draws(wards, (row) => [row.number("ps_mw"), row.number("qs_mvar")]),
      ...draws(negativeUnits, (row) => scaledPower(row).map((part) => -part) as Power),
    ],
    ({ bus }) => bus,
  );
  const drawn = new Map(tables.rows("bus_geodata").map((row) => [row.index, [row.value("x"), row.value("y")]]));

  for (const [id = "", rows] of group(buses, ({ index }) => terminals.get(index)?.id)) {
    if (builder.isIsolated(id)) continue;
    const own = loads.get(id) ?? [];
    const [load, reactiveLoad] = [0, 1].map((part) => sum(own, ({ power }) => power[part]));
    const least = max(rows, (row) => row.optional("min_vm_pu")) ?? DEFAULT_VOLTAGE[0];
    const greatest = min(rows, (row) => row.optional("max_vm_pu")) ?? DEFAULT_VOLTAGE[1];
    const position = positionOf(rows[0].value("geo") ?? { coordinates: drawn.get(id) });
    const bus: Bus = { id, name: rows[0].text("name"), load, reactiveLoad, voltage: [least, greatest], position };
    builder.addBus(bus, (key) => ((key === "load" && own.at(0)?.row) || rows[0]).place());
  }
  const shunts = [
    ...draws(wards, (row) => [row.number("pz_mw"), row.number("qz_mvar")]),
    ...draws(inService("shunt"), (row) => shuntPower(row, terminalOf(reading, row).kv)),
  ];
  // pandapower counts a shunt's Mvar as drawn.
  for (const { bus, power, row } of shunts) builder.addShunt(bus, power[0], -power[1], row.place);
  for (const { id, place } of extendedWards)
    builder.note("The voltage sources of extended wards are left out", id, place);
}

/** Its power is given for one step, at its own rated voltage. */
function shuntPower(row: Row, busKv: number): Power {
  const factor = (row.optional("step") ?? 1) * (busKv / row.positive("vn_kv", busKv)) ** 2;
  return [(row.optional("p_mw") ?? 0) * factor, row.number("q_mvar") * factor];
}

/** From a GeoJSON point. It only serves the diagram, so one that cannot be read is passed over. */
function positionOf(geo: unknown): Bus["position"] {
  try {
    const [east, north] = pointSchema.parse(typeof geo === "string" ? JSON.parse(geo) : geo).coordinates;
    return [east, north];
  } catch {
    return undefined;
  }
}
