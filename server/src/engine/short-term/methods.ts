// Which method `auto` takes for a lead time.
import { max, sum } from "d3-array";
import type { Risk } from "../../model/results/short-term";
import type { Accuracy, RunContext } from "../chronology/effort";
import { transientOver, type LeadTime } from "../chronology/lead-time";
import { simulateRisk } from "../chronology/paths";
import type { Runner } from "../parallel/job";
import { isAnalytic, analyticRisk } from "./analytic";
import { isLarge } from "./sampling/draws";
import { firstAnswer, sampleRisk } from "./sampling/sample-risk";

/** A storm is heavy if it is expected to have this many more outages under way at once than calm weather would. */
const HEAVY_STORM = 4;
/** On a large network, the risk of calm weather is wanted only for its size. */
const CALM = { mostBlocks: 30, isSinglesOnly: true };

type Options = Accuracy & { timeLimit?: number };

function withoutStorm(lead: LeadTime): LeadTime {
  return { ...lead, steps: [{ from: 0, multipliers: lead.system.outages.map(() => 1) }] };
}

export function hasExponentialRepairs({ system }: LeadTime): boolean {
  return system.outages.every(({ data }) => !data.repairLaw);
}

/**
 * One set of states serves every hour only while few outages are added: its weights vary as the exponential of their
 * number. And on a large network, holding each hour to the tolerance takes many times the states that the totals need.
 */
function isSampled(lead: LeadTime): boolean {
  if (!hasExponentialRepairs(lead)) return false;
  if (lead.steps.length === 1 && lead.steps[0].multipliers.every((multiplier) => multiplier === 1)) return false;
  if (isLarge(lead.system)) return true;
  const [stormy, calm] = [lead, withoutStorm(lead)].map(transientOver);
  const expected = (outagesAt: typeof calm, time: number): number => sum(outagesAt(time), (o) => o.unavailability);
  const times = [...lead.steps.map(({ from }) => from), lead.hours];
  return (max(times, (time) => expected(stormy, time) - expected(calm, time)) ?? 0) >= HEAVY_STORM;
}

export function assessRisk(
  lead: LeadTime,
  method: "auto" | Exclude<Risk["method"], "analytic">,
  options: Options,
  host: RunContext<Risk>,
): Promise<Risk> {
  if (method === "sequential" || method === "importance") return simulateRisk(lead, method, options, host);
  if (method === "sampling" || isSampled(lead)) return sampleRisk(lead, options, host);
  return isAnalytic(lead) ? analyticRisk(lead, options, host) : simulateRisk(lead, "importance", options, host);
}

/** The same hours with every multiplier at 1. Undefined if the run was stopped before it had solved a state. */
export async function riskWithoutStorm(
  lead: LeadTime,
  options: Options,
  runner: Runner,
): Promise<Pick<Risk, "method" | "system"> | undefined> {
  const calm = withoutStorm(lead);
  // Its intervals say how sure it is, and a warning would be taken for the storm's.
  const quiet = { runner, warn: () => {}, preview: () => {} };
  const isBrief = isLarge(lead.system) && isSampled(lead);
  if (isBrief && !(await firstAnswer(calm, options, runner))) return undefined;
  const assess = (): Promise<Risk> => {
    if (isBrief) return sampleRisk(calm, options, quiet, CALM);
    return isAnalytic(calm)
      ? analyticRisk({ ...calm, marks: [0, lead.hours] }, { ...options, isSystemOnly: true }, quiet)
      : simulateRisk(calm, "importance", options, quiet);
  };
  const { method, system } = await assess();
  return { method, system };
}
