// Cuts the lead time into strata, which are short where the loss of load varies most.
import { bisectRight, cumsum, max, range, sum, variance } from "d3-array";
import { STRATA, type Block } from "./draws";

/** This share of the draws is spread evenly, as a pilot can miss a time that matters. */
const EVEN_SHARE = 0.2;

export function evenBounds(hours: number): number[] {
  return range(STRATA + 1).map((stratum) => (hours * stratum) / STRATA);
}

/**
 * Neyman's allocation, from blocks drawn in even strata: the density of draws follows the standard deviation of one
 * draw. For two figures at once, that is √(σ² / LOLE² + σ'² / EENS²), with σ of the loss and σ' of the MW.
 */
export function neymanBounds(hours: number, pilot: readonly Block[]): number[] {
  const relativeVariances = (figureOf: (mw: number) => number): number[] => {
    const values = range(STRATA).map((stratum) => pilot.map(({ draws }) => figureOf(draws[stratum].loss.total)));
    const total = sum(values.flat());
    // A pilot has few draws in a stratum, so those of its neighbours count too.
    const near = (stratum: number): number[] => values.slice(Math.max(stratum - 1, 0), stratum + 2).flat();
    return range(STRATA).map((stratum) => total && (variance(near(stratum)) ?? 0) / total ** 2);
  };
  const [ofLoss, ofPower] = [relativeVariances(Math.sign), relativeVariances((mw) => mw)];
  const deviations = ofLoss.map((own, stratum) => Math.sqrt(own + ofPower[stratum]));
  if (!max(deviations)) return evenBounds(hours);

  const shares = deviations.map((own) => EVEN_SHARE + ((1 - EVEN_SHARE) * STRATA * own) / sum(deviations));
  const before = cumsum([0, ...shares]);
  const inner = range(STRATA).map((stratum) => {
    const even = bisectRight(before, stratum) - 1;
    return (hours * (even + (stratum - before[even]) / shares[even])) / STRATA;
  });
  return [...inner, hours];
}
