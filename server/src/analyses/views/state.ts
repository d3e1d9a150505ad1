// How the result of `state` is shown.
import { ratingTowards } from "../../engine/system/network";
import type { System } from "../../engine/system/system";
import type { StateResult } from "../../model/results/state";
import { amount, counted, inTurn, say } from "../../model/sentence";
import type { Cell, Section, Sentence, View } from "../../model/view";
import { where } from "./finding";
import { busLink, outageLink } from "./links";

const MOST_NAMED = 6;
/** A branch is at its rating from this loading, in per cent. */
const FULL = 99.999;

function named(ids: string[], one: string, many?: string): Sentence {
  return ids.length > MOST_NAMED ? [counted(ids.length, one, many)] : inTurn(ids.map(outageLink));
}

/** `out` holds the ids of the elements that are out. */
export function stateView(result: StateResult, out: string[], system: System): View {
  const { shed, buses, flows, apparentFlows } = result;
  const { busIds, network, outages } = system;
  const shedRows = busIds.flatMap((id, bus): Cell[][] =>
    buses[id] ? [[busLink(id), network.load[bus], buses[id]]] : [],
  );
  const loadings = outages
    .filter(({ kind, id }) => kind === "branch" && Object.hasOwn(flows, id) && !out.includes(id))
    .map(({ id, index }) => {
      const branch = network.branches[index];
      return { id, rating: ratingTowards(branch, flows[id] < 0 ? branch.from : branch.to) };
    })
    .map(({ id, rating }) => ({ id, rating, loading: (100 * Math.abs((apparentFlows ?? flows)[id])) / rating || 0 }))
    .sort((a, b) => b.loading - a.loading);
  // AC names the limits that bind, ratings among them.
  const full = loadings.filter(({ loading }) => loading >= FULL && !apparentFlows).map(({ id }) => id);
  const flowRows = loadings.map(({ id, rating, loading }): Cell[] => [
    outageLink(id),
    flows[id],
    ...(Number.isFinite(rating) ? [rating, loading] : [null, null]),
  ]);
  const megawatts = (label: string): { label: string; unit: string } => ({ label, unit: "MW" });
  const label = out.length ? `${out.join(", ")} out` : "Everything in service";
  const sections: Section[] = [
    {
      kind: "diagram",
      title: "Network",
      frames: [{ label, buses: { ...megawatts("Shed"), values: buses }, state: { out, flows, apparentFlows } }],
    },
    {
      kind: "table",
      title: "Load shed",
      columns: [{ label: "Bus" }, megawatts("Load"), megawatts("Shed")],
      rows: shedRows,
    },
    {
      kind: "table",
      title: "Flows, in one dispatch that sheds the least",
      columns: [
        { label: "Branch" },
        megawatts("Flow"),
        { label: "Rating", unit: apparentFlows ? "MVA" : "MW" },
        { label: "Loading", unit: "%" },
      ],
      rows: flowRows,
    },
  ];
  const state = out.length ? say`With ${named(out, "component")} out` : "With everything in service";
  return {
    finding: [
      shed ? say`${state}, ${amount(shed, "MW")} is shed at peak load.` : say`${state}, no load is shed at peak.`,
      ...where(Object.entries(buses), "that load"),
      ...(shed && full.length
        ? [say`${named(full, "branch", "branches")} ${full.length > 1 ? "are at their ratings" : "is at its rating"}.`]
        : []),
    ],
    assumptions: [
      { topic: "Method", text: "The flows are those of one dispatch that sheds the least. Others may exist." },
    ],
    headline: [{ ...megawatts("Shed"), value: shed }],
    sections: sections.filter((section) => section.kind !== "table" || section.rows.length),
  };
}
