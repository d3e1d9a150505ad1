// What the views of the fuzzy analyses share.
import type { Fuzzy } from "../../model/result";
import type { Figure, Possibility } from "../../model/view";

export interface FuzzyFigure extends Figure {
  value: Fuzzy;
}

export function possibilityOf({ label, value, unit }: FuzzyFigure): Possibility {
  return { kind: "possibility", title: label, axis: { label, unit }, curves: [{ label, value }] };
}

/** Several values of one figure, by name, on one axis. */
export function overlaid(title: string, axis: Possibility["axis"], values: [string, Fuzzy][]): Possibility {
  return { kind: "possibility", title, axis, curves: values.map(([label, value]) => ({ label, value })) };
}
