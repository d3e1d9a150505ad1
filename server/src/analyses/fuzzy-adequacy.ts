import { sort } from "d3-array";
import * as z from "zod";
import { fuzzyAdequacyOf } from "../engine/fuzzy/adequacy";
import { contingenciesOf } from "../engine/fuzzy/exposure";
import { centralUnavailabilities, FuzzyLoads } from "../engine/fuzzy/inputs";
import { loadCurveOf } from "../engine/fuzzy/load-curve";
import { endOf } from "../engine/fuzzy/outage-ranges";
import { mapping, measure } from "../formats/schema/fields";
import { under, type Path } from "../model/diagnostic";
import type { FuzzyAdequacyResult, Hedge, Outcome } from "../model/results/fuzzy";
import type { Study } from "../model/study";
import { accuracyFields, type Analysis, type Context } from "./analysis";
import { checkWeatherUnused, varyField } from "./parts/fuzzy-inputs";
import { warnIfIntactFails } from "./parts/intact";
import { checkInvestment, investmentSchema, withInvestment } from "./parts/investment";
import { inScope, networkField } from "./parts/scope";
import { fuzzyAdequacyView } from "./views/fuzzy-adequacy";

const schema = mapping({
  type: z.literal("fuzzy-adequacy"),
  vary: varyField,
  method: z
    .enum(["auto", "enumeration", "sampling"])
    .default("auto")
    .describe(
      "`enumeration` proves bounds, and `sampling` is fuzzy Monte Carlo. `auto` proves bounds where that is quick.",
    ),
  network: networkField,
  exposure: z
    .enum(["peak", "period"])
    .default("peak")
    .describe(
      "Whether the system's exposure, and so the ranking of investments, is taken at peak or over the whole load period.",
    ),
  contingencies: measure("number", { min: 0, max: 10_000, whole: true })
    .default(100)
    .describe("How many of the likeliest states are listed with their exposure."),
  investments: z
    .record(z.string(), investmentSchema)
    .default({})
    .describe(
      "Changes to the case, by name. Each is assessed too, and ranked by the exposure that it removes for its cost.",
    ),
  ...accuracyFields,
}).describe(
  "The range of LOLP and EENS when loads, rates or times are fuzzy, and how exposed the system is to its load.",
);

type Options = z.output<typeof schema>;

async function assessStudy(
  study: Study,
  options: Options,
  context: Context<FuzzyAdequacyResult>,
  path: Path,
): Promise<Outcome> {
  const system = inScope(study, options);
  const loads = FuzzyLoads.of(study, options.vary.load);
  const { buses, exposure, converged, curtailed, ...found } = await fuzzyAdequacyOf(
    system,
    { ...options, loads },
    context.runner,
  );
  if (!converged) {
    const count = found.states.toLocaleString("en");
    const message = found.system.lolp.levels[0].upper
      ? `Stopped after ${count} states, short of the tolerance at some levels: see their errors. Allow more time, or a wider tolerance.`
      : `No loss of load was found in ${count} states, so only the errors mean anything.`;
    context.warn(message, path);
  }
  if (curtailed) {
    const message =
      "The search for every index's own extremes was cut short, so some ranges may be wider than shown. Make fewer numbers fuzzy, use a wider tolerance, or allow more time.";
    context.warn(message, path);
  }
  return {
    ...found,
    buses: Object.fromEntries(system.busIds.map((id, bus) => [id, buses[bus]])),
    exposure: exposure.value,
    robustness: 1 - exposure.value,
    exposureError: endOf(exposure).error,
  };
}

async function run(options: Options, context: Context<FuzzyAdequacyResult>): Promise<FuzzyAdequacyResult> {
  const { system } = context;
  await warnIfIntactFails(system, context);
  const base = await assessStudy(context.study, options, context, []);

  const investments: [string, Hedge][] = [];
  for (const [name, investment] of Object.entries(options.investments)) {
    const outcome = await assessStudy(withInvestment(context.study, investment), options, context, [
      "investments",
      name,
    ]);
    const exposureRemoved = base.exposure - outcome.exposure;
    const { cost } = investment;
    investments.push([name, { ...outcome, cost, exposureRemoved, removedPerCost: exposureRemoved / cost }]);
  }
  const loads = FuzzyLoads.of(context.study, options.vary.load);
  const unavailability = centralUnavailabilities(system, options.vary);
  return {
    ...base,
    contingencies: await contingenciesOf(
      system,
      { loads, unavailability, count: options.contingencies },
      context.runner,
    ),
    loadCurve: loadCurveOf(system, loads),
    investments: Object.fromEntries(investments),
    hedging: sort(investments, ([, { removedPerCost }]) => -removedPerCost).map(([name]) => name),
  };
}

export const fuzzyAdequacy: Analysis<Options, FuzzyAdequacyResult> = {
  schema,
  snippet: "type: fuzzy-adequacy\nvary: { load: { fuzzy: [${1:0.9, 1, 1.1}] } }",
  needsCase: true,
  check: ({ investments }, study) => [
    ...checkWeatherUnused(study),
    ...Object.entries(investments).flatMap(([name, changes]) =>
      under(["investments", name], checkInvestment(changes, study)),
    ),
  ],
  run,
  scope: ({ network }) => ({ network, load: "period", treats: ["fuzzy data"] }),
  view: (result, _, system) => fuzzyAdequacyView(result, system),
};
