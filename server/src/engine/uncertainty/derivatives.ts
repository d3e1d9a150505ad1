// First and second derivatives of the system's indices, at the centre.
import { cross, group, range } from "d3-array";
import type { ByIndex, Derivative, SecondDerivative } from "../../model/results/uncertainty";
import { affordableGrid } from "../estimation/copt/copt";
import { figureOf, FREQUENCY, SYSTEM, type Index } from "../estimation/figures";
import type { SolvedStates } from "../estimation/solved-states";
import type { Outage, System } from "../system/system";
import type { Runner } from "../parallel/job";
import { mapIndices, measuresOf } from "./indices";
import { FIRST, LANES, paceOf, SECOND, type Point } from "./point";
import { lanesAfter, type Step, type Surface } from "./surface";
import type { Terms } from "./terms";

/** An index's derivatives in the factors on one outage's rates. */
export interface Slope extends Record<keyof Point, number> {
  /** The half-width of both, which LOLP and EENS have. */
  error?: number;
}

const RATES = ["failure", "repair"] as const;
/** A step that adds 1 to a factor, so that the lanes hold the derivatives in it. */
const unitStep = (outage: number, rate: keyof Point): Step => [{ outage, rate, factor: 2 }];
const laneOf = (lanes: Float64Array, index: Index, lane: number): number =>
  lanes[LANES * figureOf(SYSTEM, index) + lane];

/** The solved states' part, in one pass: a state's log-probability grows with each failure rate that is in it. */
function frequencySlopesOf(terms: Terms, outages: readonly Outage[]): Slope[] {
  const whileDown = new Float64Array(outages.length);
  const byMultiplier = new Float64Array(outages.length + 1);
  let total = 0;
  for (const { kind, chance, downEnd, down, termEnd, figure, multiplier, value } of terms) {
    // An increment's probability does not depend on the outages that are not in it.
    const isState = kind !== "increments";
    for (let row = 0, place = 0, term = 0; row < chance.length; row++) {
      let amount = 0;
      for (; term < termEnd[row]; term++) {
        if (figure[term] !== figureOf(SYSTEM, FREQUENCY)) continue;
        amount += chance[row] * value[term];
        byMultiplier[multiplier[term]] += chance[row] * value[term];
      }
      for (; place < downEnd[row]; place++)
        whileDown[down[place]] += isState ? amount : amount * (1 - outages[down[place]].unavailability);
      if (isState) total += amount;
    }
  }
  return outages.map(({ unavailability }, i) => {
    const failure = whileDown[i] - unavailability * total;
    return { failure, repair: byMultiplier[i + 1] - failure };
  });
}

/** Undefined when the run was stopped before it had them all. */
async function frequencySlopes({ system, terms }: Required<Surface>, runner: Runner): Promise<Slope[] | undefined> {
  const slopes = frequencySlopesOf(terms, system.outages);
  const isUnit = ({ kind, unavailability }: Outage): boolean =>
    unavailability > 0 && (kind === "generator" || kind === "derating");
  const units = range(system.outages.length).filter((outage) => isUnit(system.outages[outage]));
  if (!affordableGrid(system)) return slopes;
  // In the COPT, units of one size and with the same rates have the same slopes.
  const likenessOf = (outage: number): unknown => {
    const { index, failureRate, repairRate } = system.outages[outage];
    const { capacity, deratedCapacity } = system.network.generators[index];
    const isPlain = capacity === deratedCapacity && !system.period.outputs?.[index];
    return isPlain ? `${capacity} ${failureRate} ${repairRate}` : outage;
  };
  const rates = cross([...group(units, likenessOf).values()], RATES);
  const convolved = await lanesAfter(
    rates.map(([alike, rate]) => unitStep(alike[0], rate)),
    { system },
    runner,
  );
  if (convolved.length < rates.length) return undefined;
  rates.forEach(([alike, rate], i) => {
    for (const outage of alike) slopes[outage][rate] += laneOf(convolved[i], FREQUENCY, FIRST);
  });
  return slopes;
}

/** By index, and then by outage. The surface has every term of the system's indices. */
export async function slopesOf(
  states: SolvedStates,
  surface: Required<Surface>,
  runner: Runner,
): Promise<ByIndex<Slope[]>> {
  const measures = measuresOf(surface.system);
  const ofFrequency = measures.lolf && (await frequencySlopes(surface, runner));
  return mapIndices({ ...measures, lolf: ofFrequency && measures.lolf }, ({ index, scale }) =>
    surface.system.outages.map(({ unavailability }, outage): Slope => {
      if (unavailability === 0) return { failure: 0, repair: 0 };
      if (ofFrequency && index === FREQUENCY) {
        const { failure, repair } = ofFrequency[outage];
        return { failure: scale * failure, repair: scale * repair };
      }
      // These set each state against the same one repaired, which has less noise than re-weighting.
      const { value, error } = states.estimates[0].slope(figureOf(SYSTEM, index), outage);
      const factor = scale * unavailability * (1 - unavailability);
      return { failure: factor * value, repair: -factor * value, error: factor * error };
    }),
  );
}

/**
 * What an index gains when one outage's rates alone are multiplied. It is exact, since the index is linear in the
 * outage's unavailability and in its frequency of failure, and the two slopes fix both coefficients.
 */
export function changeOf(slope: Slope, unavailability: number, failure: number, repair: number): number {
  const pace = paceOf(unavailability, failure, repair);
  const byFrequency = slope.failure + slope.repair;
  const byUnavailability = slope.failure - byFrequency * (1 - unavailability);
  return (byUnavailability * (failure - repair) + byFrequency * (failure * repair - pace)) / pace;
}

function derivativeOf({ failure, repair, error }: Slope, outage: Outage): Derivative {
  const { unavailability, failureRate, repairRate } = outage;
  const inRates = (byFailure: number, byRepair: number): Derivative =>
    repairRate
      ? { perFailureRate: byFailure / failureRate, perRepairRate: byRepair / repairRate + 0 }
      : { perForcedOutageRate: byFailure / (unavailability * (1 - unavailability)) };
  return { ...inRates(failure, repair), errors: error === undefined ? undefined : inRates(error, error) };
}

export function derivativesOf({ outages }: System, slopes: ByIndex<Slope[]>): Record<string, ByIndex<Derivative>> {
  return Object.fromEntries(
    outages.flatMap((outage, i) =>
      outage.unavailability > 0 && outage.unavailability < 1
        ? [[outage.id, mapIndices(slopes, (byOutage) => derivativeOf(byOutage[i], outage))]]
        : [],
    ),
  );
}

/** In every pair of the rates of some outages, which must have durations. Cross terms come by polarisation. */
export async function secondDerivativesOf(
  ids: string[],
  surface: Surface,
  runner: Runner,
): Promise<SecondDerivative[]> {
  const { outages } = surface.system;
  const chosen = range(outages.length).filter((outage) => ids.includes(outages[outage].id));
  const rates = cross(chosen, RATES, (outage, rate) => ({
    step: unitStep(outage, rate),
    size: outages[outage][`${rate}Rate`],
    name: { component: outages[outage].id, parameter: `${rate}Rate` as const },
  }));
  const pairs = cross(range(rates.length), range(rates.length)).filter(([a, b]) => a <= b);
  const steps = [...rates.map(({ step }) => step), ...pairs.map(([a, b]) => [...rates[a].step, ...rates[b].step])];
  const lanes = await lanesAfter(steps, surface, runner);
  if (lanes.length < steps.length) return [];
  const measures = measuresOf(surface.system);
  return pairs.map(([a, b], pair) => ({
    first: rates[a].name,
    second: rates[b].name,
    ...mapIndices(measures, ({ index, scale }) => {
      const term = (step: number): number => laneOf(lanes[step], index, SECOND);
      const inFactors = a === b ? 2 * term(a) : term(rates.length + pair) - term(a) - term(b);
      return (scale * inFactors) / (rates[a].size * rates[b].size);
    }),
  }));
}
