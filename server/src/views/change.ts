// How far a figure has moved from a pinned baseline.
import type { Estimate } from "../model/result";
import { centreOf, isFuzzyValue, type Value } from "./figures";
import { formatRounded } from "./numbers";

/** Sums in another order differ by about this share. */
export const ROUNDING = 1e-10;

export interface Change {
  /** Such as `+12 MWh (+1.4 %)`, which `, within the error` follows where that holds. */
  text: string;
  /** Such as `+1.4 %`, for where there is little room. */
  brief: string;
  /** 0 when nothing has changed. */
  difference: number;
  /** The errors of the two figures could account for it. */
  withinError: boolean;
}

function estimateIn(value: Value): Estimate | undefined {
  return typeof value === "number" || isFuzzyValue(value) ? undefined : value;
}

/** The largest difference between the two that their errors could explain. */
function errorBetween(low: Value, high: Value): number {
  const [below, above] = [estimateIn(low), estimateIn(high)];
  const reachUp = below ? below.upper - below.value : 0;
  const reachDown = above ? above.value - above.lower : 0;
  const bothSampled = below?.basis === "confidence" && above?.basis === "confidence";
  return bothSampled ? Math.hypot(reachUp, reachDown) : reachUp + reachDown;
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
  const error = difference > 0 ? errorBetween(baseline, value) : errorBetween(value, baseline);
  const withinError = Math.abs(difference) <= error;
  const signed = (figure: number, digits: number): string => (figure > 0 ? "+" : "") + formatRounded(figure, digits);
  const digits = Math.abs(difference) < 30 * error ? 2 : 3;
  const amount = `${signed(difference, digits)} ${unit}`.trimEnd();
  const share = before === 0 ? undefined : `${signed((100 * difference) / Math.abs(before), 2)} %`;
  const text = (share ? `${amount} (${share})` : amount) + (withinError ? ", within the error" : "");
  return { text, brief: share ?? amount, difference, withinError };
}
