import { HOURS_PER_YEAR } from "../model/quantity";

/** Each dimension's units, as factors on the first one, which bare numbers are in. */
export const UNITS = {
  power: { MW: 1, kW: 1e-3, GW: 1e3, W: 1e-6 },
  reactivePower: { Mvar: 1, kvar: 1e-3 },
  energy: { MWh: 1, kWh: 1e-3, GWh: 1e3 },
  time: { h: 1, s: 1 / 3600, min: 1 / 60, d: 24, wk: 168, yr: HOURS_PER_YEAR, y: HOURS_PER_YEAR },
  seconds: { s: 1, min: 60, h: 3600 },
  rate: { "/yr": 1, "/y": 1, "/wk": HOURS_PER_YEAR / 168, "/d": 365, "/h": HOURS_PER_YEAR },
  reactance: { pu: 1, "%": 0.01 },
  perUnit: { pu: 1, "%": 0.01 },
  angle: { deg: 1, "°": 1, rad: 180 / Math.PI },
  cost: { "$/kWh": 1, "$/MWh": 1e-3 },
  share: { "": 1, "%": 0.01 },
  number: { "": 1 },
} satisfies Record<string, Record<string, number>>;

export type Dimension = keyof typeof UNITS;

const SPELLINGS: [RegExp, string][] = [
  [/^per\s+/, "/"],
  [/\s+/g, ""],
  [/(hours?|hrs?)$/, "h"],
  [/days?$/, "d"],
  [/weeks?$/, "wk"],
  [/years?$/, "yr"],
  [/var$/i, "var"],
  [/minutes?$/, "min"],
  [/degrees?$/, "deg"],
];

const MEASURE = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*(.*)$/is;

export function defaultUnit(dimension: Dimension): string {
  return Object.keys(UNITS[dimension])[0];
}

/** Reads a number with or without a unit, such as `2 d`, into the dimension's default unit. */
export function readMeasure(text: string, dimension: Dimension): { value: number } | { fault: string } {
  const [, digits, written] = MEASURE.exec(text.trim()) ?? [];
  if (!digits) return { fault: `Expected a number, not "${text}".` };
  if (dimension === "time" && /^[-/.]\d+[-/.]\d/.test(written)) {
    return { fault: `"${text}" is a date. Give the time since the start of the period, such as "8 wk".` };
  }
  if (/^[,.\d_']/.test(written)) {
    const inList = /\d\s+[\d.]/.test(text) ? " In a list, put a comma between numbers." : "";
    return { fault: `"${text}" is not a number. Use a decimal point, and no thousands separator.${inList}` };
  }
  const units = new Map(Object.entries(UNITS[dimension]));
  const unit = SPELLINGS.reduce((name, [spelling, symbol]) => name.replace(spelling, symbol), written);
  const factor = unit === "" ? 1 : units.get(unit);
  if (factor !== undefined) return { value: Number(digits) * factor };
  const known = [...units.keys()].filter(Boolean).join(", ");
  return { fault: `The unit "${written}" does not fit here. Use ${known || "a bare number"}.` };
}
