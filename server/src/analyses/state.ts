import * as z from "zod";
import { evaluatorOf } from "../engine/evaluation/evaluator-cache";
import type { System } from "../engine/system/system";
import { mapping, reference } from "../formats/schema/fields";
import type { StateResult } from "../model/results/state";
import type { Cell, Section, View } from "../model/view";
import type { Analysis } from "./analysis";
import { warnIfIntactFails } from "./parts/intact";

const schema = mapping({
  type: z.literal("state"),
  out: z
    .array(reference("component"))
    .default([])
    .describe('What is out of service. A common cause takes all its members out; "G1 (derated)" derates G1.'),
}).describe("The load shed and the flows at peak, with given components out.");

type Options = z.output<typeof schema>;

function elementsOut({ outages }: System, ids: string[]): number[] {
  const named = new Set(ids);
  return [
    ...new Set(outages.flatMap(({ id, cause }, element) => (named.has(id) ? (cause?.members ?? [element]) : []))),
  ];
}

/** To the nearest milliwatt, which is finer than the solver's tolerance and hides its rounding. */
const tidy = (megawatts: number): number => Math.round(megawatts * 1e9) / 1e9 + 0;

function view({ shed, buses, flows }: StateResult, options: Options, system: System): View {
  const { busIds, network, outages } = system;
  const out = elementsOut(system, options.out).map((element) => outages[element].id);
  const shedRows = busIds.flatMap((id, bus): Cell[][] =>
    buses[id] ? [[[{ kind: "bus", id }], network.load[bus], buses[id]]] : [],
  );
  const flowRows = outages
    .filter(({ kind, id }) => kind === "branch" && !out.includes(id))
    .map(({ id, index }) => ({ id, rating: network.branches[index].rating }))
    .map(({ id, rating }) => ({ id, rating, loading: (100 * Math.abs(flows[id])) / rating || 0 }))
    .sort((a, b) => b.loading - a.loading)
    .map(({ id, rating, loading }): Cell[] => [
      [{ kind: "component", id }],
      flows[id],
      ...(Number.isFinite(rating) ? [rating, loading] : [null, null]),
    ]);
  const megawatts = (label: string): { label: string; unit: string } => ({ label, unit: "MW" });
  const label = out.length ? `${out.join(", ")} out` : "Everything in service";
  const sections: Section[] = [
    {
      kind: "diagram",
      title: "Network",
      frames: [{ label, buses: { ...megawatts("Shed"), values: buses }, state: { out, flows } }],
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
      columns: [{ label: "Branch" }, megawatts("Flow"), megawatts("Rating"), { label: "Loading", unit: "%" }],
      rows: flowRows,
    },
  ];
  return {
    headline: [{ ...megawatts("Shed"), value: shed }],
    sections: sections.filter((section) => section.kind !== "table" || section.rows.length),
  };
}

export const state: Analysis<Options, StateResult> = {
  schema,
  snippet: "type: state\nout: [$1]",
  needsCase: true,
  async run({ out }, context) {
    const { system } = context;
    const evaluator = await evaluatorOf(system);
    await warnIfIntactFails(system, context);
    const down = elementsOut(system, out);
    const { total, buses, amounts } = evaluator.curtailment(down);
    const shed = new Map(buses.map((bus, i) => [bus, amounts[i]]));
    const { flows } = evaluator.dispatch(down);
    const branches = system.outages.filter(({ kind }) => kind === "branch");
    return {
      shed: tidy(total),
      buses: Object.fromEntries(system.busIds.map((id, bus) => [id, tidy(shed.get(bus) ?? 0)])),
      flows: Object.fromEntries(branches.map(({ id, index }) => [id, tidy(flows[index])])),
    };
  },
  view,
};
