// The rows of a PRAS file, with their properties in MW, MWh and hours.
import { range } from "d3-array";
import { MINUTES_PER_DAY, MS_PER_MINUTE } from "../csv/stamps";
import { quoted } from "../places";
import type { Period } from "../profile";
import { PrasFault, type Contents, type Property } from "./contents";

const UNITS: Record<string, Record<string, number>> = {
  power_unit: { kW: 1e-3, MW: 1, GW: 1e3, TW: 1e6 },
  energy_unit: { kWh: 1e-3, MWh: 1, GWh: 1e3, TWh: 1e6 },
  timestep_unit: { sec: 1, min: 60, h: 3600, d: 86_400 },
};
/** The greatest unsigned 32-bit integer stands for no limit. */
export const UNLIMITED = 2 ** 32 - 1;
const STAMP = /^(\d{4}-\d\d-\d\dT\d\d:\d\d)[:.\d]*(?:([-+])(\d\d):(\d\d)|Z)?$/;

export interface PrasRecord {
  /** A field of `_core`. */
  text: (field: string) => string;
  /** Infinity where there is no limit. */
  power: (dataset: string) => Property;
  energy: (dataset: string) => Property;
  share: (dataset: string) => Property;
}

export class PrasFile {
  readonly stepsPerHour: number;
  readonly period: Period;

  constructor(private readonly contents: Contents) {
    const {
      timestep_length: length,
      timestep_unit: unit,
      timestep_count: count,
      start_timestamp,
    } = contents.attributes;
    const seconds = Number(length) * this.unit("timestep_unit");
    this.stepsPerHour = 3600 / seconds;
    if (!Number.isInteger(this.stepsPerHour) || this.stepsPerHour < 1) {
      throw new PrasFault(`has steps of ${length} ${unit}.`, "Give steps that make up an hour.");
    }
    const hours = Math.ceil(Number(count) / this.stepsPerHour);
    const [, clock, sign, zoneHours = 0, zoneMinutes = 0] = STAMP.exec(start_timestamp) ?? [];
    const minute = Date.parse(`${clock}Z`) / MS_PER_MINUTE;
    const offset = (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
    const dayOf = (hour: number): number => Math.floor((minute + 60 * hour) / MINUTES_PER_DAY);
    const dates = Number.isFinite(minute) && {
      start: { minute, offset },
      dayStarts: range(hours).filter((hour) => !hour || dayOf(hour) > dayOf(hour - 1)),
    };
    this.period = { hours, steps: [seconds / 60], ...dates };
  }

  get groups(): string[] {
    return Object.keys(this.contents.groups);
  }

  records(group: string): PrasRecord[] {
    const { rows = [], properties = {} } = this.contents.groups[group] ?? {};
    return rows.map((row, i) => {
      const read = (dataset: string, scale: number, most = Infinity): Property => {
        const property = properties[dataset]?.[i] as Property | undefined;
        if (property === undefined) throw new PrasFault(`has no dataset ${group}/${dataset}.`);
        const scaled = (value: number): number => {
          if (value >= 0 && value <= most) return value >= UNLIMITED ? Infinity : value * scale;
          const [owner, due] = [quoted(Object.values(row)[0]), most === 1 ? "from 0 to 1" : "0 or more"];
          const found = Number.isNaN(value) ? "no number" : value;
          throw new PrasFault(`has ${found} for ${owner} in ${group}/${dataset}.`, `Make it ${due}.`);
        };
        return typeof property === "number" ? scaled(property) : this.hourly(property.map(scaled));
      };
      return {
        text: (field) => {
          // Early versions number the two ends.
          const text = row[field] ?? row[field.replace("_from", "1").replace("_to", "2")];
          if (!text || text === "__proto__")
            throw new PrasFault(`has no usable ${field} in row ${i + 1} of ${group}.`, "Give it one.");
          return text;
        },
        power: (dataset) => read(dataset, this.unit("power_unit")),
        energy: (dataset) => read(dataset, this.unit("energy_unit")),
        share: (dataset) => read(dataset, 1, 1),
      };
    });
  }

  private hourly(values: Float64Array): Float64Array {
    const { stepsPerHour } = this;
    if (stepsPerHour === 1) return values;
    return Float64Array.from({ length: this.period.hours }, (_, hour) => {
      const own = values.subarray(hour * stepsPerHour, (hour + 1) * stepsPerHour);
      return own.reduce((total, value) => total + value) / own.length;
    });
  }

  private unit(attribute: string): number {
    const [known, written = ""] = [UNITS[attribute], this.contents.attributes[attribute]];
    if (Object.hasOwn(known, written)) return known[written];
    throw new PrasFault(`has ${quoted(written)} as its ${attribute}.`, `Use ${Object.keys(known).join(", ")}.`);
  }
}
