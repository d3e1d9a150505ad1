// How far a draw's index may be off because not every state was solved. It has nothing to do with the parameters.
import { max } from "d3-array";
import { reachOf } from "../../model/result";
import type { Estimates } from "../estimation/estimates";
import type { SolvedStates } from "../estimation/solved-states";
import type { Draws } from "./draws";
import type { Measure } from "./indices";

/** Weighs all the states again for a few draws in the tails, so that the error of thinning is counted too. */
export class StateError {
  private readonly probes: { draw: number; estimates: Estimates }[];

  constructor(states: SolvedStates, draws: Draws) {
    this.probes = draws.probes().map(({ draw, likelihood }) => ({ draw, estimates: states.weigh(likelihood) }));
  }

  /** The largest among the probes, in the index's unit and as a share of it. `values` are those of the draws. */
  of(site: number, { index, scale }: Measure, values: Float64Array): { absolute: number; relative: number } {
    const errors = this.probes.map(({ draw, estimates }) => {
      const estimate = estimates.estimate(site, index);
      const error = reachOf(estimate, values[draw] / scale);
      return { absolute: scale * error, relative: Math.min(error && error / estimate.value, 1) };
    });
    return {
      absolute: max(errors, ({ absolute }) => absolute) ?? 0,
      relative: max(errors, ({ relative }) => relative) ?? 0,
    };
  }
}
