// What the views of the fuzzy analyses share.
import { cut, fuzzyOf, levelOf } from "../../engine/fuzzy/number";
import type { Quantity } from "../../model/quantity";
import type { Fuzzy, Range } from "../../model/result";
import type { Amount, Figure, Possibility, Sentence } from "../../model/view";
import { where } from "./finding";

export interface FuzzyFigure extends Figure {
  value: Fuzzy;
}

/** A number as it was written, times a positive factor. */
export function fuzzyAmount(quantity: Quantity, unit: string, factor = 1): Amount {
  const levelAt = (alpha: number): Range => {
    const { lower, upper } = cut(quantity, alpha);
    return { lower: factor * lower, upper: factor * upper };
  };
  return { value: fuzzyOf(levelAt, [0, 1]), unit };
}

/** The middle of its most possible range. */
export function centreOf(value: Fuzzy): number {
  const { lower, upper } = levelOf(value, 1);
  return (lower + upper) / 2;
}

export function whereAtCentre(buses: Record<string, { eens: Fuzzy }>): Sentence[] {
  return where(
    Object.entries(buses).map(([id, { eens }]) => [id, centreOf(eens)]),
    "the central EENS",
  );
}

export function possibilityOf({ label, value, unit }: FuzzyFigure): Possibility {
  return { kind: "possibility", title: label, axis: { label, unit }, curves: [{ label, value }] };
}

/** Several values of one figure, by name, on one axis. */
export function overlaid(title: string, axis: Possibility["axis"], values: [string, Fuzzy][]): Possibility {
  return { kind: "possibility", title, axis, curves: values.map(([label, value]) => ({ label, value })) };
}
