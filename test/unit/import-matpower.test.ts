import { describe, expect, it } from "vitest";
import { caseOf, markedIn, openCase } from "../support/imports";

const TABLES = `function mpc = small
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3 0   0  0 0 1 1 0 12.5 1 1.1 0.9;
  2 1 100 20 0 0 1 1 0 12.5 1 1.1 0.9;
  3 1 50  10 0 0 1 1 0 12.5 1 1.1 0.9;
];
mpc.gen = [
  1 40 0 Inf -Inf 1 100 1 200 0;
  2 10 0 50  -50  1 100 1 30  0;
];
mpc.branch = [
  1 2 0.01 0.1 0 70  0 0 0 0 1 -360 360;
  2 3 0.01 0.2 0 0   0 0 0 0 1 -360 360;
  1 3 0.01 0.4 0 Inf 0 0 0 0 1 -360 360;
];
`;
const FIRST_STATEMENT = TABLES.split("\n").length;

const read = (text: string) => caseOf("small.m", { "small.m": text });
const after = (statements: string) => read(TABLES + statements);
const loads = (grid) => grid.buses.map(({ load = 0 }) => load);
const ids = (components) => components.map(({ id }) => id);

function faultIn(text: string) {
  const { value, diagnostics } = openCase("small.m", { "small.m": text });
  expect(value).toBeUndefined();
  return { line: diagnostics[0].start.line, token: markedIn(text, diagnostics[0]), message: diagnostics[0].message };
}

describe("tables", () => {
  it("moves impedances to 100 MVA, and reads 0 and Inf as no rating", () => {
    const { branches } = read(TABLES.replace("MVA = 100", "MVA = 50").replace("70  0 0 0 0", "70  0 0 1.1 -3"));
    expect(branches).toEqual([
      { id: "L1", from: "1", to: "2", reactance: 0.2, resistance: 0.02, tap: 1.1, rating: 70, shift: -3 },
      { id: "L2", from: "2", to: "3", reactance: 0.4, resistance: 0.02 },
      { id: "L3", from: "1", to: "3", reactance: 0.8, resistance: 0.02 },
    ]);
  });

  it("keeps AC data", () => {
    const grid = after("mpc.baseMVA = 50; mpc.bus(2, 5:6) = [0.1 -8]; mpc.branch(1, 5) = 0.06;");
    expect(grid.buses[1]).toEqual({
      id: "2",
      load: 100,
      reactiveLoad: 20,
      voltage: [0.9, 1.1],
      shunt: -8,
      shuntLoad: 0.1,
    });
    expect(grid.generators.map(({ reactive }) => reactive)).toEqual([
      [-9999, 9999],
      [-50, 50],
    ]);
    expect(grid.branches[0].charging).toBe(0.03);
  });

  it.each([
    ["mpc.bus(2, 4) = NaN;", "AC data that is not a number is left out: bus 2."],
    ["mpc.gen(2, 4:5) = [-5 5];", "AC limits in the wrong order are swapped: G2."],
    ["mpc.bus(3, 12:13) = [13.2 11.8];", "Voltage limits that are not per unit are left out: bus 3."],
  ])("only warns of %j, which DC does not need", (statement, warning) => {
    expect(after(statement).warnings).toEqual([warning]);
  });

  it("reads tables that stop short of the AC columns", () => {
    const grid = after("mpc.bus = mpc.bus(:, 1:3); mpc.branch = mpc.branch(:, 1:11);");
    expect([grid.buses[1], grid.warnings]).toEqual([{ id: "2", load: 100 }, []]);
  });

  // 15° across 0.5 pu carry 52.36 MW. The load is 150 MW.
  it.each([
    ["200 0 0 0 0 1 -15 15", "L1 at 52.36 MW"],
    ["0 0 0 0 0 1 -360 15", "L1 at 52.36 MW"],
    ["200 0 0 0 15 1 -360 30", "L1 at 52.36 MW"],
    ["50 0 0 0 0 1 -15 15", undefined],
    ["0 0 0 0 0 1 -60 60", undefined],
    ["200 0 0 0 0 1 0 0", undefined],
  ])("warns of an angle limit only if it can bind before the rating: %s", (cells, named) => {
    const { warnings } = after(`mpc.branch(1, :) = [1 2 0 0.5 0 ${cells}];`);
    expect(warnings).toEqual(named ? [expect.stringMatching(`^Angle limits.*: ${named}`)] : []);
  });

  it("drops an isolated bus with all that is on it, and still counts every row", () => {
    const grid = read(TABLES.replace("2 1 100", "2 4 100"));
    expect([grid.buses, grid.generators, grid.branches].map(ids)).toEqual([["1", "3"], ["G1"], ["L3"]]);
  });

  it.each([
    ["2*50", 100],
    ["150 - 50", 100],
    ["150-50", 100],
    ["-2^2", -4],
    ["2^-1", 0.5],
    ["2^3^2", 64],
    ["(1 +2)/4", 0.75],
    ["135/sqrt(9)", 45],
    ["1d2", 100],
    ["-50/4", -12.5],
    ["+.5e+2", 50],
    ["8./2", 4],
    ["... continued\n 100", 100],
  ])("reads the cell %j as %d", (cell, load) => {
    expect(loads(read(TABLES.replace("2 1 100", `2 1 ${cell}`)))).toEqual([0, load, 50]);
  });

  it("passes over comments, nested block comments, and comment signs in names", () => {
    const names = "mpc.bus_name = {'Dam; upper'; 'Mill % east'\n 'O''Quay  '}; % it's done\n";
    const grid = after(`%{\n%{\n%}\nmpc.baseMVA = 1;\n%}\n%{ only a line\n${names}`);
    expect(grid.buses.map(({ name }) => name)).toEqual(["Dam; upper", "Mill % east", "O'Quay"]);
    expect(grid.branches[0].reactance).toBe(0.1);
  });

  it("reads version 1 of the format, and a case under any name", () => {
    const old = TABLES.replace("mpc =", "[baseMVA, bus, gen, branch] =").replaceAll("mpc.", "");
    for (const text of [old, TABLES.replaceAll("mpc", "grid")])
      expect(read(text).branches).toEqual(read(TABLES).branches);
  });

  it("makes DC lines controllable, and names what it leaves out", () => {
    const grid = after(`mpc.dcline = [1 3 0 0 0 0 0 1 1 0 9 0 0 0 0 0 0; 1 3 1 0 0 0 0 1 1 -20 80 0 0 0 0 1 0];
      mpc.gen(3, :) = [3 0 0 0 0 1 100 1 0 -25];
      mpc.gen(1, 9) = Inf;
      mpc.storage = [1 2 3];`);
    expect(grid.branches[3]).toEqual({ id: "DC2", from: "1", to: "3", rating: 80, controllable: true });
    expect(grid.generators.map(({ capacity }) => capacity)).toEqual([1500, 30]);
    expect(grid.warnings.map((warning) => warning.split(": ")[1])).toEqual(["G1.", "G3.", "DC2.", "DC2.", "storage."]);
  });

  it("finds each cell again, after rows are removed and columns are changed", () => {
    const text = `${TABLES}mpc.branch(1, :) = [];\nmpc.branch(:, 4) = mpc.branch(:, 4) * 2;`;
    const { locate } = read(text);
    expect(markedIn(text, locate(["branches", 1, "reactance"]))).toBe("0.4");
    expect(locate(["generators", 1, "id"]).start).toEqual({ line: 11, column: 3 });
  });

  it.each([
    ["2 1 100 20", "2 1 100", "2", "This row has 12 values"],
    ["2 1 100", "2 1 NaN", "NaN", "not a number"],
    ["2 1 100", "2 1 1/0", "1/0", "no finite load"],
    ["2 1 100", "2 1 peak", "peak", '"peak" is not known'],
    ["2 3 0.01", "2 9 0.01", "9", 'Unknown bus "9"'],
    ["0 70 ", "0 -70 ", "-70", "cannot be negative"],
    ["0.9;\n];", "0.9;", "[", "never closed"],
    ["MVA = 100", "MVA = 0", "mpc", "above 0"],
  ])("marks the fault when %j becomes %j", (right, wrong, token, message) => {
    expect(faultIn(TABLES.replace(right, wrong))).toMatchObject({ token, message: expect.stringContaining(message) });
  });
});

describe("statements after the tables", () => {
  it("converts ohms, kVA and a power factor, as distribution feeders do", () => {
    const grid = after(`[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
        VA, BASE_KV] = idx_bus;
      [~, ~, BR_R, BR_X] = idx_brch;
      volts = mpc.bus(1, BASE_KV) * 1e3;
      mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (volts^2 / (mpc.baseMVA * 1e6));
      mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
      pf = 0.85;
      mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(pf));
      mpc.bus(:, PD) = mpc.bus(:, PD) * pf;`);
    expect(loads(grid)).toEqual([0, 0.085, 0.0425]);
    expect(grid.branches[0].reactance).toBe(0.064);
  });

  it.each([
    ["mpc.branch(2, 11) = 0;", ["L1", "L3"]],
    ["define_constants; mpc.branch(end, BR_STATUS) = 0;", ["L1", "L2"]],
    ["mpc.branch(mpc.branch(:, 4) > 0.3 & mpc.branch(:, 1) == 1, 11) = false;", ["L1", "L2"]],
    ["copy = mpc.branch; copy(1, 11) = 0;", ["L1", "L2", "L3"]],
    ["mpc.branch = [mpc.branch; mpc.branch(1, :)];", ["L1", "L2", "L3", "L4"]],
    ["mpc.branch(1:2:3, 11) = [0 1]';", ["L2", "L3"]],
    ["return\nmpc.branch(2, 11) = 0;", ["L1", "L2", "L3"]],
    ["end\nfunction other\nmpc.branch(2, 11) = 0;", ["L1", "L2", "L3"]],
  ])("follows %j", (statements, left) => {
    expect(ids(after(statements).branches)).toEqual(left);
  });

  it.each([
    [0, 200],
    [1, 40],
    [2, 7],
  ])("takes the branch of an if that a switch of %d picks", (fixed, capacity) => {
    const { generators } = after(`fixed = ${fixed};
      if fixed == 1
        [GEN_BUS, PG, QG, QMAX, QMIN, VG, MBASE, GEN_STATUS, PMAX] = idx_gen;
        k = find(isinf(mpc.gen(:, QMIN)) & ...
                 isinf(mpc.gen(:, QMAX)));
        mpc.gen(k, PMAX) = mpc.gen(k, PG);
      elseif fixed, if 0, unknown; else mpc.gen(end - 1, 9) = 7; end
      end`);
    expect(generators[0].capacity).toBe(capacity);
  });

  it("passes over what cannot change the network", () => {
    const grid = after(`clc; disp('mpc.bus = 0'); stamp = datestr(now);
      mpc.gencost = polynomial(mpc.gen);
      for i = 1:2, mpc.gencost(i, 5) = 0; end`);
    expect(loads(grid)).toEqual([0, 100, 50]);
    expect(grid.warnings).toEqual([]);
  });

  it.each([
    ["mpc = scale_load(2, mpc);", 0],
    ["mpc.bus(:, 3) = rand(3, 1);", 0],
    ["mpc.bus(:, 3) = [1 2];", 0],
    ["mpc.bus(0, 3) = 1;", 0],
    ["mpc.bus(:, 3) = mpc.bus(:, 3) * mpc.bus(:, 3);", 0],
    ["mpc.bus(2, 3) += 1;", 0],
    ["mpc.('bus')(2, 3) = 0;", 0],
    ["[mpc, other] = deal(mpc, 1);", 0],
    ["apply_changes", 0],
    ["load other.mat", 0],
    ["shown = evalc('mpc.baseMVA = 1');", 0],
    ["k = 1; k = input('?');\nmpc.bus(2, 3) = k;", 1],
    ["s.k = 1; s = load('s');\nmpc.bus(2, 3) = s.k;", 1],
    ["for i = 1:3\nmpc.bus(i, 3) = 0;\nend", 1],
    ["k = 1; for k = 1:3, end\nmpc.bus(k, 3) = 0;", 1],
    ["if nargin\nelse\nmpc.baseMVA = 1;\nend", 2],
    ["if 1\nmpc.baseMVA = 1;", 0],
  ])("refuses %j on its line", (statements, line) => {
    expect(faultIn(TABLES + statements).line).toBe(FIRST_STATEMENT + line);
  });

  it.each([
    ["a huge range", "mpc.bus = 1:1e12;"],
    ["a huge index", "mpc.bus(2e6, 2e6) = 1;"],
    ["doubling", `a = [1 1];${"a = [a a];".repeat(60)}`],
    ["nesting", `mpc.baseMVA = ${"(".repeat(50_000)}1${")".repeat(50_000)};`],
  ])("refuses %s", (_, statements) => {
    expect(faultIn(TABLES + statements).message).toMatch(/too large|too much work|limited to 100/);
  });
});
