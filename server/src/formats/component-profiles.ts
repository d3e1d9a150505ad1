// Hourly tables with a column for each component: outputs and inflows, or factors on failure rates.
import type { Parsed } from "../model/diagnostic";
import { readHourly, type HourlyTable, type Series } from "./hourly";
import { unknown } from "./nearest";
import { OUTPUT, outputValues, unitOutput, type OutputSeries } from "./output-profile";
import { quoted } from "./places";
import { candidatesIn, factorUnit, finderOf, isChosen, profileOf, type Profile, type Scaled } from "./profile";
import { sharingEqual } from "./series";
import { isTotal } from "./series-choice";

/** What a heading may name. One that is `absent` is out of service or removed, and its column is passed over. */
export interface Headed {
  id: string;
  kind: "unit" | "store" | "branch" | "cause" | "absent";
  capacity?: number;
  canFail?: boolean;
}

export interface FactorSeries extends Profile {
  failureFactors: Map<string, Float64Array>;
}

/** Every series must name a component, unless it is the total of those that do. */
function readByComponent<T>(
  file: string,
  text: string,
  components: Headed[],
  column: string | undefined,
  read: (table: HourlyTable, named: [Headed, Series][]) => T,
): Parsed<T> {
  const componentOf = finderOf(components, /(mw|kw|gw)$/);
  const isData = (other: Series["column"]): boolean => componentOf(other) !== undefined || isChosen(other, column);
  return readHourly(file, text, isData, (table) => {
    const candidates = candidatesIn(table, OUTPUT, column);
    if (!candidates.length) throw table.fault(undefined, "This table has no values. Add a column headed by an id.");
    const named = new Map<Headed, Series>();
    for (const series of candidates) {
      const component = componentOf(series);
      if (component && named.has(component))
        throw table.fault(series, `"${component.id}" has two columns. Remove one.`);
      if (component) named.set(component, series);
    }
    const isSum = (series: Series): boolean =>
      named.size > 1 &&
      [series, ...named.values()].every(({ unit }) => unit) &&
      isTotal(
        table.megawatts(series),
        [...named.values()].map((part) => table.megawatts(part)),
      );
    const stranger = candidates.find((series) => !componentOf(series) && !isSum(series));
    if (stranger) {
      const ids = components.flatMap(({ id, kind }) => (kind === "absent" ? [] : id));
      const { message } = unknown("component", stranger.title, ids);
      throw table.fault(stranger, `${message} Head each column with an id, or remove the column.`);
    }
    // Even a table that only names what is absent has hours.
    const present = [...named].filter(([{ kind }]) => kind !== "absent");
    if (!present.length) table.warn(table.cell(candidates[0], 0), "All that this table names is out of the case.");
    return read(table, present);
  });
}

/** A store's column is its inflow: in MW, or as factors on its capacity. */
export function readOutputs(file: string, text: string, components: Headed[], column?: string): Parsed<OutputSeries> {
  return readByComponent(file, text, components, column, (table, named) => {
    const shared = sharingEqual();
    const [outputs, inflows] = [new Map<string, Float64Array>(), new Map<string, Float64Array>()];
    const used = named.map(([{ id, kind, capacity }, series]): Scaled => {
      if (capacity === undefined) {
        throw table.fault(series, `"${id}" is a ${kind}, and only units and stores have outputs. Remove this column.`);
      }
      const values = outputValues(table, series);
      if (kind === "unit") {
        const scaled = unitOutput(table, series, values, { id, capacity });
        outputs.set(id, shared(scaled.factors));
        return scaled;
      }
      const inflow = series.unit ? values : values.map((factor) => factor * capacity);
      inflows.set(id, inflow);
      return { series, factors: inflow, megawatts: 1, unit: series.unit?.name ?? factorUnit(series) };
    });
    return { ...profileOf(table, used), outputs, inflows };
  });
}

export function readFailureFactors(
  file: string,
  text: string,
  components: Headed[],
  column?: string,
): Parsed<FactorSeries> {
  return readByComponent(file, text, components, column, (table, named) => {
    const used = named.map(([{ id, canFail }, series]): Scaled => {
      if (series.unit) {
        throw table.fault(
          series,
          `${quoted(series.title)} is in ${series.unit.name}. Give factors on the failure rate.`,
        );
      }
      if (!canFail)
        table.warn(table.place(series), `"${id}" never fails, so this changes nothing. Give it outage data.`);
      return { series, factors: table.multipliers(series), megawatts: 0, unit: factorUnit(series) };
    });
    const shared = sharingEqual();
    const failureFactors = new Map(named.map(([{ id }], i) => [id, shared(used[i].factors)]));
    return { ...profileOf(table, used), peak: undefined, failureFactors };
  });
}
