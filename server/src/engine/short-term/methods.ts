// Which method `auto` takes for a lead time.
import { max, sum } from "d3-array";
import type { Risk } from "../../model/results/short-term";
import type { Accuracy, Host } from "../chronology/effort";
import { transientOver, type LeadTime } from "../chronology/lead-time";
import { simulateRisk } from "../chronology/paths";
import { isAnalytic, reckonRisk } from "./analytic";
import { sampleRisk } from "./sampling/sample-risk";

/** A storm is heavy if it is expected to have this many more outages under way at once than calm weather would. */
const HEAVY_STORM = 4;
/** Beside a heavy storm's risk, that of calm weather is wanted only for its size. */
const CALM_TOLERANCE = 0.25;

type Options = Accuracy & { timeLimit?: number };

function withoutStorm(lead: LeadTime): LeadTime {
  return { ...lead, steps: [{ from: 0, multipliers: lead.system.outages.map(() => 1) }] };
}

function isHeavy(lead: LeadTime): boolean {
  if (lead.steps.length === 1 && lead.steps[0].multipliers.every((multiplier) => multiplier === 1)) return false;
  const [stormy, calm] = [lead, withoutStorm(lead)].map(transientOver);
  const expected = (outagesAt: typeof calm, time: number): number => sum(outagesAt(time), (o) => o.unavailability);
  const times = [...lead.steps.map(({ from }) => from), lead.hours];
  return (max(times, (time) => expected(stormy, time) - expected(calm, time)) ?? 0) >= HEAVY_STORM;
}

export function assessRisk(
  lead: LeadTime,
  method: "auto" | Exclude<Risk["method"], "analytic">,
  options: Options,
  host: Host<Risk>,
): Promise<Risk> {
  const isMarkov = lead.system.outages.every(({ data }) => !data.repairLaw);
  if (method === "sequential" || method === "importance") return simulateRisk(lead, method, options, host);
  if (method === "sampling" || (isMarkov && isHeavy(lead))) return sampleRisk(lead, options, host);
  return isAnalytic(lead) ? reckonRisk(lead, options, host) : simulateRisk(lead, "importance", options, host);
}

/** The same hours with every multiplier at 1. Undefined if the run has been stopped. */
export async function riskWithoutStorm(
  lead: LeadTime,
  options: Options,
  { runner }: Host<Risk>,
): Promise<Pick<Risk, "method" | "system"> | undefined> {
  if (runner.isStopped) return undefined;
  // No timeline is wanted.
  const calm = { ...withoutStorm(lead), marks: [0, lead.hours] };
  const accuracy = { ...options, tolerance: Math.max(options.tolerance, isHeavy(lead) ? CALM_TOLERANCE : 0) };
  // Its intervals say how sure it is, and a warning would be taken for the storm's.
  const quiet = { runner, warn: () => {}, preview: () => {} };
  const { method, system } = await (isAnalytic(calm)
    ? reckonRisk(calm, { ...accuracy, isSystemOnly: true }, quiet)
    : simulateRisk(calm, "importance", accuracy, quiet));
  return { method, system };
}
