// A small PRAS system, and its file.
import * as hdf5 from "h5wasm";

export const ATTRIBUTES = {
  ...{ start_timestamp: "2030-06-01T22:00:00-07:00", timestep_count: "4", timestep_length: "1", timestep_unit: "h" },
  ...{ power_unit: "MW", energy_unit: "MWh" },
};
export const FIRM = { failureprobability: 0, repairprobability: 1 };
export const STORE = {
  ...{ name: "S", region: "A", chargecapacity: 5, dischargecapacity: 10, energycapacity: 100, ...FIRM },
  ...{ chargeefficiency: 0.9, dischargeefficiency: 0.8, carryoverefficiency: 0.99 },
};
export const LINE = { name: "L", region_from: "A", region_to: "B", forwardcapacity: 30, backwardcapacity: 20, ...FIRM };
export const SYSTEM = {
  regions: [
    { name: "A", load: [10, 20, 40, 20] },
    { name: "B", load: 5 },
  ],
  generators: [{ name: "G", region: "A", capacity: [50, 25, 0, 50], failureprobability: 0.1, repairprobability: 0.4 }],
  lines: [LINE],
  interfaces: [{ region_from: "A", region_to: "B", forwardcapacity: 2 ** 32 - 1, backwardcapacity: 2 ** 32 - 1 }],
};
export const keysOf = (row, isText) => Object.keys(row).filter((key) => (typeof row[key] === "string") === isText);

export async function saved(groups) {
  const { FS } = await hdf5.ready;
  const file = new hdf5.File("system", "w");
  for (const [name, value] of Object.entries(ATTRIBUTES)) file.create_attribute(name, Number(value) || value);
  for (const [name, rows] of Object.entries(groups)) {
    const group = file.create_group(name);
    const fields = keysOf(rows[0], true);
    const data = new Map(fields.map((key) => [key, rows.map((row) => row[key])]));
    group.create_dataset({ name: "_core", data, dtype: fields.map((key) => [key, "A128"]) });
    for (const key of keysOf(rows[0], false)) {
      const values = [0, 1, 2, 3].flatMap((step) => rows.map((row) => row[key][step] ?? row[key]));
      const data = /capacity|load/.test(key) ? BigInt64Array.from(values, BigInt) : Float64Array.from(values);
      group.create_dataset({ name: key, data, shape: [4, rows.length] });
    }
  }
  file.close();
  return FS.readFile("system");
}
