import * as z from "zod";
import { MAX_ORDER } from "../engine/cut-sets/candidates";
import { refusalOf } from "../engine/cut-sets/search";
import { isHourly } from "../engine/system/period";
import { assessRisk, hasExponentialRepairs, riskWithoutStorm } from "../engine/short-term/methods";
import { firstAnswer } from "../engine/short-term/sampling/sample-risk";
import { leadTimeOf } from "../engine/chronology/lead-time";
import { listCutSets } from "../engine/short-term/transient-cut-sets";
import { checkChronology } from "../engine/chronology/check";
import type { RunContext } from "../engine/chronology/effort";
import type { System } from "../engine/system/system";
import { mapping, measure, reference } from "../formats/schema/fields";
import type { Problem } from "../model/diagnostic";
import { HOURS_PER_YEAR } from "../model/quantity";
import type { Risk, ShortTermResult } from "../model/results/short-term";
import type { Study } from "../model/study";
import { accuracyFields, targetsField, type Analysis, type Context } from "./analysis";
import { stoppedSearch } from "./parts/cut-sets-result";
import { warnIfIntactFails } from "./parts/intact";
import { inScope, networkField } from "./parts/scope";
import { stormOf } from "./parts/storm";
import { shortTermView } from "./views/short-term";

const DEFAULT_ORDER = 2;
/** The share of a time limit that the risk without the storm may take. */
const CALM_SHARE = 0.2;
const { lole, eens } = targetsField.unwrap().shape;

const underRepair = mapping({
  downFor: measure("time", { min: 0 }).default(0).describe("How long its repair has lasted so far."),
});

const schema = mapping({
  type: z.literal("short-term"),
  hours: measure("time", { min: 1 / 3600, max: HOURS_PER_YEAR }).describe("The lead time."),
  method: z
    .enum(["auto", "cut-sets", "sampling", "sequential", "importance"])
    .default("auto")
    .describe(
      "`auto` is analytic where that is valid, and otherwise `importance`, which is simulation with raised failure rates. For a heavy storm, or any storm over a large network, it is `sampling`, which draws states hour by hour. `sequential` is plain simulation. `cut-sets` adds the minimal cut sets to `auto`.",
    ),
  order: measure("number", { min: 1, max: MAX_ORDER, whole: true })
    .optional()
    .describe(`With the method \`cut-sets\`, the most outages in a set. By default, ${DEFAULT_ORDER}.`),
  repairLaw: z
    .literal("lognormal")
    .optional()
    .describe("Makes exponential repairs lognormal, with the same mean and a standard deviation equal to it."),
  initial: z
    .record(reference("component"), underRepair)
    .optional()
    .describe("The components and causes that are down at the start. All others are up."),
  start: measure("time", { min: 0, whole: true })
    .default(0)
    .describe("How many hours of the profiles have passed at the start."),
  network: networkField,
  ...accuracyFields,
  targets: mapping({ lole, eens }).optional().describe("Limits on the system's indices over the lead time."),
}).describe("The risk over the next hours, from a known start and through any storm.");

type Options = z.output<typeof schema>;

function checkProfiles({ hours, start }: Options, { period }: System): Problem[] {
  if (!isHourly(period)) {
    return start ? [{ path: ["start"], message: '"start" is an hour of a profile. Add one, or remove it.' }] : [];
  }
  if (start + hours <= period.hours) return [];
  const message = `The lead time ends at hour ${start + hours}, and the profiles at hour ${period.hours}. Shorten it, start earlier or extend them.`;
  return [{ path: [start >= period.hours ? "start" : "hours"], message }];
}

function checkInitial({ initial = {} }: Options, { outages }: System): Problem[] {
  return outages
    .filter(({ id, repairRate, unavailability }) => Object.hasOwn(initial, id) && !repairRate && !unavailability)
    .map(({ id }) => ({
      path: ["initial", id],
      onKey: true,
      message: `"${id}" has no repair data, so there is no telling when it returns. Give it failureRate and repairTime.`,
    }));
}

function checkRepairs({ method, repairLaw }: Options, system: System): Problem[] {
  const lawful = system.outages.find(({ data }) => data.repairLaw);
  if (!(method === "cut-sets" || method === "sampling") || !(repairLaw ?? lawful)) return [];
  const needs = method === "cut-sets" ? "Cut sets need" : "Sampling needs";
  const which = repairLaw ? '"repairLaw" makes them lognormal' : `"${lawful?.id}" has a repairLaw`;
  return [{ path: ["method"], message: `${needs} exponential repairs, and ${which}. Use "auto" or "importance".` }];
}

function checkCutSets({ method, order }: Options, system: System): Problem[] {
  if (method !== "cut-sets") {
    const message = '"order" belongs to "method: cut-sets". Choose that method, or remove it.';
    return order === undefined ? [] : [{ path: ["order"], onKey: true, message }];
  }
  const refusal = refusalOf(system, order ?? DEFAULT_ORDER);
  return refusal ? [{ path: [order === undefined ? "method" : "order"], message: refusal }] : [];
}

function checkWeather({ weather }: Study): Problem[] {
  const message =
    'Two-state weather describes the long run, so this analysis leaves it out and uses the mean failure rates. Give the weather of the next hours as a "storm".';
  return weather ? [{ path: ["type"], severity: "warning", message }] : [];
}

async function run(options: Options, context: Context<ShortTermResult>): Promise<ShortTermResult> {
  const { study, system, runner } = context;
  const { method, hours, order = DEFAULT_ORDER, tolerance } = options;
  await warnIfIntactFails(system, context);
  const lead = leadTimeOf(system, options, study.storm);
  const listed = method === "cut-sets" ? await listCutSets(lead, order, tolerance, runner) : undefined;
  if (listed?.wholeToOrder === order) context.warn("The run was stopped, so some buses' cut sets are left out.");
  else if (listed?.wholeToOrder !== undefined)
    context.warn(`${stoppedSearch(listed.wholeToOrder)} The buses' sets are left out.`);

  const storm = stormOf(study, lead);
  let withoutStorm: ShortTermResult["withoutStorm"];
  const complete = (risk: Risk): ShortTermResult => ({ hours, ...risk, listed, ...storm, withoutStorm });
  const host: RunContext<Risk> = {
    runner,
    warn: (message) => context.warn(message),
    preview: (risk) => context.preview(() => complete(risk())),
  };
  const first = study.storm && hasExponentialRepairs(lead) ? await firstAnswer(lead, options, runner) : undefined;
  if (first) {
    host.preview(() => first);
    // With an answer to show meanwhile, this comes first, so that a run that is stopped has it too.
    withoutStorm = await riskWithoutStorm(lead, options, runner.within(CALM_SHARE));
  }
  const risk = await assessRisk(lead, method === "cut-sets" ? "auto" : method, options, host);
  if (study.storm && !first) {
    host.preview(() => risk);
    withoutStorm = await riskWithoutStorm(lead, options, runner);
  }
  return complete(risk);
}

export const shortTerm: Analysis<Options, ShortTermResult> = {
  schema,
  snippet: "type: short-term\nhours: ${1:24}",
  needsCase: true,
  check(options, study) {
    const system = inScope(study, options);
    return [
      ...checkChronology(system, [options.method === "auto" ? "type" : "method"]),
      ...checkProfiles(options, system),
      ...checkInitial(options, system),
      ...checkRepairs(options, system),
      ...checkCutSets(options, system),
      ...checkWeather(study),
    ];
  },
  run,
  indices: ({ system }) => system,
  scope: ({ network }) => ({ network, load: "lead time", treats: ["storm"] }),
  view: shortTermView,
};
