// The indices when every failure rate and every repair time takes one factor.
import { reachOf } from "../../model/result";
import type { ByIndex, Method, SweepPoint } from "../../model/results/uncertainty";
import { figureOf, SYSTEM } from "../estimation/figures";
import type { Likelihood } from "../probability/likelihood";
import type { SolvedStates } from "../estimation/solved-states";
import type { System } from "../system/system";
import type { Runner } from "../parallel/job";
import { valueBy } from "./draws";
import { mapIndices, measuresOf, type Measure } from "./indices";
import { LANES, likelihoodAt, uniformPoint } from "./point";
import { lanesAfter, type Step, type Surface } from "./surface";

export function sweptLikelihood({ outages }: System, factor: number): Likelihood {
  return likelihoodAt(outages, uniformPoint(outages.length, factor, 1 / factor));
}

export async function sweepOf(
  factors: number[],
  states: SolvedStates,
  surface: Surface,
  runner: Runner,
): Promise<SweepPoint[]> {
  const { system } = surface;
  const measures = measuresOf(system);
  const stepTo = (factor: number): Step =>
    system.outages.flatMap((_, outage): Step => [
      { outage, rate: "failure", factor },
      { outage, rate: "repair", factor: 1 / factor },
    ]);
  const lanes = await lanesAfter(factors.map(stepTo), surface, runner);
  return factors.slice(0, lanes.length).map((factor, i) => {
    const estimates = states.weigh(sweptLikelihood(system, factor));
    const value = (method: Method, { index, scale }: Measure): number =>
      scale * valueBy(method, lanes[i], LANES * figureOf(SYSTEM, index));
    const values = (method: Method): ByIndex<number> => mapIndices(measures, (measure) => value(method, measure));
    const errors = (method: Method): ByIndex<number> =>
      mapIndices(
        measures,
        (measure) => value("exact", measure) && value(method, measure) / value("exact", measure) - 1,
      );
    return {
      factor,
      linear: values("linear"),
      quadratic: values("quadratic"),
      exact: values("exact"),
      errors: { linear: errors("linear"), quadratic: errors("quadratic") },
      stateError: mapIndices(measures, ({ index, scale }) => scale * reachOf(estimates.estimate(SYSTEM, index))),
    };
  });
}
