// How far a figure has moved from a pinned baseline.
import { ROUNDING } from "../model/difference";
import { differenceOf } from "./difference";
import { centreOf, isFuzzyValue, type Value } from "./figures";
import { formatRounded } from "./numbers";

export interface Change {
  /** Such as `+12 MWh (+1.4 %)`, which `, within the error` follows where that holds. */
  text: string;
  /** Such as `+1.4 %`, for where there is little room. */
  brief: string;
  /** Such as `+1.4 %`. Absent when the baseline is 0, or nothing has changed. */
  share?: string;
  /** 0 when nothing has changed. */
  difference: number;
  /** The interval of the difference holds 0. */
  withinError: boolean;
}

/** Fuzzy figures are compared by their central values. */
export function hasChanged(baseline: Value, value: Value): boolean {
  return Math.abs(centreOf(value) - centreOf(baseline)) > ROUNDING * Math.abs(centreOf(baseline));
}

export function changeFrom(baseline: Value, value: Value, unit = ""): Change {
  const before = centreOf(baseline);
  const difference = centreOf(value) - before;
  if (!Number.isFinite(difference)) return { text: "not comparable", brief: "", difference: 0, withinError: false };
  if (!hasChanged(baseline, value)) {
    const text = isFuzzyValue(value) ? "same central value" : "no change";
    return { text, brief: "", difference: 0, withinError: false };
  }
  const { lower, upper } = differenceOf(baseline, value);
  const error = difference > 0 ? difference - lower : upper - difference;
  const withinError = Math.abs(difference) <= error;
  const signed = (figure: number, digits: number): string => (figure > 0 ? "+" : "") + formatRounded(figure, digits);
  const digits = Math.abs(difference) < 30 * error ? 2 : 3;
  const amount = `${signed(difference, digits)} ${unit}`.trimEnd();
  const share = before === 0 ? undefined : `${signed((100 * difference) / Math.abs(before), 2)} %`;
  const text = (share ? `${amount} (${share})` : amount) + (withinError ? ", within the error" : "");
  return { text, brief: share ?? amount, share, difference, withinError };
}
