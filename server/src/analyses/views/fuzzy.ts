// What the views of the fuzzy analyses share.
import type { Fuzzy } from "../../model/result";
import type { Cell, Figure, Possibility, Table } from "../../model/view";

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

/** The label and the unit of each index, by its key in a result. */
export type Indices<Key extends string> = Record<Key, Omit<Figure, "value">>;

export function figuresOf<Key extends string>(
  values: Partial<Record<Key, Fuzzy>>,
  indices: Indices<Key>,
): FuzzyFigure[] {
  return (Object.keys(indices) as Key[]).flatMap((key) => {
    const value: Fuzzy | undefined = values[key];
    return value ? [{ ...indices[key], value }] : [];
  });
}

/** Leaves out the buses that never lose load. */
export function busTable<Key extends string>(
  buses: Record<string, Partial<Record<Key, Fuzzy>> & { eens: Fuzzy }>,
  indices: Indices<Key>,
): Table {
  const keys = Object.keys(indices) as Key[];
  const rows = Object.entries(buses)
    .filter(([, { eens }]) => eens.levels[0].upper > 0)
    .map(([id, values]): Cell[] => [[{ kind: "bus", id }], ...keys.map((key) => values[key] ?? null)]);
  return { kind: "table", title: "Buses", columns: [{ label: "Bus" }, ...keys.map((key) => indices[key])], rows };
}
