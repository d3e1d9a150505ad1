// What the hourly method adds: what is short, a bad week, and the stores.
import { extent, greatest, mean, range, sort } from "d3-array";
import type { Store } from "../../model/case";
import { scaled } from "../../model/result";
import type { BadWeek, HourlyResult } from "../../model/results/adequacy";
import { inTurn, say, wholePercent } from "../../model/sentence";
import { yearsOf, type Study } from "../../model/study";
import type { Axis, Cell, Plot, Section, Sentence, Series, Table } from "../../model/view";
import { calendarOf, formatClock } from "./calendar";
import { busLink, outageLink } from "./links";

const SHORT_OF = {
  power: { name: "power", meaning: "Lost even with full stores, on a copper plate" },
  energy: { name: "stored energy", meaning: "Saved if the stores were always full" },
  network: { name: "network capacity", meaning: "Added by branches' ratings and outages" },
};
type Want = keyof typeof SHORT_OF;

/** A store's level is drawn if its daily mean moves by this many per cent. So many are drawn at most. */
const LEVELS = { swing: 10, most: 5 };

/** Those that were short, the most first. */
function wantsOf({ shortOf }: HourlyResult): [Want, NonNullable<HourlyResult["shortOf"]>[Want]][] {
  if (!shortOf) return [];
  const wants = (Object.keys(SHORT_OF) as Want[]).filter((want) => shortOf[want].value > 0);
  return sort(wants, (want) => -shortOf[want].value).map((want) => [want, shortOf[want]]);
}

export function whatIsShort(result: HourlyResult): Sentence[] {
  const wants = wantsOf(result);
  if (!wants.length) return [];
  if (wants.length === 1) return [say`What is short is ${SHORT_OF[wants[0][0]].name}.`];
  const shares = wants.map(([want, { value }]) => `${SHORT_OF[want].name} (${wholePercent(value)})`);
  return [say`By share of EENS, what is short is ${inTurn(shares)}.`];
}

function shortOfTable(result: HourlyResult): Table[] {
  const rows = wantsOf(result).map(([want, share]): Cell[] => {
    const { name, meaning } = SHORT_OF[want];
    return [name[0].toUpperCase() + name.slice(1), scaled(share, 100), meaning];
  });
  const columns = [{ label: "Short of" }, { label: "Share of EENS", unit: "%", bars: true }, { label: "Meaning" }];
  return rows.length > 1 ? [{ kind: "table", title: "What is short", columns, rows }] : [];
}

function weekAxis({ weatherYear = "", start, load }: BadWeek, study: Study): Axis {
  const year = yearsOf(study).find(({ name }) => name === weatherYear)?.study ?? study;
  const { profile } = year.load;
  const hours = profile && ("common" in profile ? profile.common.length : profile.hours);
  const isShown = (hour: number): boolean => hour >= start && hour < start + load.length;
  const days = calendarOf(year.load, hours ?? start + load.length);
  const names = days.flatMap(({ start: first, clock, name }) =>
    clock.flatMap((time, i): [number, string][] =>
      isShown(first + i) ? [[first + i, `${name}, ${formatClock(time)}`]] : [],
    ),
  );
  const ticks = days.filter((day) => isShown(day.start)).map((day): [number, string] => [day.start, day.name]);
  return {
    label: weatherYear ? `Time, in the weather year "${weatherYear}"` : "Time",
    names: Object.fromEntries(names),
    ticks: ticks.length > 1 ? ticks : names.filter((_, i) => i % 6 === 0).map(([at, name]) => [at, name.slice(-5)]),
  };
}

function badWeekSections(week: BadWeek, study: Study): Section[] {
  const x = weekAxis(week, study);
  const seriesOf = (label: string, values: number[], mark: Series["mark"] = "line"): Series => ({
    label,
    mark,
    points: values.map((y, i) => ({ x: week.start + i, y })),
  });
  const hasStores = Boolean(study.case.storage?.length);
  const power: Plot = {
    kind: "plot",
    title: "A bad week: load and supply",
    x,
    y: { label: "Power", unit: "MW" },
    series: [
      seriesOf("Load", week.load),
      seriesOf("Units in service", week.supply),
      ...(hasStores ? [seriesOf("Stores' output", week.discharge)] : []),
      seriesOf("Load shed", week.shed, "columns"),
    ],
  };
  const worst = greatest(week.shed.keys(), (hour) => week.shed[hour]) ?? 0;
  const energy: Plot = {
    kind: "plot",
    title: "A bad week: stored energy",
    x,
    y: { label: "Stored at the end of the hour", unit: "MWh" },
    series: [seriesOf("All stores", week.stored)],
    rules: [{ label: "Worst hour", x: week.start + worst }],
  };
  const text = `The bad week surrounds the worst hour of the simulated year that lost the most, so a longer run finds a worse one.${hasStores ? " The stores' output is negative while they charge." : ""}`;
  return [power, ...(hasStores ? [energy] : []), { kind: "note", text }];
}

function storeTable({ storage }: HourlyResult, stores: Store[]): Table {
  return {
    kind: "table",
    title: "Stores",
    columns: [
      { label: "Store" },
      { label: "Bus" },
      { label: "Capacity", unit: "MW" },
      { label: "Energy", unit: "MWh" },
      { label: "Empty in hours with loss", unit: "%", bars: true },
    ],
    rows: stores.map(({ id, bus, capacity, energy }): Cell[] => {
      const { emptyInLoss } = storage[id];
      return [outageLink(id), busLink(bus), capacity, energy, emptyInLoss ? scaled(emptyInLoss, 100) : null];
    }),
  };
}

/** A battery that is kept full has nothing to show here, but a reservoir has. */
function levelPlot({ storage }: HourlyResult, stores: Store[], { load }: Study): Plot[] {
  const days = calendarOf(load, storage[stores[0].id].energy.length);
  const series = sort(stores, ({ energy }) => -energy)
    .map(({ id, energy }): Series => {
      const levelOn = (start: number, hours: number): number =>
        energy && (100 * (mean(storage[id].energy.slice(start, start + hours)) ?? 0)) / energy;
      const points = days.map(({ start, clock }, day) => ({ x: day + 1, y: levelOn(start, clock.length) }));
      return { label: id, mark: "line", points };
    })
    .filter(({ points }) => {
      // The first day only shows how it was filled.
      const [low = 0, high = 0] = extent(points.slice(1), ({ y }) => y);
      return high - low >= LEVELS.swing;
    })
    .slice(0, LEVELS.most);
  if (!series.length) return [];
  const x: Axis = {
    label: "Day",
    names: Object.fromEntries(days.map(({ name }, day) => [day + 1, name])),
    ticks: range(0, days.length, Math.ceil(days.length / 6)).map((day) => [day + 1, days[day].name]),
  };
  const y = { label: series.length > 1 ? "Mean level" : `Mean level of ${series[0].label}`, unit: "%" };
  return [{ kind: "plot", title: "How full the stores are", x, y, series }];
}

export function storageSections(result: HourlyResult, study: Study): Section[] {
  const stores = (study.case.storage ?? []).filter(({ id }) => Object.hasOwn(result.storage, id));
  return [
    ...shortOfTable(result),
    ...(stores.length ? [storeTable(result, stores)] : []),
    ...(result.badWeek ? badWeekSections(result.badWeek, study) : []),
    ...(stores.length ? levelPlot(result, stores, study) : []),
  ];
}
