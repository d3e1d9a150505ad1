// Made-up loads in the layouts that operators publish, on ordinary days and over both changes of the clocks.
import { group, range } from "d3-array";
import { describe, expect, it } from "vitest";
import { decode } from "../../server/src/formats/decode";
import { loadIn, stepsOf, two, wall } from "../support/tables";

const mw = ({ hour }) => 1000 + 10 * ((hour * 37) % 50);
const lines = (header: string, steps, row) => [header, ...steps.flatMap(row)].join("\n");
const DAYS = {
  "America/New_York": ["2024-01-31", "2024-03-09", "2024-11-02"],
  "Europe/Berlin": ["2023-12-31", "2024-03-30", "2024-10-26"],
  "Europe/London": ["2024-01-01", "2024-03-30", "2024-10-26"],
  "Asia/Tokyo": ["2024-02-28"],
};
const [AMERICA, EUROPE, BRITAIN, JAPAN] = Object.keys(DAYS);

/** The name, the zone, the minutes in a step, the study's `column`, and the table. */
const LAYOUTS: [string, string, number, string | undefined, (steps) => string][] = [
  [
    "PJM's metered load",
    AMERICA,
    60,
    "RTO",
    (steps) =>
      lines(
        "datetime_beginning_utc,datetime_beginning_ept,nerc_region,mkt_region,zone,load_area,mw,is_verified",
        steps,
        (s) =>
          [
            ["RFC,MIDATL,AE,AECO", 7],
            ["RFC,MIDATL,AE,VMEU", 9],
            ["RTO,RTO,RTO,RTO", mw(s)],
          ].map(
            ([area, load]) =>
              `${s.utc.m}/${s.utc.d}/${s.utc.y} ${s.utc.twelve},${s.m}/${s.d}/${s.y} ${s.twelve},${area},${load},${s.hour < 9 ? "True" : "False"}`,
          ),
      ),
  ],
  [
    "ERCOT's native load",
    AMERICA,
    60,
    "ERCOT",
    (steps) =>
      lines(
        "Hour Ending,COAST,EAST,ERCOT",
        steps,
        (s) =>
          `${s.us} ${two(s.h + 1)}:00${s.isRepeat ? " DST" : ""},400.5,${mw(s) - 400.5},"${mw(s).toLocaleString("en")}.00"`,
      ),
  ],
  [
    "ERCOT's weather zones",
    AMERICA,
    60,
    "total",
    (steps) =>
      lines(
        "OperDay,HourEnding,COAST,TOTAL,DSTFlag",
        steps,
        (s) => `${s.us},${two(s.h + 1)}:00,4,${mw(s)},${s.isRepeat ? "Y" : "N"}`,
      ),
  ],
  [
    "ERCOT's intervals",
    AMERICA,
    15,
    undefined,
    (steps) =>
      lines(
        "DeliveryDate,DeliveryHour,DeliveryInterval,Demand,Repeated Hour Flag",
        steps,
        (s) => `${s.us},${s.h + 1},${s.min / 15 + 1},${mw(s)},${s.isRepeat ? "Y" : "N"}`,
      ),
  ],
  [
    "CAISO's OASIS, unsorted",
    AMERICA,
    60,
    "CA ISO-TAC",
    (steps) =>
      lines(
        "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,LOAD_TYPE,OPR_DT,OPR_HR,OPR_INTERVAL,MARKET_RUN_ID,TAC_AREA_NAME,POS,MW,GROUP",
        steps.toSorted((a, b) => mw(a) - mw(b)),
        (s) =>
          [
            ["AZPS", 5, 1],
            ["CA ISO-TAC", mw(s), 2],
          ].map(
            ([area, load, n]) =>
              `${s.utc.iso}T${s.utc.clock}:00-00:00,${new Date(s.time + 3.6e6).toISOString().slice(0, 19)}-00:00,0,${s.iso},${s.isRepeat ? 25 : s.h + 1},0,ACTUAL,${area},3.8,${load},${n}`,
          ),
      ),
  ],
  [
    "CAISO's yearly sheet",
    AMERICA,
    60,
    "CAISO Total",
    (steps) => lines("Date,HR,PGE,CAISO Total", steps, (s) => `${s.iso} 00:00:00,${s.period},3,${mw(s)}`),
  ],
  [
    "EIA's balance",
    AMERICA,
    60,
    "PJM Demand (MW)",
    (steps) =>
      [
        '"Balancing Authority","Data Date","Hour Number","Local Time at End of Hour","UTC Time at End of Hour","Demand Forecast (MW)","Demand (MW)"',
        ...["AECI", "PJM"].flatMap((name) =>
          steps.map(
            (s) =>
              `${name},${s.us},${s.period},${s.end.us} ${s.end.twelve},${new Date(s.time + 3.6e6).toLocaleString("en-US", { timeZone: "UTC" }).replace(",", "")},"2,000","${name === "PJM" ? mw(s).toLocaleString("en") : "12,345,678"}"`,
          ),
        ),
      ].join("\n"),
  ],
  [
    "EIA's API, newest first",
    AMERICA,
    60,
    "PJM D",
    (steps) =>
      lines("period,respondent,type,value,value-units", steps.toReversed(), (s) =>
        [
          ["PJM,D", mw(s)],
          ["PJM,DF", 1],
          ["NYIS,D", 2],
          ["NYIS,DF", 3],
        ].map(([name, load]) => `${s.iso}T${two(s.h)}${s.offset.slice(0, 3)},${name},${load},megawatthours`),
      ),
  ],
  [
    "EIA's grid monitor",
    AMERICA,
    60,
    undefined,
    (steps) =>
      lines("Region Code,Timestamp (Hour Ending),Demand (MWh)", steps, (s) => {
        const zone = s.end.offset === "-05:00" ? "EST" : "EDT";
        return `NY,${s.end.m}/${s.end.d}/${s.end.y} ${s.end.h % 12 || 12} ${s.end.h < 12 ? "a" : "p"}.m. ${zone},${mw(s)}`;
      }),
  ],
  [
    "NYISO's zones",
    AMERICA,
    5,
    "N.Y.C.",
    (steps) =>
      lines('"Time Stamp","Time Zone","Name","PTID","Integrated Load"', steps, (s) =>
        [
          ['"CAPITL",61757', 4],
          ['"N.Y.C.",61761', mw(s)],
        ].map(([name, load]) => `"${s.us} ${s.clock}:00","${s.offset === "-05:00" ? "EST" : "EDT"}",${name},${load}`),
      ),
  ],
  [
    "ISO New England's report",
    AMERICA,
    60,
    "Total Load",
    (steps) =>
      lines(
        '"C","Hourly System Load Report"\n"C","Report for: 01/01/2024 - 01/02/2024"\n"H","Date","Hour Ending","Total Load"\n"H","Date","HE","MWh"',
        steps,
        (s) => `"D","${s.us}","${two(s.h + 1)}${s.isRepeat ? "X" : ""}",${mw(s)}`,
      ) + '\n"T","72 lines"',
  ],
  [
    "FERC's form 714",
    AMERICA,
    60,
    "102",
    (steps) =>
      lines(
        `respondent_id,plan_date,timezone,${range(1, 26).map((h) => `hour${two(h)}`)}`,
        [...group(steps, (s) => s.us)],
        ([date, day]) =>
          [101, 102].map(
            (id) =>
              `${id},${date} 0:00:00,EPT,${range(25).map((h) => (day[h] ? (id === 102 ? mw(day[h]) : 7) : h < 24 ? "" : 0))}`,
          ),
      ),
  ],
  [
    "AESO's hours",
    AMERICA,
    60,
    "AIL Demand",
    (steps) =>
      lines(
        "Pool Price\n\nDate (HE),Price ($),AIL Demand (MW)",
        steps,
        (s) => `"${s.us} ${two(s.h + 1)}${s.isRepeat ? "*" : ""}","31.20","${mw(s)}.0"`,
      ),
  ],
  [
    "IESO's report",
    JAPAN,
    60,
    "Ontario Demand",
    (steps) =>
      lines(
        "\\\\Hourly Demand Report,,,\n\\\\Created at 2025-01-31 07:30:13,,,\nDate,Hour,Market Demand,Ontario Demand",
        steps,
        (s) => `${s.iso},${s.period},9,${mw(s)}`,
      ),
  ],
  [
    "ENTSO-E's older export",
    EUROPE,
    15,
    "Actual Total Load [MW] - BZN|DE-LU",
    (steps) =>
      lines(
        '"Time (CET/CEST)","Day-ahead Total Load Forecast [MW] - BZN|DE-LU","Actual Total Load [MW] - BZN|DE-LU"',
        steps,
        (s) => [
          `"${s.dotted} ${s.clock} - ${s.end.dotted} ${s.end.clock}","900","${mw(s)}"`,
          ...(s.end.h - s.h === 2
            ? ["00", "15", "30", "45"].map((minute) => `"${s.dotted} 02:${minute} - ${s.dotted} 03:00","",""`)
            : []),
        ],
      ),
  ],
  [
    "ENTSO-E's newer export",
    EUROPE,
    15,
    "Actual Total Load",
    (steps) =>
      lines('"MTU (CET/CEST)","Area","Actual Total Load (MW)","Day-ahead Total Load Forecast (MW)"', steps, (s) => {
        const [from, to] = [s, s.end].map(
          (at) =>
            `${at.dotted.replaceAll(".", "/")} ${at.clock}:00${at.d === 27 && at.h === 2 ? (at.offset === "+01:00" ? " (CET)" : " (CEST)") : ""}`,
        );
        return `"${from} - ${to}","BZN|NL","${mw(s)}.00","900.00"`;
      }),
  ],
  [
    "SMARD's energy",
    EUROPE,
    15,
    undefined,
    (steps) =>
      lines(
        "Datum von;Datum bis;Netzlast [MWh] Originalauflösungen",
        steps,
        (s) => `${s.dotted} ${s.clock};${s.end.dotted} ${s.end.clock};${(mw(s) / 4).toFixed(2).replace(".", ",")}`,
      ),
  ],
  [
    "Elia's open data",
    EUROPE,
    15,
    undefined,
    (steps) =>
      lines(
        "Datetime;Resolution code;Total Load",
        steps.toReversed(),
        (s) => `${s.iso}T${s.clock}:00${s.offset};PT15M;${mw(s)}.0`,
      ),
  ],
  [
    "Nord Pool's hours",
    EUROPE,
    60,
    undefined,
    (steps) =>
      lines(
        "Consumption in MWh/h\n;Hours;NO",
        steps,
        (s) => `${s.dotted.replaceAll(".", "-")};${two(s.h)}\u00a0-\u00a0${two((s.h + 1) % 24)};${mw(s)}`,
      ),
  ],
  [
    "NESO's demand",
    BRITAIN,
    30,
    "ND",
    (steps) =>
      lines(
        "SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND,TSD,IFA_FLOW",
        steps,
        (s) => `${s.named.toUpperCase().replace("-20", "-")},${s.period},${mw(s)},9,-3`,
      ),
  ],
  [
    "AEMO's price and demand",
    JAPAN,
    5,
    undefined,
    (steps) =>
      lines(
        "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE",
        steps,
        (s) => `NSW1,${s.end.iso.replaceAll("-", "/")} ${s.end.clock}:00,${mw(s)},57.98,TRADE`,
      ),
  ],
  [
    "TEPCO's demand",
    JAPAN,
    60,
    undefined,
    (steps) =>
      lines(
        "2024/3/2 5:40 UPDATE\n\nDATE,TIME,実績(万kW),使用率(%)",
        steps,
        (s) => `${s.y}/${s.m}/${s.d},${s.h}:00,${mw(s) / 10},80`,
      ),
  ],
  [
    "KPX's days",
    JAPAN,
    60,
    undefined,
    (steps) =>
      lines(
        `날짜,${range(1, 25).map((h) => `${h}시`)}`,
        [...group(steps, (s) => s.iso)],
        ([date, day]) => `${date},${day.map(mw)}`,
      ),
  ],
];

describe.each(LAYOUTS)("%s", (_, zone, minutes, column, write) => {
  it.each(DAYS[zone])("from %s", (date) => {
    const steps = stepsOf(date, 3, zone, minutes);
    const hours = steps.filter(({ min }) => min === 0);
    const { megawatts, dayStarts, messages } = loadIn(write(steps), { column });
    expect(messages.filter((message) => !/minutes apart\. The|daylight saving/.test(message))).toEqual([]);
    expect(megawatts).toEqual(hours.map(mw));
    expect(dayStarts).toEqual(hours.filter(({ h }) => h === 0).map(({ hour }) => hour));
  });
});

it("reads a heading in Shift JIS, whose unit is ten megawatts", () => {
  const bytes = Buffer.from("DATE,TIME,\x8e\xc0\x90\xd1(\x96\x9ckW)\r\n2024/1/1,0:00,2800\r\n", "latin1");
  expect(decode(bytes).doubtAt).toBeUndefined();
  expect(loadIn(decode(bytes).text)).toMatchObject({ megawatts: [28_000], columns: ["実績(万kW)"], units: ["万kW"] });
});

it("follows a step that shortens within the table, as AEMO's did", () => {
  const steps = [...stepsOf("2021-09-30", 1, "UTC", 30), ...stepsOf("2021-10-01", 1, "UTC", 5)];
  const read = loadIn(lines("SETTLEMENTDATE,TOTALDEMAND", steps, (s) => `${s.end.iso} ${s.end.clock},${mw(s)}`));
  expect(read).toMatchObject({ steps: [30, 5], megawatts: steps.filter(({ min }) => !min).map(mw) });
});

describe("rows that are not all alike", () => {
  const hourly = range(48).map((hour) => mw({ hour }));
  const withExtras = (heading: string) =>
    lines(`Time Stamp,Time Zone,${heading}`, stepsOf("2024-01-08", 2, AMERICA, 5), (s) => [
      `${s.us} ${s.clock}:00,EST,${mw(s)}`,
      ...(s.clock === "10:00"
        ? ["10:00:17", "10:02:13", "10:03:00", "10:04:51"].map((at) => `${s.us} ${at},EST,9`)
        : []),
    ]);
  const halfHours = (heading: string, cell) =>
    lines(
      `Date;Heure;${heading};Prévision (MW)`,
      stepsOf("2024-01-08", 2, EUROPE, 15),
      (s) => `${s.iso};${s.clock};${cell(s)};7`,
    );

  it("leave out NYISO's readings between steps, unless they are energy", () => {
    const { megawatts, messages } = loadIn(withExtras("Load"));
    expect(megawatts).toEqual(hourly);
    expect(messages).toContainEqual(expect.stringContaining("left out: there are 8"));
    expect(loadIn(withExtras("Load (MWh)")).messages).toContainEqual(expect.stringContaining("This energy lies"));
  });

  it.each([
    ["Consommation (MW)", 0, 1],
    ["Consommation (MW)", 15, 1],
    ["Consommation (MWh)", 0, 0.5],
  ])("read RTE's half-hours of %s, from minute %s", (column, minute, share) => {
    const text = halfHours(column, (s) => (s.min % 30 === minute ? share * mw(s) : ""));
    expect(loadIn(text, { column })).toMatchObject({ megawatts: hourly, steps: [30] });
  });

  it("take their days from a column of dates, where the instants are at another offset", () => {
    const text = lines("Date,Time,Load", stepsOf("2024-01-08", 2, EUROPE), (s) => {
      const { iso, clock, offset } = wall(s.time, AMERICA);
      return `${s.iso},${iso}T${clock}${offset},${mw(s)}`;
    });
    expect(loadIn(text)).toMatchObject({ megawatts: hourly, dayStarts: [0, 24] });
  });

  it("keep any other empty cell an error", () => {
    const column = "Consommation (MW)";
    const text = halfHours(column, (s) => (s.min % 30 || s.hour === 30 ? "" : mw(s)));
    expect(loadIn(text, { column }).messages).toContainEqual(expect.stringContaining("Fill in the gap"));
  });
});

describe("tables of the current day", () => {
  const day = (minutes: number) => stepsOf("2024-01-08", 1, EUROPE, minutes);
  const hourly = day(60).map(mw);
  const timed = (minutes: number, header: string, cells) =>
    lines(`Date,Time,${header}`, day(minutes), (s) => `${s.iso},${s.clock},${cells(s)}`);

  it.each(["", "-", "N/A"])("leave out the hours to come, which hold %j", (mark) => {
    const text = timed(60, "Forecast,Actual", (s) => `900,${s.hour < 10 ? mw(s) : mark}`);
    expect(loadIn(text, { column: "Actual" })).toMatchObject({
      megawatts: hourly.slice(0, 10),
      dayStarts: [0],
      diagnostics: [{ severity: "warning", start: { line: 12 }, message: expect.stringContaining("there are 14") }],
    });
    expect(loadIn(text, { column: "Forecast" })).toMatchObject({ hours: 24, messages: [] });
  });

  it.each([
    ["quarter-hours", (s) => s.period <= 42],
    ["half-hours among quarter-hours", (s) => s.period <= 40 && s.min % 30 === 0],
  ])("keep the whole hours of %s", (_, isThere) => {
    const text = timed(15, "Load", (s) => (isThere(s) ? mw(s) : ""));
    expect(loadIn(text).megawatts).toEqual(hourly.slice(0, 10));
  });

  it.each([
    ["A", ",5"],
    ["B", "5,"],
  ])("refuse the column of bus %s where it alone ends early", (id, last) => {
    const buses = ["A", "B"].map((id) => ({ id, load: 10 }));
    const text = timed(60, "A,B", (s) => (s.hour < 22 ? "5,5" : last));
    expect(loadIn(text, {}, buses).diagnostics).toMatchObject([
      { severity: "error", start: { line: 24 }, message: expect.stringContaining(`"${id}" has no value`) },
    ]);
  });

  it.each([0, 20])("doubt a load of %s MW in the hours to come", (filler) => {
    expect(loadIn(timed(60, "Load", (s) => (s.hour < 10 ? mw(s) : filler))).diagnostics).toMatchObject([
      { start: { line: 12 }, message: expect.stringMatching(/next to no load.*there are 14/) },
    ]);
  });

  it("are chosen by a heading, where a file has several", () => {
    const text = [
      "2024/1/8 23:20 UPDATE\nPeak supply,When\n4849,17:00-18:00",
      timed(60, "Hourly,Forecast", (s) => `${mw(s)},0`),
      "Next peak,When\n4040,17:00-18:00",
      timed(5, "Five-minute", (s) => 2 * mw(s)),
    ].join("\n\n");
    expect(loadIn(text, { column: "Hourly" })).toMatchObject({
      megawatts: hourly,
      diagnostics: [{ start: { line: 5 }, message: expect.stringContaining("several tables") }],
    });
    expect(loadIn(text, { column: "Five-minute" }).megawatts).toEqual(hourly.map((load) => 2 * load));
    expect(loadIn(text).messages).toEqual([expect.stringMatching(/"column".*"Hourly", "Forecast", "Five-minute"/)]);
  });

  it("may close with the next day's 00:00, without a value, as CAISO's do", () => {
    const text = `${lines("Time,Forecast,Demand", day(5), (s) => `${s.clock},900,${mw(s)}`)}\n00:00,900,`;
    expect(loadIn(text, { column: "Demand" }).megawatts).toEqual(hourly);
  });

  it.each(["01/08/2024", "Demand 01/08/2024"])("may have their times across, after %s", (corner) => {
    const rows = [
      [corner, ...day(5).map((s) => s.clock)],
      ["Forecast", ...day(5).fill(900)],
      ["Demand", ...day(5).map(mw)],
    ];
    expect(loadIn(rows.join("\n"), { column: "Demand" }).megawatts).toEqual(hourly);
  });

  it("may end with a count of their lines, as AEMO's do", () => {
    const rows = lines(
      "I,DEMAND,ACTUAL,INTERVAL_DATETIME,MW",
      day(60),
      (s) => `D,DEMAND,ACTUAL,${s.iso} ${s.clock},${mw(s)}`,
    );
    expect(loadIn(`${rows}\nC,"END OF REPORT",26`)).toMatchObject({ megawatts: hourly, messages: [] });
  });

  it("are not cut short at a note among their rows", () => {
    const text = timed(60, "Load", mw).replace("\n2024-01-08,12:00", "\n\nAfternoon,provisional$&");
    expect(loadIn(text).megawatts).toBeUndefined();
  });

  it.each([
    ["Day-ahead Total Load Forecast [MW] - BZN|CH,Actual Total Load [MW] - BZN|CH", "Actual Total Load [MW] - BZN|CH"],
    ["COAST,TOTAL", "TOTAL"],
  ])("offer the likeliest of %s, and name each in full", (header, example) => {
    const [message] = loadIn(timed(60, header, (s) => `${mw(s)},${mw(s)}`)).messages;
    expect(message).toContain(`"${header.replace(",", '", "')}". Choose one, as in column: "${example}"`);
  });

  it("need a header above stamps in digits", () => {
    expect(loadIn("20240108000000AD,1293,0\n20240108010000AD,1266,0").messages[0]).toContain("needs a header");
  });

  it.each(["Z", "+05:30"])("keep their hours whole in a zone half an hour from their own: %s", (zone) => {
    const stamp = (s) => new Date(s.time + 30 * 60_000).toISOString().slice(0, 16) + zone;
    expect(loadIn(lines("Time,Load", day(15), (s) => `${stamp(s)},${mw(s)}`))).toMatchObject({
      megawatts: hourly,
      messages: [expect.stringContaining("averaged")],
    });
  });
});
