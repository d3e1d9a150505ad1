// One file of RTS-GMLC's series. Its values are in MW, whatever the pointer's scaling factor.
import { startOf, type Parsed } from "../../model/diagnostic";
import { readHourly, shortSteps } from "../hourly";
import { warningAt } from "../places";
import { warnOfExcess } from "../output-profile";
import { finderOf, periodOf, type CaseSeries, type Period } from "../profile";
import { addScaled, factorsOn, greatestOf, sharingEqual } from "../series";
import { readPlainSeries } from "./plain-series";
import type { Pointer } from "./pointers";

/** A series that a pointer asks for. */
export interface Wanted extends Pick<Pointer, "kind" | "owner" | "object"> {
  /** A unit's capacity, or an area's peak. */
  megawatts: number;
  /** The unit, or the area's buses. */
  ids: string[];
}

const MW = { name: "MW", megawatts: 1, isEnergy: false };

function seriesOf(period: Period, wanted: Wanted[], values: Float64Array[]): CaseSeries {
  const byId = (): Map<string, Float64Array> => new Map();
  const maps = { load: byId(), output: byId(), inflow: byId() };
  const shared = sharingEqual();
  const totals = new Float64Array(period.hours);
  for (const [i, { kind, megawatts, ids }] of wanted.entries()) {
    const series = shared(kind === "inflow" ? values[i] : factorsOn(values[i], megawatts));
    for (const id of ids) maps[kind].set(id, series);
    addScaled(totals, values[i], 1);
  }
  const reading = { ...period, columns: wanted.map(({ owner }) => owner), units: [MW.name], peak: greatestOf(totals) };
  return { ...reading, loads: maps.load, outputs: maps.output, inflows: maps.inflow };
}

/** Undefined where there is anything to point at. */
function readAsPublished(file: string, text: string, wanted: Wanted[]): Parsed<CaseSeries> | undefined {
  const plain = readPlainSeries(text);
  const values = wanted.flatMap(({ kind, owner, object, megawatts }) => {
    const column = plain?.columns.get(object) ?? plain?.columns.get(owner);
    return column && (kind !== "output" || greatestOf(column) <= megawatts) ? [column] : [];
  });
  if (!plain || values.length < wanted.length) return undefined;
  const { period } = plain;
  const diagnostics = period.steps[0] < 60 ? [warningAt(startOf(file), shortSteps(period.steps))] : [];
  return { value: seriesOf(period, wanted, values), diagnostics };
}

function readAnyLayout(file: string, text: string, wanted: Wanted[]): Parsed<CaseSeries> {
  const names = [...new Set(wanted.flatMap(({ owner, object }) => [owner, object]))].map((id) => ({ id }));
  const nameOf = finderOf(names, /^area/);
  return readHourly(
    file,
    text,
    (column) => nameOf(column) !== undefined,
    (table) => {
      const values = wanted.map(({ kind, owner, object, megawatts }) => {
        const [found, twin] = table.series.filter((series) => [owner, object].includes(nameOf(series)?.id ?? ""));
        if (!found) throw table.fault(undefined, `This table has no column "${owner}". Add it, or remove its pointer.`);
        if (twin) throw table.fault(twin, `"${owner}" has two columns. Remove one.`);
        const column = table.megawatts({ ...found, unit: found.unit ?? MW });
        if (kind === "output" && greatestOf(column) > megawatts)
          warnOfExcess(table, found, { id: owner, capacity: megawatts });
        return column;
      });
      return seriesOf(periodOf(table), wanted, values);
    },
  );
}

export function readGmlcSeries(file: string, text: string, wanted: Wanted[]): Parsed<CaseSeries> {
  return readAsPublished(file, text, wanted) ?? readAnyLayout(file, text, wanted);
}
