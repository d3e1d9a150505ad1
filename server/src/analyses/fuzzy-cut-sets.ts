import * as z from "zod";
import { MAX_ORDER } from "../engine/cut-sets/candidates";
import { fuzzyCutSetsOf } from "../engine/fuzzy/cut-sets";
import { FuzzyLoads } from "../engine/fuzzy/inputs";
import { mapping, measure } from "../formats/schema/fields";
import type { FuzzyCutSetsResult } from "../model/results/fuzzy";
import { accuracyFields, type Analysis } from "./analysis";
import { stoppedSearch } from "./parts/cut-sets-result";
import { checkWeatherUnused, varyField } from "./parts/fuzzy-inputs";
import { networkField } from "./parts/scope";
import { fuzzyCutSetsView } from "./views/fuzzy-cut-sets";

const schema = mapping({
  type: z.literal("fuzzy-cut-sets"),
  order: measure("number", { min: 1, max: MAX_ORDER, whole: true })
    .default(2)
    .describe("The most members that a cut set may have."),
  vary: varyField,
  network: networkField,
  timeLimit: accuracyFields.timeLimit.describe("Stops early, with the sets found so far and a warning."),
}).describe("Fuzzy failure rate, downtime, duration and energy, from the minimal cut sets at peak load.");

export const fuzzyCutSets: Analysis<z.output<typeof schema>, FuzzyCutSetsResult> = {
  schema,
  snippet: ["type: fuzzy-cut-sets", "order: ${1:2}", "vary: { failureRate: { fuzzy: [${2:0.8, 1, 1.2}] } }"].join("\n"),
  needsCase: true,
  check: (_, study) => checkWeatherUnused(study),

  async run({ order, vary }, context) {
    const { system, study, runner } = context;
    const found = await fuzzyCutSetsOf(system, { order, vary, loads: FuzzyLoads.of(study, vary.load) }, runner);
    if (found.wholeToOrder === order)
      context.warn("The run was stopped before every load had been searched, so the ranges may be wider.");
    else if (found.wholeToOrder !== undefined) context.warn(stoppedSearch(found.wholeToOrder));
    if (found.intactFails) {
      context.warn(
        "With everything in service, the system sheds at a possible load. That counts as a downtime of the whole year, and as no failures. Check loads, capacities and ratings.",
      );
    }
    if (!found.everyCorner) {
      context.warn("Too many loads are fuzzy to try every corner. They move together, so the ranges may be wider.");
    }
    if ([found.system, ...found.buses].some(({ failureRate }) => !failureRate)) {
      context.warn(
        "Some cut sets have a member with only a forced outage rate, so their failure rate and duration are left out. Give it failureRate and repairTime.",
      );
    }
    return {
      system: found.system,
      unsolved: found.unsolved,
      buses: Object.fromEntries(system.busIds.map((id, bus) => [id, found.buses[bus]])),
    };
  },

  scope: ({ network }) => ({ network, load: "peak", treats: ["fuzzy data"] }),
  view: (result, { order }) => fuzzyCutSetsView(result, order),
};
