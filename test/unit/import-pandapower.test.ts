import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { Tables } from "../../server/src/formats/pandapower/tables";
import { convert } from "../../server/src/study/convert";
import { caseOf, markedIn, openCase, sourcesOf } from "../support/imports";
import { FEEDER, LINE, pandapowerText, THREE_WINDINGS, TRANSFORMER } from "../support/pandapower";
import { example, resultsOf } from "../support/study";

const textOf = (tables = {}) => pandapowerText({ ...FEEDER, ...tables });
const read = (tables = {}) => caseOf("net.json", { "net.json": textOf(tables) });
const ids = (items) => items.map(({ id }) => id);
const near = (value: number) => expect.closeTo(value, 9);
const transformer = (changes: object) => read({ trafo: [{ ...TRANSFORMER, ...changes }] }).branches[1];

it("reads a feeder in per unit on 100 MVA", () => {
  const { buses, generators, branches, warnings } = read();
  expect(buses).toEqual([{ id: "0" }, { id: "1" }, { id: "2", name: "Town", load: 5, reactiveLoad: 2 }]);
  expect(generators).toEqual([{ id: "ext_grid0", bus: "0", capacity: 40, reactive: [-9999, 9999] }]);
  expect(branches).toEqual([
    {
      id: "line0",
      from: "1",
      to: "2",
      reactance: 0.2,
      resistance: 0.05,
      charging: near(2e-4 * Math.PI),
      rating: near(10 * Math.sqrt(3)),
    },
    { id: "trafo0", from: "0", to: "1", reactance: 0.48, resistance: 0.2, rating: 25 },
  ]);
  expect(warnings).toEqual([]);
});

it("lets parallel circuits fail apart, each with its derated rating", async () => {
  const line = [{ ...LINE, parallel: 2, df: 0.5, max_loading_percent: 40 }];
  const analyses = { one: { type: "state", out: ["line0_2"] }, none: { type: "state" } };
  const { one, none } = await resultsOf({ case: "net.json", analyses }, { "net.json": textOf({ line }) });
  expect([one.shed, none.shed]).toEqual([near(5 - 2 * Math.sqrt(3)), 0]);
});

it("takes a unit's limits, or else its set point, and a negative one as a load", () => {
  const { generators, buses, warnings } = read({
    gen: [
      { bus: 1, p_mw: 3, max_p_mw: 8, min_q_mvar: -2, max_q_mvar: 6 },
      { bus: 1, p_mw: 9, in_service: false },
    ],
    sgen: [
      { bus: 1, p_mw: 4, q_mvar: -1, scaling: 0.5 },
      { bus: 1, p_mw: -3, q_mvar: -1 },
    ],
    ext_grid: [{ bus: 0 }],
  });
  expect(generators).toMatchObject([
    { id: "gen0", capacity: 8, reactive: [-2, 6] },
    { id: "sgen0", capacity: 2, reactive: [-0.5, 0] },
    { id: "ext_grid0", capacity: 80 },
  ]);
  expect(buses[1]).toEqual({ id: "1", load: 3, reactiveLoad: 1 });
  expect(warnings).toEqual([expect.stringMatching(/^Units without a limit.*ext_grid0/)]);
});

it("adds motors, wards and unbalanced loads to a bus's load, and rates shunts at its voltage", () => {
  const { buses } = read({
    motor: [{ bus: 1, pn_mech_mw: 7.2, efficiency_percent: 90, loading_percent: 50, cos_phi: 0.8 }],
    ward: [{ bus: 1, ps_mw: 1, qs_mvar: 1, pz_mw: 0.25, qz_mvar: 2 }],
    asymmetric_load: [{ bus: 1, p_a_mw: 1, p_b_mw: 2, q_c_mvar: 1 }],
    shunt: [{ bus: 1, q_mvar: -1, step: 3, vn_kv: 10 }],
  });
  expect(buses[1]).toEqual({ id: "1", load: 8, reactiveLoad: 5, shunt: 10, shuntLoad: 0.25 });
});

describe("switches", () => {
  it.each([
    [{ et: "l", bus: 2, closed: false }, ["trafo0"]],
    [{ et: "t", bus: 0, closed: false }, ["line0"]],
    [{ et: "l", bus: 2, closed: true }, ["line0", "trafo0"]],
  ])("%j leaves %j", (row, left) => {
    expect(ids(read({ switch: [{ element: 0, ...row }] }).branches)).toEqual(left);
  });

  const bus = [...FEEDER.bus, { vn_kv: 20, max_vm_pu: 1.03 }, { vn_kv: 20 }];
  const load = [...FEEDER.load, { bus: 4, p_mw: 1 }];
  const between = (a: number, b: number, more = {}) => ({ et: "b", bus: a, element: b, closed: true, ...more });

  it("joins the buses that closed ones connect, under the least index", () => {
    const { buses } = read({ bus, load, switch: [between(4, 3), between(3, 2), between(1, 2, { closed: false })] });
    expect(buses.slice(1)).toEqual([
      { id: "1" },
      { id: "2", name: "Town", load: 6, reactiveLoad: 2, voltage: [0.95, 1.03] },
    ]);
  });

  it("makes a branch of one with an impedance", () => {
    const { branches } = read({ bus, switch: [between(2, 3, { z_ohm: 4 * Math.sqrt(5) })] });
    expect(branches[2]).toEqual({ id: "switch0", from: "2", to: "3", reactance: 1, resistance: 2 });
  });
});

describe("transformers", () => {
  it.each([
    [{ tap_pos: 2 }, { tap: 1.05, reactance: 0.48 }],
    [
      { tap_pos: 2, tap_side: "lv" },
      { tap: near(1 / 1.05), reactance: near(0.48 * 1.05 ** 2) },
    ],
    [
      { vn_lv_kv: 21, shift_degree: 150 },
      { tap: near(1 / 1.05), shift: 150 },
    ],
    [
      { tap_pos: 30, tap_step_degree: 90 },
      { tap: 1.25, shift: near((Math.atan(0.75) * 180) / Math.PI) },
    ],
    [
      { tap_pos: 2, tap_side: "lv", tap_step_degree: 3, tap_changer_type: "Ideal" },
      { tap: undefined, shift: -6 },
    ],
    [{ tap_pos: 2, tap_changer_type: null }, { tap: undefined }],
    [{ pfe_kw: 30, i0_percent: 0.2 }, { charging: -0.0004 }],
  ])("reads %j", (changes, expected) => {
    expect(transformer(changes)).toMatchObject(expected);
  });

  it("reads the tap changers of version 2, which have no type", () => {
    const old = Object.fromEntries(Object.entries(TRANSFORMER).filter(([column]) => column !== "tap_changer_type"));
    const shifter = { ...old, tap_pos: 2, tap_step_degree: 3, tap_phase_shifter: true };
    expect(read({ trafo: [{ ...old, tap_pos: 2 }, shifter] }).branches.slice(1)).toMatchObject([
      { tap: 1.05 },
      { shift: 6 },
    ]);
  });

  it("warns of the rating that converted cases have in place of none", () => {
    expect(read({ trafo: [{ ...TRANSFORMER, sn_mva: 99.999 }] }).warnings).toEqual([
      expect.stringMatching(/likely stands for no limit.*trafo0/),
    ]);
  });

  it("makes a star of three windings", () => {
    expect(read({ line: [], trafo: [], trafo3w: [THREE_WINDINGS] }).branches).toEqual([
      { id: "trafo3w0-W1", from: "0", to: "trafo3w0", reactance: 0.15, rating: 100 },
      { id: "trafo3w0-W2", from: "1", to: "trafo3w0", reactance: 0.05, tap: 1.05, rating: 50 },
      { id: "trafo3w0-W3", from: "2", to: "trafo3w0", reactance: 0.15, rating: 20, shift: -150 },
    ]);
  });
});

it("reads impedances and DC lines, and names the tables that it leaves out", () => {
  const { branches, warnings } = read({
    impedance: [{ from_bus: 1, to_bus: 2, rft_pu: 0.01, xft_pu: 0.02, sn_mva: 10 }],
    dcline: [{ from_bus: 0, to_bus: 2, p_mw: 1, max_p_mw: 7 }],
    storage: [{ bus: 1 }],
    svc: [{ bus: 1 }],
    tcsc: [{ in_service: false }],
    res_bus: [{ vm_pu: 1 }],
  });
  expect(branches.slice(2)).toMatchObject([
    { reactance: 0.2, resistance: 0.1 },
    { rating: 7, controllable: true },
  ]);
  expect(warnings).toEqual(["These tables are left out: storage, svc."]);
});

it("reads Python's NaN, and a network that is itself held in a string", () => {
  const { _object, ...wrapper } = JSON.parse(textOf());
  const nested = JSON.stringify({ ...wrapper, _object: JSON.stringify(_object) });
  for (const text of [textOf().replace('"f_hz"', '"std_types": { "q": NaN }, "f_hz"'), nested]) {
    expect(caseOf("net.json", { "net.json": text }).branches).toEqual(read().branches);
  }
});

it("converts to a case that reads back the same", () => {
  const { text, name } = sourcesOf({ "net.json": textOf() }).open(example("net.json"), convert).value;
  expect(caseOf(name, { [name]: text }).branches).toEqual(read().branches);
});

it.each([
  [textOf({ line: [{ ...LINE, to_bus: 9 }] }), '"line"', "line0 is at bus 9, which is not in the bus table"],
  [textOf({ line: [{ ...LINE, length_km: "2 km" }] }), '"line"', "Give a number"],
  [textOf({ line: [{ ...LINE, parallel: 1e9 }] }), '"line"', "parallel circuits"],
  [textOf({ load: [{ bus: 2, p_kw: 5000 }] }), '"load"', "load0 has no p_mw. Open the file with pandapower"],
  [textOf({ trafo: [{ ...TRANSFORMER, vkr_percent: 20 }] }), '"trafo"', "above its vk_percent"],
  [textOf().slice(0, -9), "", "is damaged"],
])("marks the table of fault %#", (text, token, message) => {
  const { diagnostics } = openCase("net.json", { "net.json": text });
  expect(diagnostics.map((fault) => [markedIn(text, fault), fault.message])).toEqual([
    [token, expect.stringContaining(message)],
  ]);
});

const SOLVED = path.resolve(import.meta.dirname, "../../../shared/data/pandapower/mv_oberrhein.json");

it.skipIf(!existsSync(SOLVED))("gives pandapower's own flows at the voltages that it saved", () => {
  const text = readFileSync(SOLVED, "utf8");
  const tables = new Tables(SOLVED, text);
  const voltages = new Map(tables.rows("res_bus").map((row) => [row.index, row]));
  const saved = new Map([...tables.rows("res_line"), ...tables.rows("res_trafo")].map((row) => [row.id, row]));
  const { branches } = caseOf("net.json", { "net.json": text });
  expect(branches).toHaveLength(177);
  for (const { id, from, to, resistance: r, reactance: x, charging = 0, tap = 1 } of branches) {
    const [near, far] = [voltages.get(from).number("vm_pu") / tap, voltages.get(to).number("vm_pu")];
    // The saved run left out the transformers' 150°, which moves no flow here.
    const angle = ((voltages.get(from).number("va_degree") - voltages.get(to).number("va_degree")) * Math.PI) / 180;
    const [along, across] = [near ** 2 - near * far * Math.cos(angle), near * far * Math.sin(angle)];
    const mw = (100 * (r * along + x * across)) / (r ** 2 + x ** 2);
    const mvar = (100 * (x * along - r * across)) / (r ** 2 + x ** 2) - 50 * charging * near ** 2;
    // Half of a transformer's 29 kW of iron loss is at its bus, and not in the branch.
    const [end, iron] = id.startsWith("line") ? ["from", 0] : ["hv", 0.0145];
    expect(mw + iron).toBeCloseTo(saved.get(`res_${id}`).number(`p_${end}_mw`), 2);
    expect(mvar).toBeCloseTo(saved.get(`res_${id}`).number(`q_${end}_mvar`), 2);
  }
});
