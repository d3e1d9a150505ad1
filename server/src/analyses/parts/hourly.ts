// What the analyses that may use the hourly method share.
import { checkChronology } from "../../engine/chronology/check";
import { hourlySystemOf, type HourlySystem } from "../../engine/hourly/hourly-system";
import { feelsWeather } from "../../engine/probability/weather";
import type { Path, Problem } from "../../model/diagnostic";
import type { AnalysisOptions, Study } from "../../model/study";
import { inScope } from "./scope";

type Options = Pick<AnalysisOptions, "network">;

export function hourlyInScope(study: Study, options: Options): HourlySystem {
  return hourlySystemOf(study, (year) => inScope(year, options));
}

/** What stops the hourly method, and what it leaves out. `path` is the option that asks for it. */
export function checkHourly(study: Study, options: Options, path: Path): Problem[] {
  // Joining the weather years would be too slow for each keystroke.
  const { system } = hourlyInScope({ ...study, weatherYears: undefined }, options);
  const leftOut = (message: string): Problem => ({ path, severity: "warning", message });
  const problems = checkChronology(system, path);
  if (study.weather && system.outages.some(feelsWeather)) {
    problems.push(leftOut('The hourly method leaves out "weather". Give bad spells as "failureFactors" in its place.'));
  }
  if (system.outages.some(({ data }) => data.repairLaw)) {
    problems.push(leftOut('The hourly method takes only the mean of a "repairLaw", and draws exponential repairs.'));
  }
  return problems;
}
