import * as z from "zod";
import { evaluatorOf } from "../engine/evaluation/evaluator-cache";
import type { System } from "../engine/system/system";
import { mapping, reference } from "../formats/schema/fields";
import type { StateResult } from "../model/results/state";
import type { Analysis } from "./analysis";
import { warnIfIntactFails } from "./parts/intact";
import { stateView } from "./views/state";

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
  scope: () => ({ network: true, load: "peak", hasNoOutageData: true }),
  view: (result, { out }, system) =>
    stateView(
      result,
      elementsOut(system, out).map((element) => system.outages[element].id),
      system,
    ),
};
