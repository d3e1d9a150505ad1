import { range } from "d3-array";
import { describe, expect, it } from "vitest";
import { hover } from "../../server/src/editor/hover";
import { rename } from "../../server/src/editor/rename";
import { fingerprintOf } from "../../server/src/editor/fingerprint";
import { applyEdits, at, fixture } from "../support/editor";
import { reportOf } from "../support/study";
import { loadIn, stepsOf, two } from "../support/tables";

const table = (header: string, rows: unknown[]) => [header, ...rows].join("\n");
/** A row for each of so many steps, with loads from 100 up in threes. */
const rising = (header: string, count: number, row: (i: number) => unknown) =>
  table(
    header,
    range(count).map((i) => `${row(i)},${100 + 3 * i}`),
  );
const hoursOf = (count: number) => range(count).map((i) => 100 + 3 * i);
const day = (i: number) => Math.floor(i / 24);
const dateAfter = (days: number) => new Date(Date.UTC(2023, 0, 1 + days)).toISOString().slice(0, 10);

describe("time", () => {
  it.each([
    ["an index without a heading", ",Last", (i) => i],
    ["a count in another language", "Stund,Last", (i) => i + 1],
    ["the numbers of the rows", "No.,Demand", (i) => i + 1],
    ["a running hour beside one date", "Date,Hour,Demand", (i) => `2024-01-01,${i + 1}`],
    ["labels of hours", "slot,Demand", (i) => `t${two(i + 1)}`],
    ["hours that start again each day", "Hour,Demand", (i) => (i % 24) + 1],
    ["a running hour beside the date", "Date,Hour,Demand", (i) => `${dateAfter(day(i))},${i + 1}`],
    ["a date on each of its rows", "Date,Demand", (i) => dateAfter(day(i))],
    ["a date on the first of its rows", "Date,Hour,Demand", (i) => `${i % 24 ? "" : dateAfter(day(i))},${i % 24}`],
    ["dates without a year", "Month,Day,Hour,Demand", (i) => `${["12,31", "1,1", "1,2"][day(i)]},${(i % 24) + 1}`],
    ["the stamps of a building model", "Date/Time,Demand", (i) => ` 01/0${day(i) + 1}  ${two((i % 24) + 1)}:00:00`],
    ["days of the week", "Week,Day,Hour,Demand", (i) => `${["1,6", "1,7", "2,1"][day(i)]},${(i % 24) + 1}`],
    ["named days", "Day,Hour,Demand", (i) => `${["Sat", "Sun", "Mon"][day(i)]},${(i % 24) + 1}`],
    ["a day for each season", "Season,Hour,Demand", (i) => `${["Winter", "Summer", "Fall"][day(i)]},${(i % 24) + 1}`],
    ["a day for each month", "Month,Hour,Demand", (i) => `${day(i) + 1},${i % 24}`],
    ["months that only label", "Month,Demand", (i) => ["Jan", "Feb", "Mar"][day(i)]],
    ["times of day as digits", "Date,Time,Demand", (i) => `${dateAfter(day(i))},${100 * ((i % 24) + 1)}`],
    ["days that close with 00:00", "Date,Time,Demand", (i) => `${dateAfter(day(i))},${two((i + 1) % 24)}:00`],
    ["parts of a day", "Date,Time,Demand", (i) => `${45_292 + day(i)},${((i % 24) / 24).toFixed(6)}`],
    ["dates and hours as digits", "when,Demand", (i) => `2024010${day(i) + 1}${two(i % 24)}`],
    ["stamps in the middle of hours", "time,Demand", (i) => `2020010${day(i) + 1}:${two(i % 24)}30`],
    ["seconds", "t (s),Demand", (i) => 3600 * i],
    [
      "months in words",
      "Zeit,Demand",
      (i) => `"Mon, May ${day(i) + 1}, 2023 ${i % 12 || 12}:00 ${i % 24 < 12 ? "AM" : "PM"}"`,
    ],
    ["Japanese dates", "日時,Demand", (i) => `2024年1月${day(i) + 1}日 ${i % 24}時`],
    [
      "a time of issue beside the hour",
      "Issued,Date,Hour,Demand",
      (i) => `2022-12-31 09:30,${dateAfter(day(i))},${i % 24}`,
    ],
  ])("reads %s", (_, header, row) => {
    expect(loadIn(rising(header, 72, row))).toMatchObject({ megawatts: hoursOf(72), messages: [] });
  });

  it("reads a column for each day, and files that were joined with their headers", () => {
    const byDay = range(24).map((hour) => `${hour + 1},${100 + 3 * hour},${172 + 3 * hour}`);
    expect(loadIn(table("Hour,2024-01-08,2024-01-09", byDay)).megawatts).toEqual(hoursOf(48));
    expect(loadIn("hour,load\n1,100\nhour,load\n2,103\nAverage,101.5").megawatts).toEqual([100, 103]);
  });

  it("reads headings from 1 AM to 12 AM as the ends of hours, with their unit", () => {
    const hours = range(1, 25).map((hour) => `${hour % 12 || 12} ${hour % 24 < 12 ? "AM" : "PM"} (MW)`);
    const rows = [`2024-01-09,${hoursOf(48).slice(24)}`, `2024-01-08,${hoursOf(24)}`];
    expect(loadIn(table(`Date,${hours}`, rows), { unit: undefined }).megawatts).toEqual(hoursOf(48));
  });

  it("finds short steps even in stamps that it cannot read whole", () => {
    const text = rising("t,load", 4, (i) => `Mon Jan 8 0${i >> 1}:${two(30 * (i % 2))}:00 2024`);
    expect(loadIn(text).megawatts).toEqual([101.5, 107.5]);
  });

  it("reads a typical year, whose months are from different years", () => {
    const row = (i) =>
      `${2001 + ((7 * Number(dateAfter(day(i)).slice(5, 7))) % 12)}${dateAfter(day(i)).slice(4).replaceAll("-", ",")},${i % 24}`;
    expect(loadIn(rising("Year,Month,Day,Hour,load", 8760, row))).toMatchObject({
      megawatts: hoursOf(8760),
      messages: [],
    });
  });

  it("tells headings of hours from the ids of buses by the time beside them", () => {
    const buses = range(1, 25).map((id) => ({ id: String(id), load: 1024 / 24 }));
    const read = (first: string) =>
      loadIn(table(`${first},${range(1, 25)}`, [`1,${hoursOf(24)}`, `2,${hoursOf(24)}`]), {}, buses);
    expect([read("Day").hours, read("Hour").hours, read("Hour").profile.byBus.size]).toEqual([48, 2, 24]);
  });

  it.each([
    ["3 hours", "time", (i) => `2024-01-0${1 + (i >> 3)} ${3 * (i % 8)}:00`],
    ["3 hours", "date,block", (i) => `2024-01-0${1 + (i >> 3)},${(i % 8) + 1}`],
    ["a day", "date", dateAfter],
    ["a day", "Day", (i) => i + 1],
    ["a day", "Year,Month,Day", (i) => `2024,1,${i + 1}`],
    ["a day", "Day", (i) => ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][i % 7]],
    ["a week", "date", (i) => dateAfter(7 * i)],
    ["a week", "Week", (i) => i + 1],
    ["a month", "period", (i) => `${2023 + Math.floor(i / 12)}-${two((i % 12) + 1)}`],
    ["a month", "Month", (i) => ["Jan", "Feb", "Mar", "Apr"][i % 4]],
    ["a year", "Year", (i) => 2000 + i],
    ["45 minutes", "minute", (i) => 45 * i],
  ])("refuses rows %s apart, under %s", (step, header, row) => {
    const { megawatts, messages } = loadIn(rising(`${header},load`, 24, row));
    expect([megawatts, messages]).toEqual([undefined, [expect.stringContaining(`are ${step} apart`)]]);
  });

  it("takes a missing hour for a change of the clocks only when they could change", () => {
    const without = (date: string, hour: number, zone = "") =>
      loadIn(
        table(
          "time,load",
          range(8).flatMap((h) => (h === hour ? [] : `${date} 0${h}:00${zone},1${h}`)),
        ),
      ).messages[0];
    expect(without("2024-03-10", 2)).toContain("daylight saving");
    for (const message of [
      without("2024-03-11", 2),
      without("2024-03-10", 5),
      without("2024-06-09", 2),
      without("2024-03-10", 2, "Z"),
    ]) {
      expect(message).toContain("gap");
    }
  });

  it("leaves out a part of an hour at either end, and says so", () => {
    const read = loadIn(
      rising("Interval start,load", 9, (i) => `2024-01-01 ${(i + 3) >> 2}:${two(((i + 3) % 4) * 15)}`) +
        "\n2024-01-01 3:00,1",
    );
    expect(read.megawatts).toEqual([107.5, 119.5]);
    expect(read.messages.join()).toMatch(/begins within an hour.*ends within an hour.*averaged/);
  });

  it("finds where calendar days start, in a table that begins in the evening", () => {
    const text = rising("Hour ending,load", 32, (i) => `${dateAfter(day(i + 19))} ${(i + 19) % 24}:00`);
    expect(loadIn(text).dayStarts).toEqual([0, 6, 30]);
    expect(loadIn(rising("hour,load", 32, (i) => i)).dayStarts).toBeUndefined();
  });

  it("doubts rows that it cannot place in time", () => {
    expect(loadIn(rising("when,load", 9, (i) => `2024W01D${i}`)).messages).toEqual([
      expect.stringContaining("no known spelling"),
    ]);
    expect(
      loadIn(
        table(
          "load",
          range(35_040).map(() => 9),
        ),
      ).messages,
    ).toEqual([expect.stringContaining("quarter-hours")]);
    expect(loadIn(rising("date,load", 96, (i) => dateAfter(Math.floor(i / 48)))).messages).toEqual([
      expect.stringContaining("nothing tells their times"),
    ]);
  });
});

describe("columns", () => {
  const ZONES = ["East", "West"].map((id) => ({ id, load: 100 }));

  it("never takes a load for a date or a count", () => {
    expect(loadIn("load\n45000\n45001\n45002\n45003").megawatts).toEqual([45_000, 45_001, 45_002, 45_003]);
    expect(loadIn("Demand\n1\n2\n3\n4").megawatts).toEqual([1, 2, 3, 4]);
    expect(loadIn("hour,Actual,Forecast\n1,1,7\n2,2,9\n3,3,5\n4,4,5").messages[0]).toContain('"Actual", "Forecast"');
  });

  it("takes a unit from anywhere in the heading, or from a column of units", () => {
    const read = (text: string) => loadIn(text, { unit: undefined }).megawatts;
    expect(
      ["PJME_MW\n512", "GW total\n0.512", "Load [kWh] metered\n512000", "% of peak\n50", "value,unit\n512000,kW"].map(
        read,
      ),
    ).toEqual(range(5).map(() => [512]));
    expect(loadIn("Load (MVA)\n512").messages[0]).toContain("does not fit");
  });

  it("reads a row for each hour and bus, and passes over their total", () => {
    const rows = "hour,zone,MW\n1,East,50\n1,West,25\n1,All,75\n2,East,100\n2,West,50\n2,All,150";
    expect(Object.fromEntries(loadIn(rows, {}, ZONES).profile.byBus)).toEqual({
      East: Float64Array.of(0.5, 1),
      West: Float64Array.of(0.25, 0.5),
    });
    expect(loadIn(rows.replace("150", "190"), {}, ZONES).messages[0]).toContain('Unknown bus "All"');
    expect(loadIn(`${rows}\n3,East,1`, {}, ZONES).messages[0]).toContain(
      '"West" does not have the same hours as "East"',
    );
    expect(loadIn("East,West,Total\n0.5,0.25,0.75", { unit: undefined }, ZONES).messages).toEqual([]);
  });

  it.each(["Demand\nn/a\n1\n2", "Demand\n5\noops\n1\n2", "time,Demand\n0:00,oops\n1:00,1\n2:00,2"])(
    "does not take a faulty row of %j for the header",
    (text) => expect(loadIn(text).messages).toEqual([expect.stringContaining("Expected a number")]),
  );

  it.each(["HE", "Min", "Madrid", "NO", "Feeder 11 kV"])("does not pass over a load under %s", (heading) => {
    expect(loadIn(`time,${heading},B\n0:00,510,1\n1:00,730,7\n2:00,620,4`).messages[0]).toContain(`"${heading}", "B"`);
  });

  it("reads 1.234 by the decimal mark that other cells prove", () => {
    const read = (other: string) => loadIn(`hour;load;x\n1;1.234;1\n2;2.500;${other}`).megawatts;
    expect(["7", "0,5", "1.234.567"].map(read)).toEqual([
      [1.234, 2.5],
      [1234, 2500],
      [1234, 2500],
    ]);
  });

  it.each(["(25)", "25-"])("reads %s as negative", (cell) => {
    expect(loadIn(`hour,load\n1,${cell}`).messages).toEqual([expect.stringContaining("this is -25")]);
  });

  it("remarks on another unit in a note above the header", () => {
    expect(loadIn("Demand in kW\nhour,load\n1,500").messages).toEqual([expect.stringContaining("speaks of kW")]);
    expect(loadIn("Demand in MWh\nhour,load\n1,500").messages).toEqual([]);
  });

  it("lists the choices for a column that is not there", () => {
    expect(loadIn("hour,A,B\n1,1,1", { column: "C" }).messages).toEqual([
      'This table has no column "C". Choose from "A", "B".',
    ]);
  });

  it("marks an hour far above the others", () => {
    const { diagnostics } = loadIn(rising("hour,load", 48, (i) => i).replace("\n7,121", "\n7,2410"));
    expect(diagnostics).toMatchObject([
      { severity: "warning", start: { line: 9 }, message: expect.stringContaining("10 times") },
    ]);
  });
});

describe("the tables of a study", () => {
  const study = (load: string, sun = "sun.csv") => `gridrel: 1
case:
  buses: [{ id: T, load: 100 }]
  generators: [{ id: S, bus: T, capacity: 200, profile: ${sun} }]
load: ${load}
analyses: { a: { type: adequacy } }`;
  const from = (header: string, first: string, zone = "") =>
    table(
      header,
      range(3).map((i) => `${first.replace(/\d\d$/, (hour) => two(+hour + i))}:00${zone},0.5`),
    );
  const said = async (load: string, sun: string) =>
    (await reportOf(study("{ profile: load.csv }"), { "load.csv": load, "sun.csv": sun })).diagnostics
      .map(({ severity, message }) => `${severity}: ${message}`)
      .join();

  it.each([
    [from("time,load", "2024-01-08T00", "-06:00"), from("time,S", "2024-01-08T06", "Z"), /^$/],
    [from("Hour ending,load", "2024-01-08 01"), from("time,S", "2024-01-08 00"), /^$/],
    [from("Hour ending,load", "2024-01-08 01"), from("time,S", "2024-01-08 01"), /^$/],
    [from("Hour ending,load", "2024-01-08 01"), from("Hour beginning,S", "2024-01-08 01"), /^error.*an hour apart/],
    [from("time,load", "2024-01-08 00"), from("time,S", "2024-01-08 01"), /^error.*an hour apart/],
    [
      from("time,load", "2024-01-08 00", " CST"),
      from("Time (UTC),S", "2024-01-08 00"),
      /^error.*6 hours apart.*time zone/,
    ],
    [from("time,load", "2024-01-08 00"), from("time,S", "2012-01-08 00"), /^warning.*row by row/],
  ])("must start together %#", async (load, sun, expected) => {
    expect(await said(load, sun)).toMatch(expected);
  });

  const FILES = {
    "a.study.yaml": study("{ profile: ‸all.csv, column: Actual }", "{ file: all.csv, column: PV }"),
    "all.csv": table(
      "Time,Forecast,Actual (GW),PV",
      stepsOf("2024-01-08", 1, "UTC", 30).map((s) => `${s.iso} ${s.clock}Z,1,${1 + s.hour / 100},0.25`),
    ),
  };
  const TOLD =
    'Column "Actual (GW)", read as GW. Steps of 30 minutes, averaged into hours. 24 hours from 2024-01-08 00:00 UTC, with a peak of 1,230 MW.';

  it("say how they were read, on hover and among the assumptions", async () => {
    const { file, position, workspace, studies } = fixture(FILES);
    expect(hover(file, position, workspace, studies).contents.value).toBe(`**all.csv**\n\n${TOLD}`);
    const report = await reportOf(FILES["a.study.yaml"].replace("‸", ""), { "all.csv": FILES["all.csv"] });
    const text = report.analyses[0].view.assumptions.map((told) => told.text).join(" ");
    expect(text).toContain(`all.csv: ${TOLD}`);
    expect(text).toContain('all.csv: Column "PV", read as factors.');
  });

  it("are read again only when they, or what they are read for, have changed", () => {
    const { file, workspace } = fixture(FILES);
    const after = (name: string, old: string, text: string) => {
      workspace.buffers.set(at(name), workspace.buffers.get(at(name)).replace(old, text));
      const loaded = workspace.study(file).value;
      return { series: loaded.study.load.profile.common, print: fingerprintOf(loaded).consequences };
    };
    const first = after("a.study.yaml", "", "");
    expect(after("a.study.yaml", "gridrel", "name: x\ngridrel").series).toBe(first.series);
    expect(after("all.csv", "1.23", "1.25").print).not.toBe(first.print);
    expect(after("a.study.yaml", "load: 100", "load: 1000").series[0]).toBe(1);
  });

  it("have an id renamed in each of its rows, and where it picks the column", () => {
    const files = {
      "a.study.yaml": study("{ profile: { file: all.csv, column: T } }")
        .replace("id: T", "id: ‸T")
        .replace(", profile: sun.csv", ""),
      "all.csv": "hour,area,load\n1,T,1\n1,U,1\n2,T,1\n2,U,1",
    };
    const { file, position, workspace } = fixture(files);
    const edited = Object.entries(rename(file, position, "V", workspace).changes).map(([uri, edits]) =>
      applyEdits(files[uri.split("/").at(-1)].replace("‸", ""), edits),
    );
    expect(edited).toEqual([expect.stringContaining("column: V"), files["all.csv"].replaceAll("T", "V")]);
  });
});
