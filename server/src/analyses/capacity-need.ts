import { sum } from "d3-array";
import * as z from "zod";
import { NeedSearch } from "../engine/capacity/need";
import { SYSTEM } from "../engine/estimation/figures";
import { overYears } from "../engine/system/period-of";
import { peaksOf } from "../engine/system/sites";
import { mapping, measure, oneOf, reference } from "../formats/schema/fields";
import { StudyError } from "../model/diagnostic";
import type { Estimate } from "../model/result";
import type { CapacityIndex, CapacityNeedResult } from "../model/results/capacity";
import type { Analysis } from "./analysis";
import { assessorFor, byPeak, capacityFields, checkCapacity, runSearch } from "./parts/capacity";
import { needView } from "./views/capacity";
import { INDICES } from "./views/indices";

const days = measure("number", { above: 0 });

const schema = mapping({
  type: z.literal("capacity-need"),
  target: oneOf({
    lole: measure("time", { above: 0 }).describe("Hours with lost load, over the period."),
    eens: measure("energy", { above: 0 }).describe("Energy not supplied, over the period."),
    dailyLole: days.describe("Days with lost load in their hour of greatest risk."),
    lossDays: days.describe("Days with any lost load."),
  }).describe("The one index to meet, and the most that it may be."),
  at: reference("bus")
    .optional()
    .describe("The bus that gets the firm capacity. By default it is shared as the peaks are."),
  ...capacityFields,
}).describe("How many firm MW must be added to meet a target, or how many are to spare.");

type Options = z.output<typeof schema>;

const targetOf = ({ target }: Options): [CapacityIndex, number] => Object.entries(target)[0] as [CapacityIndex, number];

function outOfReach({ at }: Options, index: CapacityIndex, megawatts: number, reached: Estimate): string {
  const { label, unit } = INDICES[index];
  const figure = `${label} is ${Number(reached.value.toPrecision(3))} ${unit}`;
  const added = Math.round(Math.abs(megawatts));
  if (megawatts < 0) return `This target is met whatever the load: with ${added} MW more, ${figure}. Lower it.`;
  const remedy =
    at === undefined ? "Raise the target, or strengthen the network." : 'Choose another bus for "at", or leave it out.';
  return `No firm capacity meets this target: with ${added} MW, ${figure}, since the network cannot deliver it. ${remedy}`;
}

export const capacityNeed: Analysis<Options, CapacityNeedResult> = {
  schema,
  snippet: "type: capacity-need\ntarget: { lole: ${1:2.4} }",
  needsCase: true,
  check(options, study) {
    const [index] = targetOf(options);
    const message = 'This counts days, so the load needs an hourly "profile". Add one, or use "lole".';
    if (index === "dailyLole" && !study.load.profile) return [{ path: ["target", index], onKey: true, message }];
    return checkCapacity(study, options, index);
  },
  run(options, context) {
    const { study, system } = context;
    const [index, target] = targetOf(options);
    const shares = options.at === undefined ? byPeak(study) : new Map([[options.at, 1]]);
    const assessor = assessorFor(context, options, index, { firm: shares, load: shares, resources: [] });
    const search = new NeedSearch(assessor, {
      index,
      target,
      peak: peaksOf(overYears(system, study))[SYSTEM],
      installed: sum([...system.network.generators, ...(study.case.storage ?? [])], ({ capacity }) => capacity),
      tolerance: options.tolerance,
      beyond: (megawatts, reached) => new StudyError(outOfReach(options, index, megawatts, reached), ["target"]),
    });
    const resultOf = (): CapacityNeedResult | undefined => {
      const found = search.result();
      return found && { method: assessor.methodOf(found.present), ...found };
    };
    return runSearch(search, resultOf, options, context);
  },
  scope: ({ network }) => ({ network, load: "period", treats: ["weather"] }),
  view: (result, options, system, study) =>
    needView(result, { target: targetOf(options)[1], at: options.at }, system, study),
};
