// Networks that pandapower 2 or 3 saved with `to_json`.
import type { Range } from "../model/case";
import type { Parsed } from "../model/diagnostic";
import { CaseBuilder, DC_LOSSES, UNRATED_DC_LINES, type ImportedCase } from "./case-builder";
import { addBuses, addSwitch, connect, scaledPower } from "./pandapower/buses";
import { addCircuits, terminalOf, usableShare, type Reading } from "./pandapower/reading";
import { Tables, type Row } from "./pandapower/tables";
import { addThreeWindings, addTransformer } from "./pandapower/transformers";
import { Fault, reporting } from "./places";

/** Tables that have no bearing on adequacy. */
const PASSED_OVER = /^(_|res_)|_(cost|geodata)$|^(measurement|group|output_writer|loadcases|substation)$/;
const DEFAULT_HERTZ = 50;

export function readPandapower(file: string, text: string): Parsed<ImportedCase> {
  return reporting(() => {
    const tables = new Tables(file, text);
    const builder = new CaseBuilder(file);
    const reading: Reading = { tables, builder, terminals: new Map(), open: new Set() };
    const buses = tables.rows("bus");
    const switches = connect(reading, buses);
    const units = ["gen", "sgen", "ext_grid"].flatMap((table) => tables.rows(table));
    addBuses(reading, buses, units.filter(isLoad));
    for (const row of units) addUnit(reading, row);
    addLines(reading);
    for (const row of tables.rows("trafo")) addTransformer(reading, row);
    for (const row of tables.rows("trafo3w")) addThreeWindings(reading, row);
    for (const row of tables.rows("impedance")) addImpedance(reading, row);
    for (const row of tables.rows("dcline")) addDcLine(reading, row);
    for (const row of switches) addSwitch(reading, row);
    for (const table of tables.remaining().filter((name) => !PASSED_OVER.test(name))) {
      const rows = tables.rows(table);
      for (const { id } of rows) builder.drop(id);
      if (rows.some((row) => row.inService)) builder.note("These tables are left out", table, rows[0].place);
    }
    const name = tables.setting("name");
    return builder.finish(typeof name === "string" ? name.trim() || undefined : undefined);
  });
}

const isExternalGrid = ({ id }: Row): boolean => id.startsWith("ext_grid");

function capacityOf(row: Row): number {
  return row.optional("max_p_mw") ?? (isExternalGrid(row) ? Infinity : scaledPower(row)[0]);
}

function isLoad(row: Row): boolean {
  return row.inService && row.optional("max_p_mw") === undefined && capacityOf(row) < 0;
}

function addUnit(reading: Reading, row: Row): void {
  const { builder } = reading;
  if (!row.inService || isLoad(row)) return builder.drop(row.id);
  // Without limits, a static generator has its set point, and a unit that holds its voltage has all that it needs.
  const set = row.id.startsWith("sgen") ? (row.optional("q_mvar") ?? 0) * (row.optional("scaling") ?? 1) : undefined;
  const [least, greatest] = [row.optional("min_q_mvar"), row.optional("max_q_mvar")];
  const reactive: Range = [
    least ?? Math.min(set ?? -Infinity, greatest ?? 0, 0),
    greatest ?? Math.max(set ?? Infinity, least ?? 0, 0),
  ];
  const unit = { id: row.id, bus: terminalOf(reading, row).id, capacity: capacityOf(row), reactive };
  builder.kinds.set(row.id, row.text("type") ?? "");
  builder.addGenerator(unit, row.place, row.optional("min_p_mw"));
}

/** On a base of kV² / 100 ohms: charging is 2π f C, and the rating is √3 × kV × kA. */
function addLines(reading: Reading): void {
  const { tables } = reading;
  const hertz = tables.setting("f_hz") ?? DEFAULT_HERTZ;
  if (typeof hertz !== "number" || hertz <= 0)
    throw new Fault(tables.placeOf("f_hz"), "f_hz must be a number above 0. Mend it.");
  for (const row of tables.rows("line")) {
    addCircuits(reading, row, ["from_bus", "to_bus"], ([{ kv }]) => {
      const [km, ohms, kiloamps] = [row.number("length_km"), kv ** 2 / 100, row.optional("max_i_ka")];
      return {
        reactance: (row.number("x_ohm_per_km") * km) / ohms,
        resistance: ((row.optional("r_ohm_per_km") ?? 0) * km) / ohms,
        charging: 2 * Math.PI * hertz * (row.optional("c_nf_per_km") ?? 0) * 1e-9 * km * ohms,
        conductance: (row.optional("g_us_per_km") ?? 0) * 1e-6 * km * ohms,
        // pandapower's solvers take a rating of 0 for no limit.
        rating: Math.sqrt(3) * kv * (kiloamps ?? 0) * usableShare(row) || undefined,
      };
    });
  }
}

function addImpedance(reading: Reading, row: Row): void {
  const { builder } = reading;
  addCircuits(reading, row, ["from_bus", "to_bus"], (ends) => {
    const [mva, resistance, reactance] = [row.positive("sn_mva"), row.number("rft_pu"), row.number("xft_pu")];
    if ((row.optional("rtf_pu") ?? resistance) !== resistance || (row.optional("xtf_pu") ?? reactance) !== reactance) {
      builder.note("Impedances that differ by direction get their from-to value both ways", row.id, row.place);
    }
    ["f", "t"].forEach((end, i) => {
      const [conductance = 0, susceptance = 0] = [row.optional(`g${end}_pu`), row.optional(`b${end}_pu`)];
      builder.addShunt(ends[i].id, conductance * mva, susceptance * mva, row.place);
    });
    return { reactance: (reactance * 100) / mva, resistance: (resistance * 100) / mva };
  });
}

function addDcLine(reading: Reading, row: Row): void {
  const { builder } = reading;
  addCircuits(reading, row, ["from_bus", "to_bus"], () => {
    const limit = row.optional("max_p_mw");
    if (limit === undefined) {
      builder.note(UNRATED_DC_LINES, row.id, row.place);
    }
    if (row.optional("loss_percent") || row.optional("loss_mw")) {
      builder.note(DC_LOSSES, row.id, row.place);
    }
    return { rating: Math.abs(limit ?? row.number("p_mw")), controllable: true };
  });
}
