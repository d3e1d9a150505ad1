import { describe, expect, it } from "vitest";
import { decode } from "../../server/src/formats/decode";
import { loadStudy } from "../../server/src/study/load-study";
import { caseOf, markedIn, openCase, sourcesOf } from "../support/imports";
import { example, resultsOf } from "../support/study";

const GRID = {
  buses: [{ id: 1, load: 40 }, { id: "Süd", load: 60 }, { id: 3 }],
  generators: [
    { id: "007", bus: 1, capacity: 80 },
    { id: "G2", bus: 1, capacity: 50, mttf: 900, repairTime: 10 },
  ],
  branches: [
    { id: "L1", from: 1, to: "Süd", reactance: 0.1 },
    { id: "L2", from: 1, to: 3, reactance: 0.1 },
  ],
};

function open(settings: object, files: Record<string, string>) {
  const study = JSON.stringify({ gridrel: 1, case: GRID, ...settings, analyses: { year: { type: "adequacy" } } });
  const { value, diagnostics } = sourcesOf({ "s.study.json": study, ...files }).open(
    example("s.study.json"),
    loadStudy,
  );
  return { study: value?.study, diagnostics, messages: diagnostics.map(({ message }) => message) };
}

const withProfile = (text: string, unit?: string) => open({ load: { profile: "p.csv", unit } }, { "p.csv": text });

describe("decoding", () => {
  const TEXT = "Süd – 5 €\n1\n";
  const utf16 = Buffer.from(TEXT, "utf16le");
  const western = Buffer.from("S\xfcd \x96 5 \x80\r\n1\r\n", "latin1");

  it.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
    ["UTF-16 with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["UTF-16 without one", utf16],
    ["big-endian UTF-16", Buffer.from(utf16).swap16()],
    ["Windows-1252 with CRLF", western],
    ["UTF-8 with a stray byte", Buffer.concat([western.subarray(0, 3), Buffer.from(" – 5 €\r1\n")])],
  ])("reads %s", (_, bytes) => {
    expect(decode(bytes)).toEqual({ text: TEXT });
  });

  it("doubts another code page, and refuses what is not text", () => {
    expect(decode(Buffer.from("id: \xd0\xe5\xec\xe0", "latin1")).doubtAt).toBe(4);
    expect(decode(Buffer.from("PK\x03\x04\x14\0\x06\x01\x08\x01", "latin1"))).toBeUndefined();
  });
});

describe("load profiles", () => {
  it.each([
    "load\n0.5\n0.625\n1",
    "load\n0,5\n0,625\n1,0\n\n",
    "Load\nStunde;load\n1;0,5\n2;0,625\n3;1",
    "Load profile, 2024\nExported,by me\n\nHour , LOAD \n1, 0.5\n\n2, 0.625\n3, 1\n,\nTotal,2.125",
    "sep=;\nhour;load;\n23;0,5;\n24;0,625;\n1;1;",
    'hour\tnote\tload\n0\t"a\tb"\t50%\n1\t\t62,5 %\n2\t\t100%',
    "hour,Load (%)\n1,50\n2,62.5\n3,100",
    "hour,load\nh,MW\n1,50\n2,62.5\n3,100",
    '"hour","load_kW"\n"1","50,000.0"\n"2","62,500"\n"3","100 000"',
    "time,load\n2024-03-31T01:00+01:00,.5\n2024-03-31T03:00+02:00,6.25E-01\n2024-03-31 02:00:00Z,1",
    "Timestamp,load\n1/2/2024 11:00 PM,0.5\n1/3/2024 12:00 AM,0.625\n1/3/2024 1:00 AM,1",
    "Date;Time;load\n01.02.2024;23:00;0,5\n02.02.2024;00:00;0,625\n02.02.2024;01:00;1",
    "date,hour,load\n28 Feb 2023,23,0.5\n28 Feb 2023,24,0.625\n1 Mar 2023,1,1",
    "date,load\n45292,0.5\n45292.041667,0.625\n45292.083333,1",
    "timestamp,load\n1704067200,0.5\n1704070800,0.625\n1704074400,1",
  ])("reads %j", (text) => {
    const { study, messages } = withProfile(text);
    expect(messages).toEqual([]);
    expect(study.load.profile).toEqual({ common: Float64Array.of(0.5, 0.625, 1) });
  });

  it.each([
    ["hour,load\n1,0.5\n2,\n3,1", 3, "", "no value"],
    ["hour,load\n1,0.5\n2,n/a", 3, "n/a", "Expected a number"],
    ["hour,load\n1,0.5\n2,-0.1", 3, "-0.1", "negative"],
    ["hour,load\n1,0.5\n2,85", 3, "85", "unit: MW"],
    ["hour,load\n1,0.5\n2,1\n4,1", 4, "4", "gap"],
    ["hour,load\n1,0.5\n1,1", 3, "1", "each time once"],
    ["load\n0.5\n0.6\n\n1", 5, "1", "missing hour"],
    ["time,load\n00:00,0.5\n00:15,1", 2, "00:00", "less than an hour"],
    ["hour,load\n1,0,5", 2, "5", "in quotes"],
    ['hour,load\n1,"1,125"', 2, '"1,125"', "thousands separator"],
    ['hour,load\n1,"0.5', 2, '"', "never closed"],
    ["hour,note\n1,a\n2,b", 1, "hour", 'a column "load"'],
    ["1,0.5\n2,0.6", 1, "0.5", "needs a header"],
    ["hour,1,Sued\n1,1,1", 1, "Sued", 'Did you mean "Süd"'],
    ["load,1\n1,1", 1, "load", "not both"],
    ["hour,load", 1, "hour", "no rows"],
  ])("marks the fault in %j, and the reference to it", (text, line, token, message) => {
    const { study, diagnostics } = withProfile(text);
    const [fault, echo] = diagnostics;
    expect([fault.start.line, markedIn(text, fault)]).toEqual([line, token]);
    expect(fault.message).toContain(message);
    expect([study, echo.file]).toEqual([undefined, example("s.study.json")]);
  });

  it("takes an hour that local time skips for daylight saving, and says so", () => {
    const { study, messages } = withProfile("time,load\n2024-03-10 01:00,0.5\n2024-03-10 03:00,1");
    expect(study.load.profile).toEqual({ common: Float64Array.of(0.5, 1) });
    expect(messages).toEqual([expect.stringContaining("daylight saving")]);
  });

  it("turns MW by bus into factors, also for a bus that has no load in the case", () => {
    const { study, messages } = withProfile("Bus 1;3\n20;1.000,5\n50;2.001", "MW");
    expect(Object.fromEntries(study.load.profile.byBus)).toEqual({
      1: Float64Array.of(0.5, 1.25),
      3: Float64Array.of(0.5, 1),
    });
    expect(study.case.buses.map(({ load }) => load)).toEqual([40, 60, 2001]);
    expect(messages).toEqual(["Buses without a column stay at their peak load: Süd."]);
  });
});

describe("output profiles", () => {
  const units = ["W1", "W2"].map((id) => ({ id, bus: 1, capacity: 50, profile: "wind.csv" }));
  const withWind = (wind: string, load?: object) =>
    open(
      { case: "grids/a.case.json", load },
      {
        "grids/a.case.json": JSON.stringify({ gridrel: 1, buses: [{ id: 1, load: 10 }], generators: units }),
        "grids/wind.csv": wind,
        "p.csv": "load\n1\n1\n1",
      },
    );

  it("finds the file beside the case, and each unit's column or the only one", () => {
    const outputs = (text: string) =>
      Object.fromEntries([...withWind(text).study.outputs].map(([id, series]) => [id, [...series]]));
    expect(outputs("hour,w2 (MW),W1\n1,25,0.1\n2,50,0")).toEqual({ W1: [0.1, 0], W2: [0.5, 1] });
    expect(outputs("hour,wind\n1,0.3")).toEqual({ W1: [0.3], W2: [0.3] });
  });

  it("refuses MW for factors, another length than the load's, and a duration curve", () => {
    expect(withWind("output\n45").messages[0]).toContain("too large for a factor");
    expect(withWind("output\n1\n1", { profile: "p.csv" }).messages).toEqual([
      '"wind.csv" has 2 hours, and "p.csv" has 3. Give every profile the same length.',
    ]);
    const duration = [0, 1].map((share) => [share, 1]);
    expect(withWind("output\n1", { duration }).messages).toEqual([expect.stringContaining("duration curve")]);
  });
});

describe("outage tables", () => {
  const withTable = (text: string, defaults?: object) =>
    open({ outages: { table: "o.csv", defaults } }, { "o.csv": text });

  it("takes the case's data first, then the table's, then the defaults", () => {
    const table = "ID;Failure rate (1/yr);MTTR (d);FOR\n007;;;2 %\nG2;5;1;\nL1;0,5;2;0,00273\nL2;;;";
    const { study, messages } = withTable(table, { branches: { failureRate: 1, repairTime: 5 } });
    expect([...study.case.generators, ...study.case.branches]).toEqual([
      { id: "007", bus: "1", capacity: 80, forcedOutageRate: 0.02 },
      { id: "G2", bus: "1", capacity: 50, mttf: 900, repairTime: 10 },
      { id: "L1", from: "1", to: "Süd", reactance: 0.1, failureRate: 0.5, repairTime: 48 },
      { id: "L2", from: "1", to: "3", reactance: 0.1, failureRate: 1, repairTime: 5 },
    ]);
    expect(messages).toEqual([expect.stringContaining("own outage data for G2")]);
  });

  it.each([
    "Unit,EFORd (%)\n007,4",
    "Gen No.,%FOR\n007,4",
    "Bus,Anlage,EFOR in per cent\n1,007,4",
    "Name,Code,FOR % (2024)\nBig Bend,007,4",
    "Resource,Equivalent Forced Outage Rate (EFORd)\n007,4%",
    ",eford\n007,0.04",
    "id,FOR,EFORd\n007,0.04,0.07",
  ])("finds the id and the forced outage rate in %j", (text) => {
    expect(withTable(text).study.case.generators[0]).toMatchObject({ id: "007", forcedOutageRate: 0.04 });
  });

  it("asks which of two rates is meant, and takes the one that is named", () => {
    const files = { "o.csv": "Unit,EFOR (%),EFORd (%),Summer\n007,5,4,0.03" };
    expect(withTable(files["o.csv"]).messages[0]).toMatch(/"EFOR \(%\)", "EFORd \(%\)"\. Choose one, as in column:/);
    const rateIn = (column) =>
      open({ outages: { table: { file: "o.csv", column } } }, files).study.case.generators[0].forcedOutageRate;
    expect(["EFORd", "Summer"].map(rateIn)).toEqual([0.04, 0.03]);
  });

  it("asks which of two columns of ids is meant", () => {
    const files = { "o.csv": "Old,New,FOR\nL1,L2,0.1\nL2,L1,0.2" };
    expect(withTable(files["o.csv"]).messages[0]).toContain('Both "Old" and "New" hold ids');
    const { study } = open({ outages: { table: { file: "o.csv", column: "New" } } }, files);
    expect(study.case.branches.map(({ forcedOutageRate }) => forcedOutageRate)).toEqual([0.2, 0.1]);
  });

  it("reads units in words, and keeps the times where an equivalent rate differs from them", () => {
    const { study, messages } = withTable("Line,Failures per year,MTTR days,EFORd\nL1,2,0.5,0.09");
    expect(study.case.branches[0]).toMatchObject({ failureRate: 2, repairTime: 12 });
    expect(messages[0]).toContain("does not follow from the times");
  });

  it("counts what is left without data, but not what is said never to fail", () => {
    expect(withTable("id,failureRate,repairTime\n007,0,0\nL1,1,8").messages).toEqual([
      expect.stringMatching(/^No outage data for 1 of 2 branches.*: L2\./),
    ]);
  });

  it.each([
    ["id,mttf,repairTime\n7,900,5", "7", 'Did you mean "007"'],
    ["id,mttf,repairTime\nL1,900,5\nL1,800,5", "L1", "has a row already"],
    ["id,mttf,repairTime\nL1,900,", "900", "needs repair data"],
    ["id,mttf,repairTime\nL1,900,-5", "-5", "above 0"],
    ["id,mttf,repairTime,FOR\nL1,900,100,0.3", "0.3", "conflicts"],
    ["id,FOR\nL1,8", "8", 'add "(%)"'],
    ["id,FOR,MTTR\nL1,1,5", "5", "never repaired"],
    ["Plant name,FOR\nBig Bend,0.1", "Big Bend", "Unknown component"],
  ])("marks the fault in %j", (text, token, message) => {
    const [fault] = withTable(text).diagnostics;
    expect([markedIn(text, fault), fault.message]).toEqual([token, expect.stringContaining(message)]);
  });
});

describe("a forced outage rate with a repair time", () => {
  const plant = (data: object, more = {}) => ({
    gridrel: 1,
    case: { buses: [{ id: 1, load: 10 }], generators: [{ id: "G", bus: 1, capacity: 10, ...data }] },
    analyses: { a: { type: "adequacy" } },
    ...more,
  });

  it.each([
    [plant({ forcedOutageRate: 0.04, repairTime: 50 })],
    [plant({ forcedOutageRate: 0.04, repairLaw: { weibull: [50, 1] } })],
    [plant({}, { outages: { table: "o.csv" } })],
    [plant({}, { outages: { defaults: { generators: { forcedOutageRate: "4 %", repairRate: 175.2 } } } })],
    [plant({ mttf: 1, repairTime: 50 }, { changes: { set: { G: { forcedOutageRate: 0.04 } } } })],
  ])("is out for that share of the time, in outages of that length %#", async (study) => {
    const { system } = (await resultsOf(study, { "o.csv": "id,FOR,MTTR\nG,0.04,50" })).a;
    expect(system.lolp.value).toBeCloseTo(0.04, 12);
    expect(system.lolf.value).toBeCloseTo((0.04 * 8760) / 50, 9);
  });

  it("must be a plain number", () => {
    const defaults = { generators: { forcedOutageRate: { uniform: [0.01, 0.02] }, repairTime: 5 } };
    expect(open({ outages: { defaults } }, {}).messages).toEqual([expect.stringContaining("plain numbers")]);
  });
});

describe("RTS-GMLC tables", () => {
  const TABLES = {
    "rts/bus.csv": "Bus ID,Bus Name,MW Load,lat,lng\n101,Abel,108.0,33.4,-113.8\n102,Adams,0,33.3,-113.9",
    "rts/Gen.CSV": `GEN UID,Bus ID,Unit Type,PMax MW,FOR,MTTF Hr,MTTR Hr
101_CT_1,101,CT,20,0.1,450,50
102_PV_1,102.0,PV,25,0,0,0
102_STORAGE_1,102,STORAGE,50,0,0,0`,
    "rts/branch.csv":
      "UID,From Bus,To Bus,X,Cont Rating,LTE Rating,Perm OutRate,Duration,Tr Ratio\nA1,101,102,0.1,175,193,0.24,16,1.03",
    "rts/dc_branch.csv": "UID,From Bus,To Bus,MW Load,Line FOR Perm,MTTR Line Hours\nDC1,101,102,100,0.22,10",
  };
  const WARNINGS = [
    expect.stringMatching(/run at full capacity.*: 102_PV_1\.$/),
    'Storage is left out, unless the study has "timeSeries": 102_STORAGE_1.',
  ];

  it.each(["rts", "rts/bus.csv"])("reads them through %s, with their outage data", (name) => {
    const { buses, generators, branches, warnings, locate } = caseOf(name, TABLES);
    expect(buses[0]).toEqual({
      id: "101",
      name: "Abel",
      load: 108,
      position: [-113.8, 33.4],
      location: [33.4, -113.8],
    });
    expect(generators).toEqual([
      { id: "101_CT_1", bus: "101", capacity: 20, mttf: 450, repairTime: 50 },
      { id: "102_PV_1", bus: "102", capacity: 25 },
    ]);
    expect(branches).toEqual([
      { id: "A1", from: "101", to: "102", reactance: 0.1, tap: 1.03, rating: 175, failureRate: 0.24, repairTime: 16 },
      { id: "DC1", from: "101", to: "102", rating: 100, controllable: true, failureRate: 0.22, repairTime: 10 },
    ]);
    expect(warnings).toEqual(WARNINGS);
    const rating = locate(["branches", 1, "rating"]);
    expect([rating.file, markedIn(TABLES["rts/dc_branch.csv"], rating)]).toEqual([example("rts/dc_branch.csv"), "100"]);
  });

  it("accepts an outage row for a unit that was left out", () => {
    const files = { ...TABLES, "o.csv": "id,FOR\n102_STORAGE_1,0.1\n102_PV_1,0.1" };
    expect(open({ case: "rts", outages: { table: "o.csv" } }, files).messages).toEqual(WARNINGS);
  });

  it("names a missing table or column", () => {
    const messageOf = (files) => openCase("rts", files).diagnostics[0].message;
    expect(messageOf({ "rts/bus.csv": TABLES["rts/bus.csv"] })).toContain('"gen.csv" does not exist');
    expect(messageOf({ ...TABLES, "rts/bus.csv": "Bus ID\n101" })).toContain('"MW Load" is missing');
  });
});
