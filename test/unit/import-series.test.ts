// Cases that bring their own hourly series: RTS-GMLC's tables, and PRAS files.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { readPlainSeries } from "../../server/src/formats/gmlc/plain-series";
import { readPras } from "../../server/src/formats/pras";
import { convert } from "../../server/src/study/convert";
import { newStudy } from "../../server/src/study/new-study";
import { Sources } from "../../server/src/study/sources";
import { plain, studyIn } from "../support/imports";
import { ATTRIBUTES, keysOf, LINE, saved, STORE, SYSTEM } from "../support/pras.mjs";

const folder = mkdtempSync(path.join(tmpdir(), "gridrel-series-"));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name: string, content: string | Uint8Array) {
  const file = path.join(folder, name);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, content);
  return file;
}

describe("RTS-GMLC's series", () => {
  const table = (titles: string, valuesAt: (period: number) => unknown[], periods = 24) =>
    [
      `Year,Month,Day,Period,${titles}`,
      ...Array.from({ length: periods }, (_, i) => `2020,1,1,${i + 1},${valuesAt(i)}`),
    ].join("\n");
  const TABLES = {
    "data/bus.csv": "Bus ID,MW Load,Area\n101,30,1\n102,10,1",
    "data/gen.csv": `GEN UID,Bus ID,Unit Type,PMax MW,MTTF Hr,MTTR Hr,Pump Load MW,Storage Roundtrip Efficiency
H1,101,HYDRO,50,900,20,0,0
H2,101,HYDRO,50,900,20,0,0
CSP,102,CSP,200,576,24,0,0
BAT,102,STORAGE,50,800,10,40,85`,
    "data/branch.csv": "UID,From Bus,To Bus,X,Cont Rating,Perm OutRate,Duration\nA1,101,102,0.1,175,0.2,10",
    "data/storage.csv": `GEN UID,Storage,Max Volume GWh,Initial Volume GWh,position
CSP,CSP_HEAD,1.2,0,head
BAT,TAIL,0.3,0,tail
BAT,HEAD,0.15,0.075,head
H1,LAKE,1,0.5,head`,
    "data/timeseries_pointers.csv": `Simulation,Category,Object,Parameter,Scaling Factor,Data File
DAY_AHEAD,Generator,H1,PMax MW,52,../SERIES/units.csv
DAY_AHEAD,Generator,H2,PMax MW,52,../SERIES/units.csv
DAY_AHEAD,Generator,H1,PMin MW,52,../SERIES/none.csv
DAY_AHEAD,Generator,CSP_HEAD,Natural_Inflow,200,../SERIES/units.csv
DAY_AHEAD,Area,1,MW Load,2850,../SERIES/load.csv
DAY_AHEAD,Reserve,Spin,Requirement,1,../SERIES/none.csv
REAL_TIME,Area,1,MW Load,2850,../SERIES/fast.csv`,
    "Series/units.csv": table("H1,H2,CSP", (i) => [i + 0.125, i + 0.125, 10 * i]),
    "Series/load.csv": table("1", (i) => [20 + i]),
    "Series/fast.csv": table("1", (i) => [i], 288),
  };
  let copies = 0;
  function open(study = {}, edit = (text: string) => text, files = {}) {
    copies++;
    for (const [name, text] of Object.entries(TABLES)) write(`${copies}/${name}`, edit(text));
    return studyIn({ case: path.join(folder, `${copies}/data`), timeSeries: "DAY_AHEAD", ...study }, files);
  }

  it("gives stores, outputs, inflows and each bus's share of its area's load", () => {
    const { study, messages } = open();
    expect(messages).toEqual([]);
    expect(study.case.storage).toEqual([
      { id: "CSP", bus: "102", capacity: 200, energy: 1200, initial: 0, chargeCapacity: 0, mttf: 576, repairTime: 24 },
      {
        id: "BAT",
        bus: "102",
        capacity: 50,
        energy: 150,
        initial: 0.5,
        chargeCapacity: 40,
        efficiency: 0.85,
        mttf: 800,
        repairTime: 10,
      },
    ]);
    const { outputs, inflows, load } = study;
    expect([outputs.get("H1")[2], inflows.get("CSP")[2], load.profile.byBus.get("102")[2]]).toEqual([
      2.125 / 50,
      20,
      22 / 40,
    ]);
    expect(outputs.get("H1")).toBe(outputs.get("H2"));
    expect(load.profile.byBus.get("101")).toBe(load.profile.byBus.get("102"));
    expect(
      newStudy(path.join(folder, "1/data"), path.join(folder, "a.yaml"), new Sources()).value.files[0][1],
    ).toContain("timeSeries: DAY_AHEAD");
  });

  it.each(["DAY_AHEAD", "REAL_TIME"])("reads %s alike as published and as a spreadsheet saves it", (timeSeries) => {
    const resaved = (text: string) => (text.startsWith("Year") ? text.replaceAll(",", ";").replaceAll(".", ",") : text);
    expect([
      readPlainSeries(TABLES["Series/fast.csv"])?.period.hours,
      readPlainSeries(resaved(TABLES["Series/fast.csv"])),
    ]).toEqual([24, undefined]);
    const { study, messages } = open({ timeSeries });
    expect(open({ timeSeries }, resaved)).toEqual({ study, messages });
    expect(study.load.profile.byBus.get("101")[1]).toBe((timeSeries === "DAY_AHEAD" ? 21 : 17.5) / 40);
  });

  it("gives way to the study's own tables, and drops what is removed", () => {
    const own = { load: { profile: "l.csv" }, outputs: "o.csv", changes: { remove: ["H2", "CSP"] } };
    const { study } = open(own, undefined, { "l.csv": "load\n1\n0.5", "o.csv": "H1\n0.1\n0.2" });
    expect([[...study.load.profile.common], plain(study.outputs), study.inflows]).toEqual([
      [1, 0.5],
      { H1: [0.1, 0.2] },
      undefined,
    ]);
  });

  it.each([
    ["H1,H2,CSP", "H1,H3,CSP", 'units.csv:1 error This table has no column "H2"'],
    ["2020,1,1,5,24\n", "", "load.csv:6 error There is a gap"],
    ["2020,1,1,5,24\n", "2020,1,1,5,\n", "load.csv:6 error This row has no value"],
    ["\n2020,1,1,24,43", "", 'timeseries_pointers.csv:6 error "../Series/load.csv" has 23 hours'],
    ["Generator,H2", "Generator,H9", 'timeseries_pointers.csv:3 error Unknown unit "H9"'],
    ["DAY_AHEAD,Area,1", "DAY_AHEAD,Area,4", 'timeseries_pointers.csv:6 error No bus of the area "4"'],
    ["H1,PMin MW", "H1,Fuel Price", "timeseries_pointers.csv:4 warning These series are left out: Fuel Price of H1"],
    ["\nBAT,HEAD,0.15,0.075,head", "", 'gen.csv:5 error "BAT" has no row in storage.csv'],
    ["SERIES/load", "SERIES/lost", 'timeseries_pointers.csv:6 error "lost.csv" does not exist'],
  ])("marks the fault where %j is %j", (text, other, fault) => {
    expect(open({}, (whole) => whole.replace(text, other)).messages.join("\n")).toContain(fault);
  });

  it("names the table at fault where the study names its folder", () => {
    const { messages } = open({}, (whole) => whole.replace("Generator,H2", "Generator,H9"));
    expect(messages.join("\n")).toContain("has an error on line 3 of timeseries_pointers.csv");
  });

  it("goes with no other kind of case", () => {
    expect(open({ case: "rbts.case.yaml" }).messages).toEqual([
      expect.stringContaining("goes with a folder of RTS-GMLC"),
    ]);
  });
});

describe("PRAS files", () => {
  function read(groups = {}, attributes = {}) {
    const groupOf = (rows) => ({
      rows: rows.map((row) => Object.fromEntries(keysOf(row, true).map((key) => [key, row[key]]))),
      properties: Object.fromEntries(
        keysOf(rows[0], false).map((key) => [
          key,
          rows.map((row) => (Array.isArray(row[key]) ? Float64Array.from(row[key]) : row[key])),
        ]),
      ),
    });
    const { value, diagnostics } = readPras("a.pras", {
      attributes: { ...ATTRIBUTES, ...attributes },
      groups: Object.fromEntries(Object.entries({ ...SYSTEM, ...groups }).map(([name, rows]) => [name, groupOf(rows)])),
    });
    return {
      ...value.case,
      ...Object.assign({}, ...value.series),
      warnings: diagnostics.map(({ message }) => message),
    };
  }

  it("are read from HDF5 with their series, and a damaged one is refused", async () => {
    const file = write("a.pras", await saved(SYSTEM));
    const { study, messages } = studyIn({ case: file });
    expect(messages).toEqual([]);
    expect(study.case.buses).toEqual([
      { id: "A", load: 40 },
      { id: "B", load: 5 },
    ]);
    expect(study.case.branches).toEqual([
      { id: "L", from: "A", to: "B", controllable: true, rating: 30, reverseRating: 20, forcedOutageRate: 0 },
    ]);
    expect([plain(study.load.profile.byBus), plain(study.outputs), study.load.dayStarts]).toEqual([
      { A: [0.25, 0.5, 1, 0.5], B: [1, 1, 1, 1] },
      { G: [1, 0.5, 0, 1] },
      [0, 2],
    ]);
    expect(convert(file, new Sources()).value.text).toMatch(/holds no hourly series.*reverseRating: 20/s);

    const faultIn = (content) => studyIn({ case: write("b.pras", content) }).messages;
    expect(faultIn(readFileSync(file).subarray(0, 3000))).toEqual([
      expect.stringContaining('"b.pras" is damaged or cut short'),
    ]);
    expect(faultIn("gridrel: 1")).toEqual([expect.stringContaining("is not HDF5")]);
  });

  it("give rates with the same chance of failure and of repair in a step", () => {
    const [{ mttf, repairTime }] = read().generators;
    const total = 1 / mttf + 1 / repairTime;
    const chance = (time: number) => (1 - Math.exp(-total)) / (time * total);
    expect([chance(mttf), chance(repairTime)]).toEqual([expect.closeTo(0.1, 12), expect.closeTo(0.4, 12)]);
    const generators = [{ ...SYSTEM.generators[0], failureprobability: [0.125, 0.125, 0.5, 0.25] }];
    expect(plain(read({ generators }).failureFactors)).toEqual({ G: [0.5, 0.5, 2, 1] });
  });

  it("give stores that start empty, with the energy that they can deliver", () => {
    expect(read({ storages: [STORE] }).storage).toMatchObject([
      {
        capacity: 10,
        chargeCapacity: 5,
        energy: 80,
        efficiency: 0.72,
        initial: 0,
        selfDischarge: expect.closeTo(0.01, 12),
      },
    ]);
  });

  it("give a generator-storage as a store, or as a unit if it cannot charge", () => {
    const hybrid = { ...STORE, inflow: [0, 4, 16, 8], gridinjectioncapacity: 8, gridwithdrawalcapacity: 2 };
    const { generators, storage, outputs, inflows } = read({
      generatorstorages: [hybrid, { ...hybrid, name: "U", chargecapacity: 0 }],
    });
    expect([generators[1].capacity, plain(outputs).U]).toEqual([8, [0, 0.5, 1, 1]]);
    expect([storage[0].capacity, storage[0].chargeCapacity, plain(inflows)]).toEqual([8, 2, { S: [0, 4, 16, 8] }]);
  });

  it("put an interface that binds in series with its lines, and take hours at 0 MW for maintenance", () => {
    const lines = [
      LINE,
      {
        ...LINE,
        name: "M",
        region_from: "B",
        region_to: "A",
        forwardcapacity: [9, 0, 0, 9],
        backwardcapacity: [7, 0, 0, 7],
      },
    ];
    expect(read({ lines, interfaces: [{ ...SYSTEM.interfaces[0], forwardcapacity: 36 }] }).branches).toMatchObject([
      { from: "A", to: "A to B", rating: 36 },
      { id: "L", from: "A to B", to: "B" },
      { id: "M", from: "B", to: "A to B", rating: 9, reverseRating: 7, maintenance: [{ start: 1, duration: 2 }] },
    ]);
    expect(read({ lines, interfaces: [{ ...SYSTEM.interfaces[0], forwardcapacity: 37 }] }).branches).toHaveLength(2);
  });

  it("convert their units, and average short steps", () => {
    const { buses, loads, warnings } = read({}, { power_unit: "GW", timestep_length: "30", timestep_unit: "min" });
    expect([buses[0].load, plain(loads).A, warnings]).toEqual([
      30_000,
      [0.5, 1],
      [expect.stringContaining("30 minutes")],
    ]);
  });

  it("name what has no counterpart", () => {
    const groups = {
      demandresponses: [{ name: "DR" }],
      storages: [{ ...STORE, name: "G", energycapacity: [1, 2, 3, 4] }],
    };
    expect(read(groups).warnings).toEqual([
      expect.stringMatching(/kind added: G \(store\)/),
      expect.stringMatching(/means are used: G \(store\)/),
      expect.stringMatching(/"demandresponses" has no counterpart.*: DR/),
    ]);
  });

  it.each([
    [{}, { timestep_unit: "d" }, "has steps of 1 d"],
    [{}, { power_unit: "hp" }, '"hp" as its power_unit'],
    [{ lines: [{ ...LINE, failureprobability: 2 }] }, {}, 'has 2 for "L" in lines/failureprobability'],
    [{ regions: [{ name: "A" }] }, {}, "has no dataset regions/load"],
  ])("are refused with %j %j", (groups, attributes, fault) => expect(() => read(groups, attributes)).toThrow(fault));
});
