// When the risk falls: by month, week or day, and by the time of day.
import { greatest, groups, mean, range, sum } from "d3-array";
import { say, wholePercent } from "../../model/sentence";
import type { LoadModel } from "../../model/study";
import type { HeatMap, Sentence, View } from "../../model/view";
import { calendarOf, formatClock, isTakenFromJanuary, type Day } from "./calendar";
import { leaders } from "./finding";

/** A period of up to this many days has a row for each. */
const MOST_DAYS = 45;
/** A row is named when its LOLP is this many times the period's. */
const STANDS_OUT = 1.25;
/** The finding gives the fewest hours of the day, up to the most, that hold this share of LOLE. */
const WINDOW = { share: 2 / 3, most: 12 };
const HOURS = range(24);

interface Row {
  name: string;
  /** By the time of day, the LOLP of each hour that falls in it. */
  cells: number[][];
}

type Span = "Day" | "Week" | "Month";

function rowsOf(hourly: number[], days: Day[], span: Span): Row[] {
  const nameOf = ({ name, month = "" }: Day, day: number): string =>
    ({ Day: name, Week: `Week ${Math.floor(day / 7) + 1}`, Month: month })[span];
  return groups(days, nameOf).map(([name, within]) => {
    const cells = HOURS.map((): number[] => []);
    for (const { start, clock } of within) clock.forEach((time, i) => cells[time].push(hourly[start + i]));
    return { name, cells };
  });
}

function heatMapOf(rows: Row[], span: Span): HeatMap {
  return {
    kind: "heat-map",
    title: `Risk by ${span.toLowerCase()} and hour`,
    x: {
      label: "Hour beginning",
      names: Object.fromEntries(HOURS.map((time) => [time + 1, formatClock(time)])),
      ticks: range(0, 24, 3).map((time) => [time + 1, formatClock(time)]),
    },
    y: { label: span, names: Object.fromEntries(rows.map(({ name }, row) => [row + 1, name])) },
    colour: { label: "Mean LOLP" },
    cells: rows.map(({ cells }) => cells.map((risks) => mean(risks) ?? null)),
  };
}

function timeOfDay(rows: Row[], total: number): Sentence | undefined {
  const shares = HOURS.map((time) => sum(rows, ({ cells }) => sum(cells[time])) / total);
  const covered = HOURS.filter((time) => rows.some(({ cells }) => cells[time].length)).length;
  for (let length = 1; length <= Math.min(WINDOW.most, covered / 2); length++) {
    const shareFrom = (from: number): number => sum(range(length), (i) => shares[(from + i) % 24]);
    const from = greatest(HOURS, shareFrom) ?? 0;
    if (shareFrom(from) < WINDOW.share) continue;
    const to = ((from + length - 1) % 24) + 1;
    return say`from ${formatClock(from)} to ${formatClock(to)} (${wholePercent(Math.min(shareFrom(from), 1))})`;
  }
  return undefined;
}

function when(hourly: number[], rows: Row[], span: Span): Sentence[] {
  const total = sum(hourly);
  const high = rows.filter(({ cells }) => (mean(cells.flat()) ?? 0) > (STANDS_OUT * total) / hourly.length);
  const names = leaders(
    high.map(({ name, cells }) => ({
      name: name.replace(/^(Day|Week) /, (word) => word.toLowerCase()),
      share: sum(cells.flat()) / total,
    })),
  );
  const [season, time] = [names && say`${span === "Day" ? "on" : "in"} ${names}`, timeOfDay(rows, total)];
  const both = season && time ? say`${season}, and ${time}` : (season ?? time);
  return both ? [say`By share of LOLE, the risk is greatest ${both}.`] : [];
}

/** `hourly` is the system's LOLP in each hour. */
export function timingOf(hourly: number[] | undefined, load: LoadModel): Omit<View, "headline"> {
  if (!hourly?.some((lolp) => lolp > 0)) return { finding: [], assumptions: [], sections: [] };
  const days = calendarOf(load, hourly.length);
  const span = days.length <= MOST_DAYS ? "Day" : days[0].month ? "Month" : "Week";
  const rows = rowsOf(hourly, days, span);
  const text = "Its hours have no dates, so months are counted as if it began on 1 January.";
  return {
    finding: when(hourly, rows, span),
    assumptions: isTakenFromJanuary(load, hourly.length) ? [{ topic: "Load", text }] : [],
    sections: [heatMapOf(rows, span)],
  };
}
