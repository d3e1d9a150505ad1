// Cuts the lead time into strata, which are short where the loss of load varies most.
import { bisectLeft, bisectRight, cumsum, max, mean, range, sum, variance } from "d3-array";
import type { LeadTime } from "../../chronology/lead-time";
import { SYSTEM } from "../../estimation/figures";
import type { StormControl } from "./control";
import type { Block, Loss } from "./draws";
import { STRATA } from "./transient-states";

/** This share of the draws is spread evenly: a pilot can miss a time that matters, and a long stratum widens intervals. */
const EVEN_SHARE = 0.5;

export function evenBounds(hours: number): number[] {
  return range(STRATA + 1).map((stratum) => (hours * stratum) / STRATA);
}

/** Roughly, in states that shed nothing. It must not depend on the machine. */
function costOf({ buses }: Loss): number {
  return 1 + buses.length / 2;
}

/**
 * Neyman's allocation with costs (Cochran, 1977, section 5.5), from blocks drawn in even strata: the density of draws
 * follows σ / √cost. For two figures at once, σ² is the variance of the loss over LOLE², plus that of the MW over EENS².
 */
export function neymanBounds(hours: number, pilot: readonly Block[]): number[] {
  const losses = range(STRATA).map((stratum) => pilot.map(({ draws }) => draws[stratum].loss));
  // A pilot has few draws in a stratum, so those of its neighbours count too.
  const near = range(STRATA).map((stratum) => losses.slice(Math.max(stratum - 1, 0), stratum + 2).flat());
  const relativeVariances = (figureOf: (loss: Loss) => number): number[] => {
    const total = sum(losses.flat(), figureOf);
    return near.map((some) => total && (variance(some, figureOf) ?? 0) / total ** 2);
  };
  const [ofLoss, ofPower] = [
    relativeVariances(({ total }) => Math.sign(total)),
    relativeVariances(({ total }) => total),
  ];
  const densities = near.map((some, i) => Math.sqrt((ofLoss[i] + ofPower[i]) / (mean(some, costOf) ?? 1)));
  return boundsBy(hours, densities);
}

/** Where loss is rare, a pilot meets too little of it. What a control variate misses comes when it loses most. */
export function boundsByControl({ hours, marks }: LeadTime, { integrals }: StormControl): number[] {
  const densities = range(STRATA).map((stratum) => {
    const mark = bisectLeft(marks, (hours * (stratum + 0.5)) / STRATA, 1);
    return Math.max(integrals[mark].get(SYSTEM)?.mw ?? 0, 0) / (marks[mark] - marks[mark - 1]);
  });
  return boundsBy(hours, densities);
}

/** From the density of draws that is wanted in each even stratum. */
function boundsBy(hours: number, densities: number[]): number[] {
  if (!max(densities)) return evenBounds(hours);

  const shares = densities.map((own) => EVEN_SHARE + ((1 - EVEN_SHARE) * STRATA * own) / sum(densities));
  const before = cumsum([0, ...shares]);
  const inner = range(STRATA).map((stratum) => {
    const even = bisectRight(before, stratum) - 1;
    return (hours * (even + (stratum - before[even]) / shares[even])) / STRATA;
  });
  return [...inner, hours];
}
