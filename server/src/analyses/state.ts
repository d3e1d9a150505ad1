import * as z from "zod";
import { shedAtBus } from "../engine/evaluation/curtailment";
import type { AcDispatch } from "../engine/evaluation/evaluator";
import { evaluatorOf } from "../engine/evaluation/evaluator-cache";
import { solveState } from "../engine/evaluation/solving-job";
import { isCopperPlate, type State } from "../engine/system/network";
import { systemOf, type System } from "../engine/system/system";
import { mapping, reference } from "../formats/schema/fields";
import { StudyError } from "../model/diagnostic";
import { hasVoltages, isAtBus, type AcState, type Limit, type StateResult } from "../model/results/state";
import type { Study } from "../model/study";
import type { Analysis, Context } from "./analysis";
import { warnIfIntactFails } from "./parts/intact";
import { networkField } from "./parts/scope";
import { withAcState } from "./views/ac-state";
import { stateView } from "./views/state";

const schema = mapping({
  type: z.literal("state"),
  out: z
    .array(reference("component"))
    .default([])
    .describe('What is out of service. A common cause takes all its members out; "G1 (derated)" derates G1.'),
  network: networkField,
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

/** AC is solved to about this: a hundred watts, or a millionth of a per unit. */
const tidyAc = (value: number, step = 1e4): number => Math.round(value * step) / step + 0;

function byId(ids: string[], values: ArrayLike<number>, round: (value: number) => number): Record<string, number> {
  return Object.fromEntries(ids.map((id, i) => [id, round(values[i])]));
}

function idsOf({ outages }: System, wanted: "generator" | "branch"): string[] {
  return outages.filter(({ kind }) => kind === wanted).map(({ id }) => id);
}

function acStateOf({ voltages, apparentFlows, losses, binding, unsolved }: AcDispatch, system: System): AcState {
  const { busIds } = system;
  const [generators, branches] = [idsOf(system, "generator"), idsOf(system, "branch")];
  const idsFor = (limit: Limit): string[] => (isAtBus(limit) ? busIds : limit === "thermal" ? branches : generators);
  return {
    voltages: byId(busIds, voltages, (voltage) => tidyAc(voltage, 1e6)),
    apparentFlows: byId(branches, apparentFlows, tidyAc),
    losses: tidyAc(losses),
    binding: binding.map(({ index, limit, price }) => ({ id: idsFor(limit)[index], limit, price: tidyAc(price) })),
    unsolved: unsolved.map((bus) => busIds[bus]),
  };
}

async function shedInDc(study: Study, down: State): Promise<number | undefined> {
  try {
    return tidy((await evaluatorOf(systemOf(study))).curtailment(down).total);
  } catch (error) {
    if (error instanceof StudyError) return undefined;
    throw error;
  }
}

async function run({ out }: Options, context: Context<StateResult>): Promise<StateResult> {
  const { system, study } = context;
  await warnIfIntactFails(system, context);
  const down = elementsOut(system, out);
  const { curtailment, dispatch } = (await solveState({ system, down, withDispatch: true }, context.runner)) ?? {};
  if (!curtailment || !dispatch)
    throw new StudyError("The run was stopped before the state was solved. Allow more time.");
  const { flows, ac } = dispatch;
  const round = ac ? tidyAc : tidy;
  const shed = system.busIds.map((_, bus) => shedAtBus(curtailment, bus));
  return {
    shed: round(curtailment.total),
    buses: byId(system.busIds, shed, round),
    flows: isCopperPlate(system.network) ? {} : byId(idsOf(system, "branch"), flows, round),
    ...(ac && { ...acStateOf(ac, system), shedInDc: await shedInDc(study, down) }),
  };
}

export const state: Analysis<Options, StateResult> = {
  schema,
  snippet: "type: state\nout: [$1]",
  needsCase: true,
  run,
  scope: ({ network }) => ({ network, load: "peak", hasNoOutageData: true }),
  view(result, { out }, system) {
    const ids = elementsOut(system, out).map((element) => system.outages[element].id);
    const view = stateView(result, ids, system);
    return hasVoltages(result) ? withAcState(view, result, system) : view;
  },
};
