// One set of listed and drawn states for every level, so that sampling error does not blur the curves.
import { greatest, range, sort } from "d3-array";
import { assess, type Request } from "../estimation/assess";
import { EPNS, figureOf, LOLP, SYSTEM } from "../estimation/figures";
import type { Likelihood } from "../estimation/likelihood";
import type { SolvedStates } from "../estimation/solved-states";
import { relativeError } from "../estimation/tolerance";
import type { System } from "../system/system";
import type { Runner } from "../parallel/job";
import { unavailabilitiesAt, withLoads, type FuzzyLoads, type Vary } from "./inputs";
import { ENDS, isWide } from "./number";
import { likelihoodAt } from "./single-index";

export interface FuzzyRequest extends Pick<Request, "tolerance" | "seed" | "method"> {
  vary: Vary;
  loads: FuzzyLoads;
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

const MAX_ATTEMPTS = 4;
const MAX_SLOPES = 2 ** 19;
/** Far less than a crisp run spends on small systems, since each state is solved again for every load. */
const LEAST_WORK_PER_LOAD = 2 ** 17;
/** Aims this far inside a tolerance that was missed. */
const MARGIN = 0.7;

export function figuresAt(site: number): number[] {
  return [figureOf(site, LOLP), figureOf(site, EPNS)];
}

/** The widest relative error of the system's indices. */
function errorOf(states: SolvedStates, likelihoods: Likelihood[]): number {
  const estimates = likelihoods
    .map((likelihood) => states.weigh(likelihood))
    .flatMap((reckoning) => [reckoning.estimate(SYSTEM, LOLP), reckoning.estimate(SYSTEM, EPNS)]);
  return Math.max(...estimates.map(relativeError));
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
  const leastWork = loads.box(0).some(isWide) ? LEAST_WORK_PER_LOAD : undefined;
  const probes = [loads.centre, ...ENDS.map((end) => loads.corner(0, end))];

  let [point, tolerance] = [loads.centre, request.tolerance];
  for (let attempt = 1; ; attempt++) {
    const options = { tolerance, seed, method, likelihoods, sloped, leastWork, keep: true };
    const { states: chosen, converged } = await assess(systemAt(point), options, runner);
    const known = new Map([[point.join(), chosen]]);
    const at = async (other: readonly number[]): Promise<SolvedStates> =>
      known.get(other.join()) ?? chosen.under(systemAt(other), runner, sloped);

    const errors: { probe: number[]; error: number }[] = [];
    for (const probe of probes) {
      const states = await at(probe);
      known.set(probe.join(), states);
      errors.push({ probe, error: errorOf(states, likelihoods) });
    }
    const worst = greatest(errors, ({ error }) => error) ?? errors[0];
    const isMet = worst.error <= request.tolerance;
    if (isMet || !converged || attempt === MAX_ATTEMPTS) {
      return { chosen, at, converged: converged && isMet, lacksSlopes: sloped.length < wanted.length };
    }
    // First choose the states for the loads that they serve worst. If that is not enough, take more of them.
    if (attempt === 1) point = worst.probe;
    else tolerance = (MARGIN * errorOf(chosen, likelihoods) * request.tolerance) / worst.error;
  }
}
