// A storm's track as a table: a row for each step, with its `hours` or its time, and columns such as `south.wind`.
import { groups as groupsBy, pairs } from "d3-array";
import type { Diagnostic, Locate, Parsed } from "../model/diagnostic";
import type { Variable } from "../model/rules";
import { columnKey, readTable, type Column, type Row, type Table } from "./csv";
import { layoutOf, type Group, type Layout } from "./csv/layout";
import { hasTimeHeading } from "./csv/time-columns";
import { rowsInOrder, timelineOf } from "./csv/timeline";
import { unknown } from "./nearest";
import { quoted, reporting, warningAt } from "./places";

const DURATION = ["hours", "duration"];

export interface TrackStep {
  hours: number;
  /** The values of the inputs as written, by region and then by name. */
  weather: Map<string, Map<string, string>>;
}

export interface Track {
  steps: TrackStep[];
  /** Its paths are a step, a region and an input. */
  locate: Locate;
}

type TrackLayout = Layout & { durations?: Column };

interface WeatherColumn {
  region: string;
  input: Variable;
  column: Column;
  /** The rows that it is read in. */
  group: Group;
}

/** A group's rows in order of time, and how long each lasts. */
interface Steps {
  rows: Row[];
  hours: number[];
  warnings: Diagnostic[];
}

/** One group for each region, however its rows spell it. Throws a `Fault` for a name that is no region's. */
function byRegion({ table, groups }: Layout, regions: string[]): Group[] {
  return groupsBy(groups, ({ name = "" }) => columnKey(name)).map(([key, spellings]) => {
    const [{ name, column }] = spellings;
    const rows = spellings.flatMap((group) => group.rows).sort((a, b) => a.start - b.start);
    if (name === undefined || regions.some((region) => columnKey(region) === key)) return { name, column, rows };
    throw table.fault(rows[0], column, unknown("region", name, regions).message);
  });
}

/** Each region has its own columns, or else its own rows. */
function findWeather({ table, groups }: Layout, regions: string[], inputs: Variable[]): WeatherColumn[] {
  const named = (title: string, ...others: string[]): Column | undefined =>
    table.columns.find((other) => other.title === title) ?? table.column(title, ...others);
  return groups.flatMap((group) => {
    const { name } = group;
    const own = regions.filter((region) => name === undefined || columnKey(region) === columnKey(name));
    return own.flatMap((region) =>
      inputs.flatMap((input) => {
        const column = name === undefined ? named(`${region}.${input.name}`, input.name + region) : named(input.name);
        return column ? [{ region, input, column, group }] : [];
      }),
    );
  });
}

/** Throws a `Fault` for a column of numbers that it cannot place, since those were meant for some region. */
function weatherColumns(layout: TrackLayout, regions: string[], inputs: Variable[]): WeatherColumn[] {
  const { table, groups, values, durations } = layout;
  const found = findWeather(layout, regions, inputs);
  const titles = inputs.flatMap(({ name }) => (groups[0].column ? name : regions.map((region) => `${region}.${name}`)));
  for (const column of table.columns.filter((other) => other !== durations)) {
    const refuse = (message: string): Error => table.fault(table.header, column, message);
    const [first, second] = found.filter((weather) => weather.column === column);
    if (second?.group === first?.group && second)
      throw refuse(`This fits both "${first.region}" and "${second.region}". Write it as region.input.`);
    const unit = first?.input.unit;
    if (unit && column.unit && columnKey(unit) !== columnKey(column.unit)) {
      throw refuse(`This column is in ${column.unit}, but the rules take ${first.input.name} in ${unit}. Convert it.`);
    }
    if (!first && values.includes(column)) throw refuse(unknown("column", column.title, titles).message);
  }
  if (found.length) return found;
  throw table.fault(
    table.header,
    undefined,
    `This track has no weather. Add columns such as ${quoted(titles[0] ?? "south.wind")}.`,
  );
}

/** Each lasts for its `hours`, or else until the next row's time. */
function stepsOf({ table, clock, durations: column }: TrackLayout, group: Group): Steps {
  if (column) {
    const isDated = clock?.time?.role === "instant" || (clock?.date.length && clock.time);
    const rows = isDated ? rowsInOrder(table, group.rows, clock) : group.rows;
    const hours = rows.map((row) => table.number(row, column, "time", { above: 0 }));
    const isRunning = hours.length > 3 && pairs(hours).every(([before, after]) => after - before === hours[0]);
    const message = `These are read as how long each step lasts. If they are the times of the steps, head the column "hour".`;
    return { rows, hours, warnings: isRunning ? [warningAt(table.place(table.header, column), message)] : [] };
  }
  const isStepNumber = clock?.columns.every(({ key }) => key === "step" || !key);
  const timeline = clock && !isStepNumber ? timelineOf(table, group.rows, clock, () => false) : undefined;
  if (!timeline || timeline.moments.length < 2) {
    throw table.fault(
      table.header,
      undefined,
      'A track needs a column "hours": how long each step lasts. Add it, or a column of times.',
    );
  }
  return {
    rows: timeline.moments.map(({ row }) => row),
    hours: timeline.steps.map((minutes) => minutes / 60),
    warnings: timeline.warnings,
  };
}

function trackOf(layout: TrackLayout, regions: string[], inputs: Variable[]): Parsed<Track> {
  const { table, groups, clock } = layout;
  const stepsBy = new Map(groups.map((group) => [group, stepsOf(layout, group)]));
  const [first] = stepsBy.values();
  const timesOf = ({ rows, hours }: Steps): string =>
    JSON.stringify([hours, clock?.columns.map((column) => table.text(rows[0], column))]);
  for (const [{ name = "", rows, column }, steps] of stepsBy) {
    if (timesOf(steps) === timesOf(first)) continue;
    throw table.fault(
      rows[0],
      column,
      `${quoted(name)} does not have the same steps as the first region. Add the rows that are missing.`,
    );
  }
  const columns = weatherColumns(layout, regions, inputs);
  const rowOf = ({ group }: WeatherColumn, step: number): Row => (stepsBy.get(group) ?? first).rows[step];
  const steps = first.hours.map((hours, step) => ({
    hours,
    weather: weatherOf(table, columns, (weather) => rowOf(weather, step)),
  }));
  const locate: Locate = ([step, region, input]) => {
    const ofRegion = columns.filter((weather) => weather.region === region);
    const weather = ofRegion.find((other) => other.input.name === input) ?? ofRegion[0];
    return table.place(rowOf(weather, Number(step)), weather.column);
  };
  return { value: { steps, locate }, diagnostics: first.warnings };
}

/** A region whose cells are all empty is left out of the step. */
function weatherOf(
  table: Table,
  columns: WeatherColumn[],
  rowOf: (column: WeatherColumn) => Row,
): TrackStep["weather"] {
  const weather: TrackStep["weather"] = new Map();
  for (const each of columns) {
    const { region, input, column } = each;
    const cell = table.text(rowOf(each), column);
    if (!cell) continue;
    const value = input.unit && cell.endsWith(input.unit) ? cell : String(table.number(rowOf(each), column, "number"));
    weather.set(region, (weather.get(region) ?? new Map<string, string>()).set(input.name, value));
  }
  return weather;
}

/** `column` names the column of durations, where its heading is not the usual one. */
export function readTrack(
  file: string,
  text: string,
  regions: string[],
  inputs: Variable[],
  column?: string,
): Parsed<Track> {
  const names = inputs.flatMap(({ name }) => [name, ...regions.flatMap((region) => [region + name, name + region])]);
  const keys = new Set([...(column === undefined ? DURATION : [column]), ...names].map(columnKey));
  const isData = ({ key }: Column): boolean => key !== "" && keys.has(key);
  const { value: table, diagnostics } = readTable(file, text, (other) => isData(other) || hasTimeHeading(other));
  if (!table) return { diagnostics };
  return reporting(() => {
    if (!table.rows.length)
      throw table.fault(table.header, undefined, "This track has no rows. Add one for each step.");
    const durations = table.column(...(column === undefined ? DURATION : [column]));
    if (column !== undefined && !durations) {
      const titles = table.columns.map(({ title }) => title);
      throw table.fault(table.header, undefined, unknown("column", column, titles).message);
    }
    const layout = layoutOf(table, isData);
    return trackOf({ ...layout, groups: byRegion(layout, regions), durations }, regions, inputs);
  });
}
