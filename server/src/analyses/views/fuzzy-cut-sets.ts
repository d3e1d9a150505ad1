// How the result of `fuzzy-cut-sets` is shown.
import type { CutSetIndices, FuzzyCutSetsResult } from "../../model/results/fuzzy";
import { amount, counted, say } from "../../model/sentence";
import type { Cell, Table, View } from "../../model/view";
import { possibilityOf, whereAtCentre } from "./fuzzy";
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
  const { failureRate, downtime, eens } = system;
  const events = failureRate ? say`, in ${amount(failureRate, "events/yr")}` : "";
  return {
    finding: [
      eens.levels[0].upper > 0
        ? say`Expect to lose load for ${amount(downtime, "h/yr")}${events}, and to leave ${amount(eens, "MWh/yr")} unsupplied.`
        : say`No set of up to ${counted(order, "outage")} sheds load.`,
      ...whereAtCentre(buses),
    ],
    assumptions: [
      { topic: "Load", text: "It is held all year, so yearly figures overstate the risk." },
      {
        topic: "Method",
        text: `The approximate frequency and duration formulas, summed over cut sets to order ${order}.`,
      },
      { topic: "Left out", text: `Sets of more than ${counted(order, "outage")}.` },
    ],
    headline,
    sections: [...headline.map(possibilityOf), busTable(buses)],
  };
}
