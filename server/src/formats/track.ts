// A storm's track as CSV: a row for each step, with its `hours` and columns such as `south.wind`.
import type { Locate, Parsed } from "../model/diagnostic";
import type { Variable } from "../model/rules";
import { columnKey, readTable, type Column, type Row, type Table } from "./csv";
import { isTimeColumn } from "./csv/clock";
import { startsWithNumber } from "./csv/numbers";
import { unknown } from "./nearest";
import { quoted, reporting } from "./places";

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

interface WeatherColumn {
  region: string;
  input: Variable;
  column: Column;
}

/** Throws a `Fault` for a column of numbers that it cannot place, since those were meant for some region. */
function weatherColumns(table: Table, hours: Column, regions: string[], inputs: Variable[]): WeatherColumn[] {
  const wanted = regions.flatMap((region) =>
    inputs.map((input) => ({ region, input, title: `${region}.${input.name}` })),
  );
  const found = wanted.flatMap(({ region, input, title }) => {
    const column = table.columns.find((other) => other.title === title) ?? table.column(title, input.name + region);
    return column ? [{ region, input, column }] : [];
  });
  for (const column of table.columns.filter((other) => other !== hours)) {
    const refuse = (message: string): Error => table.fault(table.header, column, message);
    const [first, second] = found.filter((weather) => weather.column === column);
    if (second) throw refuse(`This fits both "${first.region}" and "${second.region}". Write it as region.input.`);
    const unit = first?.input.unit;
    if (unit && column.unit && columnKey(unit) !== columnKey(column.unit)) {
      throw refuse(`This column is in ${column.unit}, but the rules take ${first.input.name} in ${unit}. Convert it.`);
    }
    const isLabel = column.key === "step" || isTimeColumn(column);
    if (first || isLabel || !table.rows.some((row) => startsWithNumber(table.text(row, column)))) continue;
    throw refuse(
      unknown(
        "column",
        column.title,
        wanted.map(({ title }) => title),
      ).message,
    );
  }
  if (found.length) return found;
  throw table.fault(
    table.header,
    hours,
    `This track has no weather. Add columns such as ${quoted(wanted[0]?.title ?? "south.wind")}.`,
  );
}

/** A region whose cells are all empty is left out of the step. */
function stepOf(table: Table, row: Row, hours: Column, columns: WeatherColumn[]): TrackStep {
  const weather: TrackStep["weather"] = new Map();
  for (const { region, input, column } of columns) {
    const cell = table.text(row, column);
    if (!cell) continue;
    const value = input.unit && cell.endsWith(input.unit) ? cell : String(table.number(row, column, "number"));
    weather.set(region, (weather.get(region) ?? new Map<string, string>()).set(input.name, value));
  }
  return { hours: table.number(row, hours, "time", { above: 0 }), weather };
}

export function readTrack(file: string, text: string, regions: string[], inputs: Variable[]): Parsed<Track> {
  const { value: table, diagnostics } = readTable(file, text, ({ key }) => DURATION.includes(key));
  if (!table) return { diagnostics };
  return reporting(() => {
    const hours = table.column(...DURATION);
    if (!hours) throw table.fault(table.header, undefined, 'A track needs a column "hours": how long each step lasts.');
    if (!table.rows.length)
      throw table.fault(table.header, undefined, "This track has no rows. Add one for each step.");
    const columns = weatherColumns(table, hours, regions, inputs);
    const locate: Locate = ([step, region, input]) => {
      const ofRegion = columns.filter((weather) => weather.region === region);
      const { column } = ofRegion.find((weather) => weather.input.name === input) ?? ofRegion[0];
      return table.place(table.rows[Number(step)], column);
    };
    return { value: { steps: table.rows.map((row) => stepOf(table, row, hours, columns)), locate }, diagnostics };
  });
}
