import * as z from "zod";
import { assess } from "../engine/adequacy/assess";
import { figureOf, LOLP } from "../engine/adequacy/figures";
import { resultOf, type AnalyticResult } from "../engine/adequacy/result";
import { checkChronology } from "../engine/simulation/check";
import { simulateYears, type SequentialResult } from "../engine/simulation/years";
import { systemOf, withoutNetwork, type System } from "../engine/system";
import { mapping, reference } from "../formats/schema/fields";
import { adequacyView } from "./adequacy-view";
import { accuracyFields, targetsField, type Analysis, type Context } from "./analysis";
import { warnIfIntactFails } from "./intact";
import { shortOfTolerance } from "./short-of-tolerance";

/** With common causes, this many of the largest loads get posteriors unasked. */
const POSTERIOR_BUSES = 24;

const schema = mapping({
  type: z.literal("adequacy"),
  method: z
    .enum(["auto", "enumeration", "sampling", "sequential"])
    .default("auto")
    .describe(
      "`enumeration` proves bounds, `sampling` draws states, and `sequential` simulates years. `auto` proves bounds where that is quick, and otherwise samples.",
    ),
  network: z.boolean().default(true).describe("With `false`, generation is set against load and branches are ignored."),
  posteriorsAt: z
    .array(reference("bus"))
    .optional()
    .describe("The buses for whose loss of load each component and cause gets a posterior."),
  ...accuracyFields,
  targets: targetsField,
}).describe("How often and how badly load is lost in the long run, and what each component is worth.");

type Options = z.output<typeof schema>;
type Result = AnalyticResult | SequentialResult;

const inScope = (system: System, { network }: Options): System => (network ? system : withoutNetwork(system));

function posteriorBuses({ busIds, network, outages }: System, { posteriorsAt }: Options): number[] {
  if (posteriorsAt) return posteriorsAt.map((id) => busIds.indexOf(id));
  if (!outages.some(({ cause }) => cause)) return [];
  const loaded = [...busIds.keys()].filter((bus) => network.load[bus] > 0);
  return loaded.sort((a, b) => network.load[b] - network.load[a]).slice(0, POSTERIOR_BUSES);
}

async function run(options: Options, context: Context<Result>): Promise<Result> {
  const { method, tolerance, seed } = options;
  const system = inScope(context.system, options);
  await warnIfIntactFails(system, context);
  if (method === "sequential")
    return simulateYears(system, { weather: context.study.weather, tolerance, seed }, context);

  const sloped = posteriorBuses(system, options).map((bus) => figureOf(bus + 1, LOLP));
  const { states, converged } = await assess(
    system,
    { method, tolerance, seed, sloped, onStart: (started) => context.preview(() => resultOf(started)) },
    context.runner,
  );
  const result = resultOf(states);
  if (!converged) context.warn(shortOfTolerance(result.system, states.count, tolerance));
  return result;
}

export const adequacy: Analysis<Options, Result> = {
  schema,
  snippet: "type: adequacy\ntolerance: ${1:0.01}",
  needsCase: true,
  check: (options, study) =>
    options.method === "sequential" ? checkChronology(inScope(systemOf(study), options), ["method"]) : [],
  run,
  view: (result, _, system) => adequacyView(result, system),
};
