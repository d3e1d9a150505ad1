// One series, written in many layouts, gives the same hours from each, or an error that names what was done to it.
import { group, range, shuffler } from "d3-array";
import { randomLcg } from "d3-random";
import fc from "fast-check";
import { expect, it } from "vitest";
import { HOUR, loadIn, stepsOf, two } from "../support/tables";

const RUNS = { seed: 17, numRuns: Number(process.env.FUZZ_RUNS ?? 250) };

const DATES = {
  iso: (s) => [s.iso],
  us: (s) => [s.us],
  dotted: (s) => [s.dotted],
  british: (s) => [`${s.d}/${s.m}/${two(s.y % 100)}`],
  named: (s) => [s.named],
  digits: (s) => [s.iso.replaceAll("-", "")],
  spread: (s) => [s.y, s.m, s.d],
  spreadBack: (s) => [s.d, s.m, s.y],
};
/** The headings and the cells. `date` is a step's date in one cell or in three. */
const TIMES = {
  joined: [["Time"], (s, date) => [`${date(s).join("-")} ${s.clock}`]],
  twelve: [["Time"], (s, date) => [`${date(s).join("-")} ${s.twelve}`]],
  range: [["Time"], (s, date) => [`${date(s).join("-")} ${s.clock} - ${date(s.end).join("-")} ${s.end.clock}`]],
  ending: [["Interval ending"], (s, date) => [`${date(s.end).join("-")} ${s.end.clock}`]],
  offset: [["Time"], (s) => [`${s.iso}T${s.clock}${s.offset}`]],
  unix: [["Time"], (s) => [s.time / 1000]],
  serial: [["Time"], (s) => [s.serial.toFixed(6)]],
  clock: [["Date", "Time"], (s, date) => [...date(s), s.clock]],
  clockRange: [["Date", "Time"], (s, date) => [...date(s), `${s.clock}-${s.end.clock}`]],
  period: [["Date", "Period"], (s, date) => [...date(s), s.period]],
  minute: [["Date", "Hour", "Minute"], (s, date) => [...date(s), s.h, s.min]],
  across: [["Date"], (s, date) => date(s)],
};

const layouts = fc.record({
  seed: fc.nat(),
  first: fc.oneof(
    fc.constantFrom("2024-03-09", "2024-03-30", "2024-10-26", "2024-11-02", "2024-02-28", "2023-12-31"),
    fc.nat(20).map((turn) => new Date(Date.UTC(2021, 0, 1) + 24 * HOUR * 67 * turn).toISOString().slice(0, 10)),
  ),
  zone: fc.constantFrom("UTC", "America/Chicago", "Europe/Paris"),
  minutes: fc.constantFrom(60, 60, 30, 15),
  date: fc.constantFrom(...Object.keys(DATES)),
  time: fc.constantFrom(...Object.keys(TIMES)),
  isForeign: fc.boolean(),
  order: fc.constantFrom("oldest", "newest", "any"),
  others: fc.constantFrom("none", "forecast", "areas", "index"),
  unit: fc.constantFrom("MW", "kW", "MWh"),
  separator: fc.constantFrom(",", ";", "\t"),
  hasNotes: fc.boolean(),
});

function write(layout, damage = (rows) => rows) {
  const { seed, first, zone, minutes, isForeign, order, others, separator, hasNotes } = layout;
  const random = randomLcg(seed / 2 ** 31);
  const steps = stepsOf(first, 4, zone, minutes);
  const hours = range(steps.at(-1).hour + 1).map(() => 1000 + 4 * Math.floor(100 * random()));
  const isAcross = layout.time === "across";
  const unit = isAcross ? "MW" : layout.unit;
  // Within an hour the values differ, and their mean is the hour's.
  const valueOf = ({ hour, min }) =>
    (hours[hour] + (min - (60 - minutes) / 2) * 2) * { MW: 1, kW: 1000, MWh: minutes / 60 }[unit];
  const cell = (number: number) => (separator === ";" ? String(number).replace(".", ",") : number);

  const [titles, timeOf] = TIMES[layout.time];
  const parts = { spread: ["Year", "Month", "Day"], spreadBack: ["Day", "Month", "Year"] }[layout.date];
  const english = titles.flatMap((title) => (title === "Date" ? (parts ?? title) : title));
  // Only headings can tell minutes from periods, or an end from a start.
  const timeTitles = english.map((title, i) =>
    isForeign && !/Minute|ending/.test(title) ? `Spalte ${"ABCDE"[i]}` : title,
  );
  const periods = (25 * 60) / minutes;
  const header = [
    ...timeTitles,
    ...({ areas: ["Area"], forecast: isAcross ? [] : ["Forecast"] }[others] ?? []),
    ...(isAcross ? range(1, periods + 1) : [`Actual (${unit})`]),
  ];
  const records = isAcross ? [...group(steps, ({ iso }) => iso).values()] : steps.map((step) => [step]);
  let rows = damage(records).flatMap((record) => {
    const [time, values] = [timeOf(record[0], DATES[layout.date]), record.map((step) => cell(valueOf(step)))];
    if (others === "areas")
      return [
        [...time, "North", ...values.map(() => 77)],
        [...time, "South", ...values],
      ];
    return [[...time, ...(others === "forecast" && !isAcross ? [1111] : []), ...values]];
  });
  // Nothing but their order tells the two passes through a repeated hour apart.
  const isWhole = !steps.some(({ isRepeat }) => isRepeat) || ["offset", "unix", "across"].includes(layout.time);
  const isKnown = !isForeign || !/unix|serial/.test(layout.time);
  if (order === "any" && isWhole && isKnown) shuffler(random)(rows);
  else if (order !== "oldest") rows.reverse();
  rows = [header, ...rows].map((cells, i) => (others === "index" ? [i ? i - 1 : "", ...cells] : cells));
  const table = rows.map((cells) => cells.join(separator)).join("\n");
  const column = { areas: "South", forecast: isAcross ? undefined : "Actual" }[others];
  return { hours, column, text: hasNotes ? `System demand\n\n${table}\n\nSource: the operator` : table };
}

it("reads the same hours from every layout", () => {
  const holds = (layout) => {
    const { hours, column, text } = write(layout);
    const { megawatts, messages } = loadIn(text, { column });
    expect(megawatts ?? messages, text.slice(0, 300)).toEqual(hours);
  };
  fc.assert(fc.property(layouts, holds), RUNS);
});

it("names the cause when a row is missing or given twice, or when there is a choice", () => {
  const holds = (layout, place: number, isMissing: boolean) => {
    // At night the clocks may change, and 29 February may be left out.
    const damage = (records) => {
      const inner = range(1, records.length - 1).filter((i) => records[i].some(({ h, d }) => h % 20 > 4 && d !== 29));
      const at = inner[place % inner.length];
      return records.toSpliced(at, 1, ...(isMissing ? [] : [records[at], records[at]]));
    };
    const { column, text } = write(layout, damage);
    const errors = loadIn(text, { column }).diagnostics.filter(({ severity }) => severity === "error");
    expect(errors.map(({ message }) => message).join(), text.slice(0, 300)).toMatch(
      isMissing ? /gap/ : /each time once/,
    );
    if (column)
      expect(loadIn(write(layout).text).messages.join()).toMatch(new RegExp(`Any of these.*${column}.*column:`));
  };
  fc.assert(fc.property(layouts, fc.nat(), fc.boolean(), holds), RUNS);
});
