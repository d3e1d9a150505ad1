// Numbers as text, the same in every locale.
import { formatLocale } from "d3-format";

/** Stands for a figure that the data cannot give. */
export const NO_FIGURE = "–";

const locale = formatLocale({ decimal: ".", thousands: ",", grouping: [3], currency: ["$", ""], minus: "-" });

/** The power of ten of the first digit. */
export function magnitude(value: number): number {
  return Number(value.toExponential().split("e")[1]);
}

/** The exponent with which a figure of this size is written. It is 0 where plain decimals read better. */
export function exponentFor(size: number): number {
  const power = magnitude(size);
  return power < -4 || power >= 9 ? power : 0;
}

/** Rounds to a multiple of 10 ** place, and writes the zeros that this place earns. */
export function formatToPlace(value: number, place: number, exponent = 0): string {
  const rounded = Math.round(value / 10 ** place) * 10 ** (place - exponent);
  if (rounded === 0) return "0";
  const digits = locale.format(`,.${Math.max(exponent - place, 0)}f`)(rounded);
  return exponent === 0 ? digits : `${digits}e${exponent}`;
}

/** At most `digits` significant digits, but a whole part is kept whole. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return NO_FIGURE;
  const rounded = Number(value.toPrecision(digits));
  if (exponentFor(rounded) !== 0) return rounded.toExponential().replace("+", "");
  const decimals = Math.max(digits - 1 - magnitude(rounded), 0);
  return locale.format(`,.${decimals}~f`)(value);
}
