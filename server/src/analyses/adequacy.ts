import * as z from "zod";
import { assess } from "../engine/estimation/assess";
import type { SolvedStates } from "../engine/estimation/solved-states";
import { figureOf, LOLP, SYSTEM } from "../engine/estimation/figures";
import { indicesAt, previewOf, resultOf } from "../engine/adequacy/result";
import { weatherRequest } from "../engine/adequacy/weather";
import { weatherEstimatesOf, weatherResultOf } from "../engine/adequacy/weather-result";
import { feelsWeather } from "../engine/probability/weather";
import { checkChronology } from "../engine/chronology/check";
import { simulateYears } from "../engine/chronology/years";
import { needsHours } from "../engine/hourly/hourly-system";
import { simulateHours } from "../engine/hourly/hours";
import { isAc, isCopperPlate } from "../engine/system/network";
import { overYears } from "../engine/system/period-of";
import type { System } from "../engine/system/system";
import { mapping, reference } from "../formats/schema/fields";
import { halfWidth } from "../model/result";
import type { AnalyticResult, HourlyResult, SequentialResult } from "../model/results/adequacy";
import type { Study } from "../model/study";
import { adequacyView } from "./views/adequacy";
import { accuracyFields, targetsField, type Analysis, type Context } from "./analysis";
import { checkHourly, hourlyInScope } from "./parts/hourly";
import { warnIfIntactFails } from "./parts/intact";
import { inScope, networkField } from "./parts/scope";
import { shortOfTolerance } from "./parts/short-of-tolerance";
import { checkSharedWeather } from "./parts/weather";

/** With common causes, this many of the largest loads get posteriors unasked. */
const POSTERIOR_BUSES = 24;

/** With more, the tables take long enough that the system's indices are shown before them. */
const MANY_OUTAGES = 1000;

const schema = mapping({
  type: z.literal("adequacy"),
  method: z
    .enum(["auto", "enumeration", "sampling", "sequential", "hourly"])
    .default("auto")
    .describe(
      "`enumeration` proves bounds, `sampling` draws states, `sequential` simulates years, and `hourly` simulates them hour by hour, with storage. `auto` takes `hourly` where there are stores or failure factors. Otherwise it proves bounds where that is quick, or samples.",
    ),
  network: networkField,
  posteriorsAt: z
    .array(reference("bus"))
    .optional()
    .describe("The buses for whose loss of load each component and cause gets a posterior."),
  ...accuracyFields,
  targets: targetsField,
}).describe("How often and how badly load is lost in the long run, and what each component is worth.");

type Options = z.output<typeof schema>;
type Result = AnalyticResult | SequentialResult | HourlyResult;

function isHourly({ method }: Options, study: Study): boolean {
  return method === "hourly" || (method === "auto" && needsHours(study));
}

function busesAskedFor({ busIds }: System, { posteriorsAt }: Options): number[] | undefined {
  return posteriorsAt?.map((id) => busIds.indexOf(id));
}

async function simulateByHour(options: Options, context: Context<Result>): Promise<Result> {
  const { tolerance, seed } = options;
  const hourly = hourlyInScope(context.study, options);
  const posteriorsAt = busesAskedFor(hourly.system, options);
  await warnIfIntactFails(hourly.system, context);
  return simulateHours({ hourly, tolerance, seed, posteriorsAt }, context);
}

function busesByDefault({ busIds, network, outages }: System): number[] {
  if (!outages.some(({ cause }) => cause)) return [];
  const loaded = [...busIds.keys()].filter((bus) => network.load[bus] > 0);
  return loaded.sort((a, b) => network.load[b] - network.load[a]).slice(0, POSTERIOR_BUSES);
}

async function simulate(system: System, options: Options, context: Context<Result>): Promise<Result> {
  const { tolerance, seed } = options;
  const posteriorsAt = busesAskedFor(system, options);
  const { weather } = context.study;
  // First, so that a simulation that is stopped early still has it.
  const calm =
    weather && system.outages.some(feelsWeather)
      ? await assess(system, { tolerance, seed }, context.runner)
      : undefined;
  const withoutWeather = calm && indicesAt(SYSTEM, calm.states.estimates[0], system);
  return { ...(await simulateYears(system, { weather, tolerance, seed, posteriorsAt }, context)), withoutWeather };
}

async function run(options: Options, context: Context<Result>): Promise<Result> {
  const { method, tolerance, seed } = options;
  if (method === "hourly" || isHourly(options, context.study)) return simulateByHour(options, context);
  const system = overYears(context.system, context.study);
  await warnIfIntactFails(system, context);
  if (method === "sequential") return simulate(system, options, context);

  const sloped = (busesAskedFor(system, options) ?? busesByDefault(system)).map((bus) => figureOf(bus + 1, LOLP));
  const inWeather = weatherRequest(system, context.study.weather, { tolerance, seed });
  const soFar = (states: SolvedStates): Result => previewOf(states, weatherEstimatesOf(states));
  const describe = inWeather ? weatherResultOf : resultOf;
  const { states, converged } = await assess(
    system,
    {
      method,
      tolerance,
      seed,
      sloped,
      // Where the least cost comes first, the prices of AC are in cost, and not in MW.
      prices: !isCopperPlate(system.network) && !(isAc(system.network) && system.network.isCheapest),
      mayRound: method !== "sampling",
      ...inWeather,
      onStart: (best) => context.preview(() => soFar(best())),
    },
    context.runner,
  );
  if (system.outages.length > MANY_OUTAGES) context.preview(() => soFar(states), true);
  const result = describe(states);
  const isWide = [result.system.lolp, result.system.eens].some((index) => halfWidth(index) > tolerance * index.value);
  if (!converged && states.analytic.roundedUp) {
    context.warn(
      'The capacities need too many steps for an exact table, and the bounds are wider than the tolerance. Round them to a coarser step, or use the method "sampling".',
    );
  } else if (!converged || (inWeather && isWide))
    context.warn(shortOfTolerance(result.system, states.count, tolerance));
  return result;
}

export const adequacy: Analysis<Options, Result> = {
  schema,
  snippet: "type: adequacy\ntolerance: ${1:0.01}",
  needsCase: true,
  check(options, study) {
    if (isHourly(options, study)) return checkHourly(study, options, options.method === "hourly" ? ["method"] : []);
    if (options.method === "sequential") return checkChronology(inScope(study, options), ["method"]);
    return options.network ? checkSharedWeather(study) : [];
  },
  run,
  indices: ({ system }) => system,
  scope: ({ network }) => ({ network, load: "period", treats: ["weather"] }),
  view: (result, _, system, study) => adequacyView(result, system, study),
};
