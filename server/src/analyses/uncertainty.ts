import * as z from "zod";
import { centred } from "../engine/uncertainty/parameters";
import { propagate } from "../engine/uncertainty/propagate";
import { label, mapping, measure, reference, refuse, type Limits } from "../formats/schema/fields";
import { quantity } from "../formats/schema/uncertain";
import { isFuzzy, type Distribution } from "../model/quantity";
import type { UncertaintyResult } from "../model/results/uncertainty";
import { accuracyFields, targetsField, type Analysis, type Context } from "./analysis";
import { warnIfIntactFails } from "./parts/intact";
import { inScope, networkField } from "./parts/scope";
import { checkUncertainty } from "./parts/uncertainty-check";
import { uncertaintyView } from "./views/uncertainty";
import { warningsOf } from "./parts/uncertainty-warnings";

/** It reads a fuzzy number too, in order to say where that belongs. */
function factor(limits: Limits): z.ZodType<number | Distribution> {
  const message = 'A fuzzy factor cannot be drawn. Use a distribution such as "triangular", or "fuzzy-adequacy".';
  return quantity("share", limits).transform((value, context) =>
    isFuzzy(value) ? refuse(context, message, { path: ["fuzzy"], onKey: true }) : value,
  );
}

const factorFields = {
  failureRate: factor({ min: 0 }).optional().describe("A factor on the failure rate."),
  repairTime: factor({ above: 0 }).optional().describe("A factor on the repair time."),
};

const group = mapping({
  members: z
    .array(reference("component"))
    .min(1, "List the members.")
    .describe("The components that share the factors."),
  ...factorFields,
});

const schema = mapping({
  type: z.literal("uncertainty"),
  vary: mapping(factorFields)
    .optional()
    .describe("Factors drawn for each component on its own, on top of any distributions written in the case."),
  groups: z
    .record(label, group)
    .optional()
    .describe("Groups of like components, by name. Each draws its factors once for all its members."),
  samples: measure("number", { min: 100, max: 200_000, whole: true })
    .default(10_000)
    .describe("How many times the parameters are drawn."),
  sweep: z
    .array(measure("share", { min: 0.001, max: 1000 }))
    .optional()
    .describe("Factors on every failure rate and repair time at once, at which the expansions are tried."),
  secondDerivatives: z
    .array(reference("component"))
    .max(100, "List at most 100 components.")
    .optional()
    .describe("The components in whose rates the second derivatives are reported, with all their cross terms."),
  network: networkField,
  ...accuracyFields,
  targets: targetsField,
}).describe("The distributions of the indices when failure and repair data are uncertain, and which data matter most.");

type Options = z.output<typeof schema>;

async function run(options: Options, context: Context<UncertaintyResult>): Promise<UncertaintyResult> {
  const system = centred(context.system);
  await warnIfIntactFails(system, context);
  const { result, converged } = await propagate(system, options, context.runner);
  for (const { message, path } of warningsOf(result, converged, options)) context.warn(message, path);
  return result;
}

export const uncertainty: Analysis<Options, UncertaintyResult> = {
  schema,
  snippet:
    "type: uncertainty\nvary:\n  failureRate: { triangular: [${1:0.5}, 1, ${2:1.5}] }\n  repairTime: { triangular: [${3:0.5}, 1, ${4:1.5}] }",
  needsCase: true,
  check: (options, study) => checkUncertainty(options, study, centred(inScope(study, options))),
  run,
  indices: ({ system }) => system,
  scope: ({ network }) => ({ network, load: "period", treats: ["distributions"] }),
  view: (result, { targets }, system) => uncertaintyView(result, system, targets),
};
