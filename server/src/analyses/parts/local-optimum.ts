import type { Estimate } from "../../model/result";

const LOCAL_OPTIMUM = "In AC, each state's least shedding is a local optimum.";

/** Every dispatch is checked, so the upper end can be reached whether or not a better dispatch exists. */
function marked(estimate: Estimate): Estimate {
  const { assumes, upper } = estimate;
  if (upper === 0) return estimate;
  return assumes
    ? { ...estimate, assumes: `${assumes} ${LOCAL_OPTIMUM}` }
    : { ...estimate, assumes: LOCAL_OPTIMUM, ceiling: upper };
}

/** A copy of an AC result, in which each estimate says what its lower end rests on. */
export function withLocalOptimum<T>(result: T): T {
  if (Array.isArray(result)) return result.map(withLocalOptimum) as T;
  if (typeof result !== "object" || result === null || ArrayBuffer.isView(result)) return result;
  if ("basis" in result && "value" in result && "upper" in result) return marked(result as unknown as Estimate) as T;
  // Most of a large result is tables of plain numbers.
  if (Object.values(result).every((part) => typeof part !== "object")) return result;
  return Object.fromEntries(Object.entries(result).map(([key, part]) => [key, withLocalOptimum(part)])) as T;
}
