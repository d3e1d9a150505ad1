// Numbers as text, the same in every locale.
import { formatLocale } from "d3-format";

/** Stands for a figure that the data cannot give. */
export const NO_FIGURE = "–";

const locale = formatLocale({ decimal: ".", thousands: ",", grouping: [3], currency: ["$", ""], minus: "-" });

/** The power of ten of the first digit. It is 0 for a value without one. */
export function magnitude(value: number): number {
  return Number(value.toExponential().split("e")[1] ?? 0);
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
  if (!Number.isFinite(rounded)) return formatNumber(value);
  const digits = locale.format(`,.${Math.max(exponent - place, 0)}f`)(rounded);
  return exponent === 0 ? digits : `${digits}e${exponent}`;
}

/** Four, and more for a probability that four would round to a certainty. */
export function usualDigits(value: number): number {
  const shortfall = 1 - value;
  return shortfall > 1e-12 && shortfall < 1e-3 ? 1 - magnitude(shortfall) : 4;
}

/** At most `digits` significant digits, but a whole part is kept whole. */
export function formatNumber(value: number, digits = usualDigits(value)): string {
  const rounded = Number(value.toPrecision(digits));
  if (!Number.isFinite(rounded)) return NO_FIGURE;
  if (exponentFor(rounded) !== 0) return rounded.toExponential().replace("+", "");
  const decimals = Math.max(digits - 1 - magnitude(rounded), 0);
  return locale.format(`,.${decimals}~f`)(value);
}

/** Rounds a whole part too. */
export function formatRounded(value: number, digits: number): string {
  return formatNumber(Number(value.toPrecision(digits)), digits);
}
