// The distributions of the indices, in the terms of the result format.
import { bisectRight, range } from "d3-array";
import type { Estimate } from "../../model/result";
import type { ByIndex, Distributions, Method, Spread, Summary } from "../../model/results/uncertainty";
import type { Targets } from "../../model/study";
import { SYSTEM } from "../estimation/figures";
import type { SolvedStates } from "../estimation/solved-states";
import { Z_95 } from "../numerics/statistics/normal";
import type { Runner } from "../parallel/job";
import { mapInSteps, unlessStopped } from "../parallel/steps";
import type { Draws } from "./draws";
import { mapIndices, measuresOf, type Measure } from "./indices";
import { StateError } from "./state-error";
import { quantileOf, summaryOf } from "./summary";

const DENSITY_POINTS = { system: 129, bus: 33 };
const CUMULATIVE_STEPS = 200;

/** An end of Wilson's 95 % interval for a share of a sample: the lower for a side of -1, the upper for 1. */
function wilson(share: number, count: number, side: number): number {
  const pull = Z_95 ** 2 / count;
  const end = (share + pull / 2 + side * Math.sqrt(pull * share * (1 - share) + pull ** 2 / 4)) / (1 + pull);
  return side < 0 ? Math.max(Math.min(end, share), 0) : Math.min(Math.max(end, share), 1);
}

/** Its range allows for the number of draws, and for each draw being off by a share. */
function chanceAbove(limit: number, sorted: Float64Array, error: number): Estimate {
  const above = (value: number): number => 1 - bisectRight(sorted, value) / sorted.length;
  return {
    value: above(limit),
    lower: wilson(above(limit * (1 + error)), sorted.length, -1),
    upper: wilson(above(limit * (1 - error)), sorted.length, 1),
    basis: "confidence",
  };
}

function rangeOf(sorted: Float64Array): Estimate {
  const { mean, quantiles } = summaryOf(sorted, 0);
  const [lower, upper] = [Math.min(quantiles[0.025], mean), Math.max(quantiles[0.975], mean)];
  return { value: mean, lower, upper, basis: "confidence" };
}

/** A run that is stopped before it has all the buses gives none. */
export async function spreadOf(
  states: SolvedStates,
  draws: Draws,
  runner: Runner,
  targets: Targets = {},
): Promise<Spread> {
  const { system } = states.analytic;
  const measures = measuresOf(system);
  const stateError = new StateError(states, draws);
  const errorOf = (site: number, measure: Measure): ReturnType<StateError["of"]> =>
    stateError.of(site, measure, draws.values("exact", site, measure));
  const sorted = (measure: Measure): Float64Array => draws.values("exact", SYSTEM, measure).sort();

  const distributionsAt = (site: number): Distributions => {
    const points = DENSITY_POINTS[site === SYSTEM ? "system" : "bus"];
    const by = (method: Method): ByIndex<Summary> =>
      mapIndices(measures, (measure) => summaryOf(draws.values(method, site, measure).sort(), points));
    return {
      linear: by("linear"),
      quadratic: by("quadratic"),
      exact: by("exact"),
      stateError: mapIndices(measures, (measure) => errorOf(site, measure).absolute),
    };
  };
  const targeted = (Object.entries(targets) as [keyof Targets, number][]).flatMap(([key, limit]) => {
    const measure = measures[key];
    return measure ? [{ key, limit, values: sorted(measure), error: errorOf(SYSTEM, measure).relative }] : [];
  });
  const probabilities = range(CUMULATIVE_STEPS).map((step) => (step + 0.5) / CUMULATIVE_STEPS);
  const loaded = range(system.busIds.length).filter((bus) => system.network.load[bus] > 0);
  const buses = await unlessStopped(
    mapInSteps(loaded, (bus) => [system.busIds[bus], distributionsAt(bus + 1)] as const),
    runner,
  );
  return {
    samples: draws.count,
    busSamples: draws.countForBuses,
    system: {
      ...mapIndices(measures, (measure) => rangeOf(sorted(measure))),
      ...Object.fromEntries(targeted.map(({ key, values }) => [key, rangeOf(values)])),
    },
    centre: mapIndices(measures, ({ index, scale }) => scale * states.estimates[0].estimate(SYSTEM, index).value),
    ...distributionsAt(SYSTEM),
    relativeStateError: mapIndices(measures, (measure) => errorOf(SYSTEM, measure).relative),
    cumulative: mapIndices(mapIndices(measures, sorted), (values) =>
      probabilities.map((probability) => ({ value: quantileOf(values, probability), probability })),
    ),
    missing: Object.fromEntries(
      targeted.map(({ key, limit, values, error }) => [key, chanceAbove(limit, values, error)]),
    ),
    buses: Object.fromEntries(buses ?? []),
  };
}
