import type { Path, Problem } from "../../model/diagnostic";
import { hasDurations } from "../probability/outage";
import type { System } from "../system/system";

const NAMED = 3;

/** What stops a system from being followed through time. `path` is the option that asks for that. */
export function checkChronology({ outages, period }: System, path: Path): Problem[] {
  const problems: Problem[] = [];
  const timeless = outages.filter((outage) => !hasDurations(outage)).map(({ id }) => `"${id}"`);
  if (timeless.length) {
    const others = timeless.length > NAMED ? ` and ${timeless.length - NAMED} more` : "";
    const subject = `${timeless.slice(0, NAMED).join(", ")}${others} ${timeless.length > 1 ? "have" : "has"}`;
    const message = `This needs the durations of outages, but ${subject} only a forcedOutageRate. Give failureRate and repairTime in its place.`;
    problems.push({ path, message });
  }
  if (period.duration) {
    const message = `This needs loads in order of time, which a duration curve does not give. Use an hourly "profile" in its place.`;
    problems.push({ path, message });
  }
  return problems;
}
