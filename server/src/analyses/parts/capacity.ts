// What `capacity-credit` and `capacity-need` share.
import { sum } from "d3-array";
import { hourlyAssessor, stateAssessor, type Assessor } from "../../engine/capacity/assessors";
import { needsHours } from "../../engine/hourly/hourly-system";
import { isCopperPlate } from "../../engine/system/network";
import { overYears } from "../../engine/system/period-of";
import { StudyError, type Problem } from "../../model/diagnostic";
import { percent } from "../../model/percent";
import { central } from "../../model/quantity";
import type { Estimate } from "../../model/result";
import type { CapacityIndex, CapacityNeedResult } from "../../model/results/capacity";
import type { AnalysisOptions, Study } from "../../model/study";
import { accuracyFields, type Context } from "../analysis";
import { checkHourly, hourlyInScope } from "./hourly";
import { inScope, networkField } from "./scope";
import { checkSharedWeather } from "./weather";

export const capacityFields = {
  network: networkField,
  ...accuracyFields,
  tolerance: accuracyFields.tolerance.describe("The relative half-width wanted on the MW."),
};

type Options = Pick<AnalysisOptions, "network"> & { tolerance: number; seed: number };
type Method = CapacityNeedResult["method"];

/** MW by bus id, of which only the proportions count. */
export type Shares = ReadonlyMap<string, number>;

export function byPeak({ case: { buses } }: Study): Shares {
  return new Map(buses.map(({ id, load = 0 }) => [id, Math.max(central(load), 0)]));
}

const isHourly = (study: Study, index: CapacityIndex): boolean => index === "lossDays" || needsHours(study);

export function checkCapacity(study: Study, options: Options, index: CapacityIndex): Problem[] {
  if (!sum(byPeak(study).values())) return [{ path: [], message: "The case has no load. Give its buses some." }];
  if (isHourly(study, index)) return checkHourly(study, options, []);
  return options.network ? checkSharedWeather(study) : [];
}

/** Where the firm MW and the added load go, and the ids of the resources whose size is varied. */
interface Placement {
  firm: Shares;
  load: Shares;
  resources: string[];
}

export function assessorFor(
  { study, system, runner }: Pick<Context, "study" | "system" | "runner">,
  options: Options,
  index: CapacityIndex,
  { firm, load, resources }: Placement,
): Assessor & { methodOf(sample: Estimate): Method } {
  const { buses, generators, storage = [] } = study.case;
  // On a copper plate, one unit does for all the buses.
  const sites = [...firm]
    .filter(([, megawatts]) => megawatts > 0)
    .slice(0, isCopperPlate(system.network) ? 1 : undefined);
  const ready = sites.map(([bus]) => ({ id: `firm capacity at\n${bus}`, bus, capacity: 0 }));
  const prepared = { ...study, case: { ...study.case, generators: [...generators, ...ready] } };
  const ids = [...generators, ...ready, ...storage].map(({ id }) => id);
  const [allFirm, allLoad] = [sum(sites, ([, megawatts]) => megawatts), sum(load.values())];
  const asked = {
    sites: {
      resources: resources.map((id) => ids.indexOf(id)),
      firm: sites.map(([, megawatts], i) => ({ unit: generators.length + i, share: megawatts / allFirm })),
      load: buses.map(({ id }) => (load.get(id) ?? 0) / allLoad),
    },
    index,
    seed: options.seed,
    runner,
  };
  if (isHourly(study, index)) {
    return Object.assign(hourlyAssessor(hourlyInScope(prepared, options), asked), {
      methodOf: () => "hourly" as const,
    });
  }
  const methodOf = ({ basis }: Estimate): Method =>
    basis !== "confidence" && isCopperPlate(system.network) && !study.commonCauses.length ? "convolution" : "states";
  return Object.assign(stateAssessor(overYears(inScope(prepared, options), prepared), study.weather, asked), {
    methodOf,
  });
}

/** Runs a search, showing its result as that narrows. */
export async function runSearch<Result>(
  search: { run(): Promise<boolean> },
  resultOf: () => Result | undefined,
  { tolerance }: Options,
  context: Context<Result>,
): Promise<Result> {
  context.preview(resultOf);
  const isMet = await search.run();
  const result = resultOf();
  if (!result) throw new StudyError("Stopped before the MW had been located. Allow more time.");
  if (!isMet)
    context.warn(`Stopped before the MW were within the tolerance of ${percent(tolerance, 3)}. Go by the intervals.`);
  return result;
}
