import { describe, expect, it } from "vitest";
import { caseOf, markedIn, openCase } from "../support/imports";

const SECTIONS = [
  "bus",
  "load",
  "shunt",
  "generator",
  "branch",
  "switch",
  "transformer",
  "area",
  "dc",
  "vsc",
  "correction",
];
const DEFAULTS = {
  bus: "1,'A',230,3\n2,'B',115\n3,'C',20",
  generator: "1,'1',,,,,,,,,,,,,,,200,200",
  branch: "1,2,'1',0,0.1\n2,3,'1',0,0.1",
};

function raw(sections: Record<string, string>, { revision = 33, base = 100 } = {}) {
  const all = { ...DEFAULTS, ...sections };
  const body = SECTIONS.filter(
    (name) => (name !== "switch" || revision > 33) && (name !== "shunt" || revision > 30),
  ).map((name) => `${all[name] ? `${all[name]}\n` : ""}0 / END OF ${name}\n`);
  const settings = revision > 33 ? 'GENERAL, THRSHZ=0.0001\nRATING, 1, "RATE1 "\n0 / END\n@! I,NAME\n' : "";
  return `@!IC,SBASE,REV\n0, ${base}, ${revision} / note\nIt's a title\n\n${settings}${body.join("")}${sections.rest ?? ""}Q\n`;
}

const read = (sections, options?) => caseOf("grid.raw", { "grid.raw": raw(sections, options) });
const added = (sections, options?) => read(sections, options).branches.slice(2);

it("reads names with commas, slashes and apostrophes, and fields parted by spaces", () => {
  const { buses } = read({ bus: `1,'A, B/C  ',230,3 / it's\n2,'O'HARE 'N' 2',115\n\n3 "St John's" 20 1` });
  expect(buses.map(({ name }) => name)).toEqual(["A, B/C", "O'HARE 'N' 2", "St John's"]);
});

it("sums the parts of every load in service on a bus", () => {
  const { buses } = read({ load: "2,'1',1,,,10,9,2,9,0.5,9\n2,'2',0,,,99\n2,'3',,,,1.5E1\n3" });
  expect(buses.map(({ load }) => load)).toEqual([undefined, 27.5, undefined]);
});

it("reads one network alike in revisions 29 to 35", () => {
  const unit = (extra: string) =>
    `1,'A',0,0,0,0,1,0,${extra}100,0,1,0,0,1,1,100,80,5\n1,'B',0,0,0,0,1,0,${extra}100,0,1,0,0,1,0,100,90,5`;
  const line = (name: string, ratings: number) =>
    [1, 0]
      .map((status) => `1,-2,'${status}',0,0.2,0,${name}75,${"9,".repeat(ratings - 1)}0,0,0,0,${status}`)
      .join("\n");
  const grids = [
    ...[29, 30, 31, 32, 33].map((revision) =>
      read({ generator: unit(""), branch: line("", 3) }, { revision, base: 200 }),
    ),
    read({ generator: unit(""), branch: line("'N',", 12) }, { revision: 34, base: 200 }),
    read({ generator: unit("0,"), branch: line("'N',", 12) }, { revision: 35, base: 200 }),
  ];
  for (const { generators, branches } of grids) {
    expect(generators).toEqual([{ id: "G1-A", bus: "1", capacity: 80 }]);
    expect(branches).toEqual([{ id: "L1-2-1", from: "1", to: "2", reactance: 0.1, rating: 75 }]);
  }
});

it.each(["0, 100.00 / PSS/E-30.3  WED, SEP 15 2021", "0 100 / PSS(tm)E-29 RAW created"])(
  "takes the revision from the comment in %j, and a shunt from its bus",
  (header) => {
    const text = raw({ bus: "1,'A',230,3,0.1,-25,1,1,1.02,0,1\n2\n3" }, { revision: 30 }).replace(/^0, 100.*/m, header);
    const [bus] = caseOf("grid.raw", { "grid.raw": text }).buses;
    expect(bus).toEqual({ id: "1", name: "A", voltage: [0.9, 1.1], shuntLoad: 0.1, shunt: -25 });
  },
);

it("keeps AC data", () => {
  const { buses, generators, branches } = read(
    {
      bus: "1,'A',230,3,1,1,1,1,0,1.06,0.97\n2\n3",
      load: "2,'1',1,,,10,4,0,2,0,-1",
      shunt: "3,'1',1,0,12\n3,'2',0,0,99",
      generator: "1,'1',0,0,60,-20,,,,,,,,,,,200",
      branch: "1,2,'1',0.02,0.1,0.03,0,0,0,0,-0.1,0,-0.2\n2,3,'1',0,0.1",
    },
    { base: 200 },
  );
  expect(buses).toMatchObject([{ voltage: [0.97, 1.06], shunt: -20 }, { reactiveLoad: 7, shunt: -40 }, { shunt: 12 }]);
  expect(generators[0].reactive).toEqual([-20, 60]);
  expect(branches[0]).toMatchObject({ resistance: 0.01, reactance: 0.05, charging: 0.06 });
});

it.each([
  [29, "2,1,1.1,0.9,0,'',10,2,10,1,5", 25],
  [30, "2,1,1.1,0.9,0,100,'',10,2,10,1,5", 25],
  [31, "2,1,1.1,0.9,0,100,'',0,3,-10", -30],
  [33, "2,0,0,1,1.1,0.9,0,100,'',10,2,10", 10],
  [33, "2,1,0,0,1.1,0.9,0,100,'',10,2,10", undefined],
  [35, "2,'1',1,0,1,1.1,0.9,0,0,100,'',10,1,2,10,0,1,5", 20],
])("sizes a switched shunt in revision %d: %s", (revision, record, mvar) => {
  const sections = revision < 31 ? { correction: record } : { rest: `${"0\n".repeat(6)}${record}\n0\n` };
  const { buses, warnings } = read(sections, { revision });
  expect([buses[1].shunt, warnings]).toEqual([mvar, []]);
});

it("finds a section by its comment where others are left out", () => {
  const rest = "0 / END OF ZONE DATA, BEGIN SWITCHED SHUNT DATA\n2,0,0,1,1.1,0.9,0,100,'',10\n0\n";
  expect(read({ rest }).buses[1].shunt).toBe(10);
});

it("reads records that repeat an id as parallel components, with a warning", () => {
  const { generators, branches, warnings } = read({
    generator: `${DEFAULTS.generator}\n${DEFAULTS.generator}`,
    branch: `${DEFAULTS.branch}\n1,2,'1',0,0.2`,
    transformer: "1,3,0,'1'\n0,0.1\n1\n1\n1,3,0,'1'\n0,0.1\n1\n1",
  });
  expect([generators.length, branches.length]).toEqual([2, 5]);
  expect(warnings).toEqual([expect.stringContaining("parallel with it: G1-1_2, L1-2-1_2, T1-3-1_2.")]);
});

it.each([
  [0, [expect.stringMatching(/^The substation data is left out.*: Sw-Gen in SOUTH\.$/)]],
  [1, []],
])("names a substation's breaker of status %d only if it is open", (status, warnings) => {
  const station = (name: string, closed: number) =>
    `1,'${name}',0,0,0.1\n1,'BAR',1,1\n2,'UNIT',1,1\n0\n1,2,'1','Sw-Gen',2,${closed},1\n0\n1,2,'M','1'\n0\n`;
  const rest = `${"0\n".repeat(9)}${station("NORTH", 1)}${station("SOUTH", status)}0\n`;
  expect(read({ rest }, { revision: 35 }).warnings).toEqual(warnings);
});

it("makes closed switching devices branches", () => {
  const device = (id: string, status: number) => `1,3,'${id}',0.0001,500,${"0,".repeat(11)}${status}`;
  expect(added({ switch: `${device("@1", 1)}\n${device("@2", 0)}` }, { revision: 35 })).toEqual([
    { id: "S1-3-@1", from: "1", to: "3", reactance: 0.0001, rating: 500 },
  ]);
});

describe("transformers", () => {
  // One transformer: 0.06 + j0.08 pu on 50 MVA, at 241.5 kV to 112.7 kV between buses of 230 and 115 kV.
  const WINDINGS = { 1: ["1.05,0", "0.98,0"], 2: ["241.5,220", "112.7,0"], 3: ["1,241.5", "0.98,0"] };
  const IMPEDANCES = { 1: "0.24,0.32,50", 2: "0.06,0.08,50", 3: "3000000,0.1,50" };

  it.each([1, 2, 3].flatMap((cw) => [1, 2, 3].map((cz) => [cw, cz])))("gives one branch for CW %d, CZ %d", (cw, cz) => {
    const [first, second] = WINDINGS[cw];
    const [branch] = added(
      { transformer: `1,2,0,'T',${cw},${cz}\n${IMPEDANCES[cz]}\n${first},30,60\n${second}` },
      { base: 200 },
    );
    expect(branch).toEqual({
      id: "T1-2-T",
      from: "1",
      to: "2",
      reactance: 0.153664,
      resistance: 0.115248,
      tap: expect.closeTo(1.05 / 0.98, 12),
      rating: 60,
      shift: 30,
    });
  });

  it("reads a code of 0 as the default, with a warning", () => {
    const { branches, warnings } = read({ transformer: "1,2,0,'1',0,0,0\n0,0.1,50\n1.05\n1" });
    expect(branches[2]).toMatchObject({ reactance: 0.1, tap: 1.05 });
    expect(warnings).toEqual(["CW", "CZ"].map((code) => `A ${code} of 0 is read as 1, its default: T1-2-1.`));
  });

  it.each(["1,0.003,-0.004", "2,300000,0.01"])("puts the magnetising admittance %s at the first bus", (fields) => {
    const { buses } = read({ transformer: `1,2,0,'1',1,1,${fields}\n0,0.1,50\n1\n1` });
    expect(buses[0]).toMatchObject({ shuntLoad: 0.3, shunt: -0.4 });
  });

  const star = (status: number) =>
    `1,2,3,'1',2,2,1,0,0,2,'MAIN',${status}\n0,0.1,100,0,0.1,50,0,0.05,20\n253,0,0,300\n115,0,0,200\n,,30,40`;

  it("makes a star of three windings", () => {
    const grid = read({ transformer: star(1) });
    expect(grid.buses[3]).toEqual({ id: "T1-2-3-1", name: "MAIN", voltage: [0.5, 1.5] });
    expect(grid.branches.slice(2)).toEqual([
      { id: "T1-2-3-1-W1", from: "1", to: "T1-2-3-1", reactance: 0.075, tap: 1.1, rating: 300 },
      { id: "T1-2-3-1-W2", from: "2", to: "T1-2-3-1", reactance: 0.025, rating: 200 },
      { id: "T1-2-3-1-W3", from: "3", to: "T1-2-3-1", reactance: 0.175, rating: 40, shift: 30 },
    ]);
  });

  it.each([
    [0, []],
    [2, ["1", "3"]],
    [3, ["1", "2"]],
    [4, ["2", "3"]],
  ])("keeps, at status %d, the windings at buses %j", (status, buses) => {
    expect(added({ transformer: star(status) }).map(({ from }) => from)).toEqual(buses);
  });
});

it("rates DC lines by their power or current, and names the sections that it leaves out", () => {
  const grid = read({
    dc: "'P',1,5,-100,500\n1,4\n3,4\n'I',2,5,400,500\n1\n2\n'OFF',0,5,100,500\n1\n2",
    vsc: "'V',1,0.5\n2,1,1,150,1,0,0,0,220\n3,2,1,-90,1,0,0,0,250",
    correction: "1,-30,1.1,30,1.1",
  });
  expect(grid.branches.slice(2)).toEqual([
    { id: "DC-P", from: "1", to: "3", rating: 100, controllable: true },
    { id: "DC-I", from: "1", to: "2", rating: 200, controllable: true },
    { id: "VSC-V", from: "2", to: "3", rating: 220, controllable: true },
  ]);
  expect(grid.warnings.map((warning) => warning.split(": ")[1])).toEqual(["DC-P, DC-I.", "impedance correction data."]);
});

it.each([
  [raw({}, { revision: 26 }), "26", "revision 26"],
  [raw({}).replace(", 33 / note", ""), "", "names no revision"],
  [raw({ load: "7,'1',1,1,1,5" }), "7", "Bus 7 is not in the bus data"],
  [raw({ load: "2,'1',1,1,1,five" }), "five", "Expected a number"],
  [raw({ shunt: "O / END OF shunt" }), "O", "Expected a number"],
  [raw({ branch: "1,8,'1',0,0.1" }), "8", 'Unknown bus "8"'],
  [raw({ bus: "1,'OPEN,230" }), "'", "never closed"],
  [raw({ transformer: "1,2,0,'1',4\n0,0.1\n1\n1" }), "4", "CW must be"],
  [raw({ transformer: "1,2,0,'1',1,3\n9E7,0.1,100\n1\n1" }), "9E7", "load loss"],
  [raw({}).split("2,3,'1'")[0], "", "ends within the branch data"],
])("marks the token of fault %#", (text, token, message) => {
  const { value, diagnostics } = openCase("grid.raw", { "grid.raw": text });
  expect(value).toBeUndefined();
  expect([markedIn(text, diagnostics[0]), diagnostics[0].message]).toEqual([token, expect.stringContaining(message)]);
});
