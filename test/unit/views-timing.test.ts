import { range } from "d3-array";
import { describe, expect, it } from "vitest";
import { calendarOf } from "../../server/src/analyses/views/calendar";
import { formatFinding } from "../../server/src/views/sentences";
import { tableOf } from "../../server/src/views/tables";
import { reportOf } from "../support/study";

const minuteOf = (stamp: string) => Date.parse(`${stamp}Z`) / 60_000;

/** A load of 100 MW needs both units, and one of 50 MW only the one that never fails. */
async function timing(hours: number, isHigh: (time: Date) => boolean, from?: string) {
  const rows = range(hours).map((hour) => {
    const time = new Date(60_000 * (minuteOf(from ?? "2001-01-01T00:00") + 60 * hour));
    return `${from ? time.toISOString().slice(0, 16) : hour + 1},${isHigh(time) ? 1 : 0.5}`;
  });
  const generators = [
    { id: "A", bus: "town", capacity: 60 },
    { id: "B", bus: "town", capacity: 60, forcedOutageRate: 0.1 },
  ];
  const { analyses } = await reportOf(
    {
      case: { buses: [{ id: "town", load: 100 }], generators },
      load: { profile: "load.csv" },
      analyses: { a: { type: "adequacy" } },
    },
    { "load.csv": [from ? "time,load" : "hour,load", ...rows].join("\n") },
  );
  const { sections, assumptions } = analyses[0].view;
  const map = tableOf(sections.find(({ kind }) => kind === "heat-map") as never);
  const risky = map.rows.filter(([, , lolp]) => lolp).map(([row, hour, lolp]) => [row, hour, +(+lolp).toFixed(9)]);
  return { map, risky, finding: formatFinding(analyses[0]), assumed: JSON.stringify(assumptions) };
}

describe("the risk in time", () => {
  const julyEvening = (time: Date) => time.getUTCMonth() === 6 && [18, 19].includes(time.getUTCHours());

  it.each([
    ["the load's calendar", "2023-10-01T00:00", 8784],
    ["a year without dates, from 1 January", undefined, 8760],
  ])("follows %s", async (_, from, hours) => {
    const { map, risky, finding, assumed } = await timing(hours, julyEvening, from);
    expect(map.rows).toHaveLength(12 * 24);
    expect(map.rows[0][0]).toBe(from ? "October" : "January");
    expect(risky).toEqual([
      ["July", "18:00", 0.1],
      ["July", "19:00", 0.1],
    ]);
    expect(finding).toContain("greatest in July (100 %), and from 18:00 to 20:00 (100 %).");
    expect(assumed.includes("1 January")).toBe(!from);
  });

  it("has a row for each day of a short period, and no cell before its first hour", async () => {
    const isHigh = (time: Date) => time.getUTCDate() === 29 && time.getUTCHours() === 23;
    const { map, risky, finding } = await timing(72, isHigh, "2024-02-28T06:00");
    expect(map.rows).toHaveLength(72);
    expect([map.rows[0], map.rows[71]].map((row) => row.slice(0, 2).join(" "))).toEqual([
      "28 Feb 06:00",
      "2 Mar 05:00",
    ]);
    expect(risky).toEqual([["29 Feb", "23:00", 0.1]]);
    expect(finding).toContain("greatest on 29 Feb (100 %), and from 23:00 to 24:00 (100 %).");
  });

  it("counts weeks in a season without dates, and finds hours that span midnight", async () => {
    const { map, finding } = await timing(24 * 70, (time) => [23, 0].includes(time.getUTCHours()));
    expect(map.title).toBe("Risk by week and hour");
    expect(finding).toContain("the risk is greatest from 23:00 to 01:00 (100 %).");
  });

  it("names no time when the risk is even", async () => {
    expect((await timing(48, () => true)).finding).not.toContain("greatest");
  });
});

describe("a calendar", () => {
  it("keeps the evening's hours on the days when clocks change", () => {
    const [, short, long] = calendarOf({ dayStarts: [0, 24, 47, 72] }, 96);
    expect(short.clock).toEqual([0, 1, ...range(3, 24)]);
    expect(long.clock).toEqual([0, 1, ...range(1, 24)]);
  });

  it("takes local dates from stamps in UTC", () => {
    const days = calendarOf({ start: minuteOf("2023-12-31T14:00"), dayStarts: [0, 24] }, 72);
    expect(days.map(({ name }) => name)).toEqual(["1 Jan", "2 Jan", "3 Jan"]);
  });
});
