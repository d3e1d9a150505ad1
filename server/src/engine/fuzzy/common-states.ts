// One set of listed and drawn states for every level, so that sampling error does not blur the curves.
import { range, sort } from "d3-array";
import { analyticPartOf } from "../estimation/analytic-part";
import { assessUntil, type Review } from "../estimation/assess";
import { BRIEF } from "../estimation/effort";
import { errorUnder, type Request } from "../estimation/request";
import { EPNS, figureOf, LOLP, SYSTEM } from "../estimation/figures";
import type { SolvedStates } from "../estimation/solved-states";
import type { System } from "../system/system";
import type { Runner } from "../parallel/job";
import { unavailabilitiesAt, withLoads, type FuzzyLoads, type Vary } from "./inputs";
import { ENDS, isWide } from "./number";
import { likelihoodAt } from "./single-index";

export interface FuzzyRequest extends Pick<Request, "tolerance" | "seed" | "method"> {
  vary: Vary;
  loads: FuzzyLoads;
  exposure: "peak" | "period";
}

export interface CommonStates {
  /** As they were chosen, at one set of loads. */
  chosen: SolvedStates;
  /** The same states at a point of the loads' box. */
  at(point: readonly number[]): Promise<SolvedStates>;
  /** Whether the tolerance is met at the least, the central and the greatest loads. */
  converged: boolean;
  /** Whether some buses are without the slopes that their own search needs. */
  lacksSlopes: boolean;
}

const MAX_SLOPES = 2 ** 19;

export function figuresAt(site: number): number[] {
  return [figureOf(site, LOLP), figureOf(site, EPNS)];
}

/** The figures of the system and of the buses with load, the largest first. */
function figuresWithLoad(loads: FuzzyLoads): number[] {
  const peaks = loads.at(loads.corner(0, "upper"));
  const buses = sort(range(peaks.length), (bus) => -peaks[bus]).filter((bus) => peaks[bus] > 0);
  return [SYSTEM, ...buses.map((bus) => bus + 1)].flatMap(figuresAt);
}

export async function commonStates(written: System, request: FuzzyRequest, runner: Runner): Promise<CommonStates> {
  const { vary, loads, seed, method } = request;
  const box = unavailabilitiesAt(written, vary, 0);
  // Every outage that is possible must be able to occur. Without rates, no work goes into frequencies.
  const untimed = { failureRate: 0, repairRate: 0 };
  const outages = written.outages.map((outage, i) => ({ ...outage, ...untimed, unavailability: box[i].upper }));
  const systemAt = (point: readonly number[]): System => withLoads({ ...written, outages }, loads.at(point));

  const ratesAreFuzzy = box.some(isWide);
  const likelihoods = ENDS.slice(ratesAreFuzzy ? 0 : 1).map((end) => likelihoodAt(box.map((outage) => outage[end])));
  const wanted = ratesAreFuzzy ? figuresWithLoad(loads) : [];
  const sloped = wanted.slice(0, Math.floor(MAX_SLOPES / Math.max(outages.length, 1)));
  // Far less than a crisp run spends on small systems, since each state is solved again for every load.
  const leastWork = loads.box(0).some(isWide) ? BRIEF / 8 : undefined;
  const probes = [loads.centre, ...ENDS.map((end) => loads.corner(0, end))];

  const review = async (chosen: SolvedStates): Promise<Review & Pick<CommonStates, "at">> => {
    const known = new Map([[chosen.analytic.system.network.load.join(), chosen]]);
    const at = async (point: readonly number[]): Promise<SolvedStates> =>
      known.get(loads.at(point).join()) ?? chosen.under(analyticPartOf(systemAt(point), { sloped }), runner);
    let worst = { error: 0, system: chosen.analytic.system };
    for (const probe of probes) {
      const states = await at(probe);
      known.set(loads.at(probe).join(), states);
      const error = errorUnder(states, likelihoods);
      if (error > worst.error) worst = { error, system: states.analytic.system };
    }
    return { ...worst, at };
  };
  const options = { tolerance: request.tolerance, seed, method, likelihoods, sloped, leastWork };
  const { states: chosen, at, converged } = await assessUntil(systemAt(loads.centre), options, runner, review);
  return { chosen, at, converged, lacksSlopes: sloped.length < wanted.length };
}
