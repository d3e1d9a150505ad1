// What one more MW would save, as the mean of the states' prices.
import { sum } from "d3-array";
import type { Estimate } from "../../model/result";
import type { Estimates } from "./estimates";
import { errorsOf } from "./estimator";
import { figureOf, LOLP, SYSTEM } from "./figures";

/** A price where the least cost comes first. It can be negative, as one more MW may save cost by shedding more. */
function signed(estimates: Estimates, figures: number[], known: number, weight: number): Estimate {
  const { sums, states, basis } = estimates;
  const value = known + sum(figures, (figure) => estimates.mean(figure));
  const size = weight * estimates.heaviest();
  const errorOf = (figure: number): number => {
    const { below, above } = errorsOf(sums.evidence(figure, states.draws), { above: size, below: size });
    return Math.max(below, above);
  };
  const error = states.draws ? sum(figures, errorOf) : estimates.unlisted().all;
  return { value, lower: value - error, upper: value + error, basis };
}

/** The mean MW of curtailment saved by one more firm MW at a bus. */
export function priceOfSupply(estimates: Estimates, bus: number): Estimate {
  const { sums, states, detailWeight } = estimates;
  const { analytic, draws } = states;
  if (analytic.isExact) return estimates.estimate(SYSTEM, LOLP);
  const figures = [analytic.figures.firstPrice, analytic.figures.firstPrice + 1 + bus];
  const known = estimates.onPlate(figureOf(SYSTEM, LOLP));
  if (analytic.system.network.isCheapest) return signed(estimates, figures, known, detailWeight);
  if (!draws) return estimates.estimateOf(figures[0], known + estimates.mean(figures[1]), 1, Infinity);
  // However the two parts go together, their standard deviations at most add up.
  const [common, own] = figures.map((figure) => sums.evidence(figure, draws));
  const evidence = {
    analytic: known + common.analytic + own.analytic,
    samples: draws,
    sum: common.sum + own.sum,
    squares: (Math.sqrt(common.squares) + Math.sqrt(own.squares)) ** 2,
    largest: Math.max(common.largest, own.largest),
    smallest: Math.min(common.smallest ?? 0, own.smallest ?? 0),
  };
  return estimates.sampled(evidence, detailWeight, Infinity);
}

/** The same for one more MW of a branch's rating. What is unseen is taken to save a MW for each MW. */
export function priceOfRating(estimates: Estimates, branch: number): Estimate {
  const { figures, system } = estimates.states.analytic;
  const figure = figures.firstRating + branch;
  return system.network.isCheapest ? signed(estimates, [figure], 0, 1) : estimates.estimateOf(figure, 0, 1, Infinity);
}
