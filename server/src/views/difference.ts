// The difference between a figure and its baseline, with an interval of its own. Fuzzy figures go by their centres.
import * as estimates from "../model/difference";
import { exact, type Estimate } from "../model/result";
import { centreOf, isFuzzyValue, type Value } from "./figures";

function estimateOf(value: Value): Estimate {
  return typeof value === "number" || isFuzzyValue(value) ? exact(centreOf(value)) : value;
}

export function pairedError(baseline: Value, figure: Value): number | undefined {
  return estimates.pairedError(estimateOf(baseline), estimateOf(figure));
}

export function differenceOf(baseline: Value, figure: Value): Estimate {
  return estimates.differenceOf(estimateOf(baseline), estimateOf(figure));
}
