// How the result of `fuzzy-cut-sets` is shown.
import type { CutSetIndices, FuzzyCutSetsResult } from "../../model/results/fuzzy";
import type { Cell, Table, View } from "../../model/view";
import { possibilityOf } from "./fuzzy";
import type { Heading } from "./indices";
import { busLink } from "./links";

const INDICES: Record<keyof CutSetIndices, Heading> = {
  failureRate: { label: "Failure rate", unit: "/yr" },
  downtime: { label: "Downtime", unit: "h/yr" },
  duration: { label: "Duration", unit: "h" },
  eens: { label: "EENS", unit: "MWh/yr" },
};
const KEYS = Object.keys(INDICES) as (keyof CutSetIndices)[];

/** Leaves out the buses that never lose load. */
function busTable(buses: FuzzyCutSetsResult["buses"]): Table {
  const rows = Object.entries(buses)
    .filter(([, { eens }]) => eens.levels[0].upper > 0)
    .map(([id, values]): Cell[] => [busLink(id), ...KEYS.map((key) => values[key] ?? null)]);
  return { kind: "table", title: "Buses", columns: [{ label: "Bus" }, ...Object.values(INDICES)], rows };
}

export function fuzzyCutSetsView({ system, buses }: FuzzyCutSetsResult, order: number): View {
  const headline = KEYS.flatMap((key) => (system[key] ? [{ ...INDICES[key], value: system[key] }] : []));
  const text = `These are the approximate formulas, summed over cut sets to order ${order}. Larger sets are left out.`;
  return { headline, sections: [{ kind: "note", text }, ...headline.map(possibilityOf), busTable(buses)] };
}
