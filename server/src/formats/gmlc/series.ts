// One file of RTS-GMLC's series. Its values are in MW, whatever the pointer's scaling factor.
import type { Parsed } from "../../model/diagnostic";
import { readHourly } from "../hourly";
import { finderOf, profileOf, unitOutput, type CaseSeries, type Scaled } from "../profile";
import { factorsOn, sharingEqual } from "../series";
import type { Pointer } from "./pointers";

/** A series that a pointer asks for. */
export interface Wanted extends Pick<Pointer, "kind" | "owner" | "object"> {
  /** A unit's capacity, or an area's peak. */
  megawatts: number;
  /** The unit, or the area's buses. */
  ids: string[];
}

const MW = { name: "MW", megawatts: 1, isEnergy: false };

export function readGmlcSeries(file: string, text: string, wanted: Wanted[]): Parsed<CaseSeries> {
  const names = new Set(wanted.flatMap(({ owner, object }) => [owner, object]));
  const nameOf = finderOf(
    [...names].map((id) => ({ id })),
    /^area/,
  );
  return readHourly(
    file,
    text,
    (column) => nameOf(column) !== undefined,
    (table) => {
      const columns = new Map(table.series.map((series) => [nameOf(series)?.id, series]));
      const maps = {
        load: new Map<string, Float64Array>(),
        output: new Map<string, Float64Array>(),
        inflow: new Map<string, Float64Array>(),
      };
      const shared = sharingEqual();
      const used = wanted.map(({ kind, owner, object, megawatts, ids }): Scaled => {
        const found = columns.get(object) ?? columns.get(owner);
        if (!found) throw table.fault(undefined, `This table has no column "${owner}". Add it, or remove its pointer.`);
        const series = { ...found, unit: found.unit ?? MW };
        const values = table.megawatts(series);
        const whole = kind === "inflow" ? 1 : megawatts;
        const scaled =
          kind === "output"
            ? unitOutput(table, series, values, { id: owner, capacity: megawatts })
            : { series, factors: factorsOn(values, whole), megawatts: whole, unit: series.unit.name };
        const factors = shared(scaled.factors);
        for (const id of ids) maps[kind].set(id, factors);
        return scaled;
      });
      return { ...profileOf(table, used), loads: maps.load, outputs: maps.output, inflows: maps.inflow };
    },
  );
}
