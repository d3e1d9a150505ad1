import { rollup, sum } from "d3-array";
import * as z from "zod";
import { CreditSearch } from "../engine/capacity/credit";
import { mapping, reference } from "../formats/schema/fields";
import type { Problem } from "../model/diagnostic";
import type { CapacityCreditResult } from "../model/results/capacity";
import type { Study } from "../model/study";
import type { Analysis } from "./analysis";
import { assessorFor, byPeak, capacityFields, checkCapacity, runSearch } from "./parts/capacity";
import { creditView } from "./views/capacity";

const schema = mapping({
  type: z.literal("capacity-credit"),
  of: z.array(reference("component")).min(1).describe("The generators and stores whose credit is wanted, together."),
  index: z.enum(["eens", "lole"]).default("eens").describe("The index that is held the same."),
  ...capacityFields,
}).describe("How many firm MW some generators or stores are worth.");

type Options = z.output<typeof schema>;

/** Each with the MW that it has in the study. */
function resourcesOf({ of }: Options, { case: grid, scale }: Study): { id: string; bus: string; capacity: number }[] {
  const units = grid.generators.map((unit) => ({ ...unit, capacity: scale.generation * unit.capacity }));
  return [...units, ...(grid.storage ?? [])].filter(({ id }) => of.includes(id));
}

export const capacityCredit: Analysis<Options, CapacityCreditResult> = {
  schema,
  snippet: "type: capacity-credit\nof: [${1:G1}]",
  needsCase: true,
  check(options, study) {
    const resources = resourcesOf(options, study);
    const problems = options.of.flatMap((id, i): Problem[] => {
      const message = `"${id}" is not a generator or a store, so it has no capacity credit. Compare two studies with --baseline.`;
      return resources.some((resource) => resource.id === id) ? [] : [{ path: ["of", i], message }];
    });
    if (!problems.length && !sum(resources, ({ capacity }) => capacity))
      problems.push({ path: ["of"], message: "These have no capacity. Give them some, or name others." });
    return [...problems, ...checkCapacity(study, options, options.index)];
  },
  run(options, context) {
    const { index, tolerance } = options;
    const resources = resourcesOf(options, context.study);
    const capacityOf = (some: typeof resources): number => sum(some, ({ capacity }) => capacity);
    const assessor = assessorFor(context, options, index, {
      firm: rollup(resources, capacityOf, ({ bus }) => bus),
      load: byPeak(context.study),
      resources: resources.map(({ id }) => id),
    });
    const search = new CreditSearch(assessor, { index, capacity: capacityOf(resources), tolerance });
    const resultOf = (): CapacityCreditResult | undefined => {
      const found = search.result();
      return found && { method: assessor.methodOf(found.with), ...found };
    };
    return runSearch(search, resultOf, options, context);
  },
  scope: ({ network }) => ({ network, load: "period", treats: ["weather"] }),
  view: (result, options, system, study) => creditView(result, options.of, system, study),
};
