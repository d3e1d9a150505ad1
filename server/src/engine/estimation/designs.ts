// How many states to list.
import { mean, sum } from "d3-array";
import { oddsOf, type Likelihood } from "../probability/likelihood";
import { Ranking, type Design, type Split } from "../probability/state-tree";
import { waysToStrike } from "../probability/strikes";
import type { System } from "../system/system";

/** Rare outages are listed as if they made up this many in each state, for the sake of their own sensitivities. */
const RARE_OUTAGES_PER_STATE = 0.4;
const LEAST_THRESHOLD = 1e-60;
const MOST_LISTED = 2 ** 24;

/** Each outage's mean unavailability over the likelihoods; 0 for one that the system never has. */
export function meanUnavailability({ outages }: System, likelihoods: readonly Likelihood[]): number[] {
  return outages.map((outage, i) =>
    outage.unavailability > 0 ? Math.max(mean(likelihoods, ({ unavailability }) => unavailability[i]) ?? 0, 1e-20) : 0,
  );
}

export interface Listing {
  /** The most states. Below 1, none is listed. */
  most: number;
  favourRare?: boolean;
  /** Whether to go from one split on to the next larger. */
  goOn?: (now: Split, next: Split) => boolean;
}

/** Halves the threshold for as long as the listing allows. */
export function designOf({ outages }: System, unavailability: readonly number[], listing: Listing): Design & Split {
  const most = Math.min(listing.most, MOST_LISTED);
  const odds = unavailability.map((chance) => chance && Math.min(oddsOf(chance), 1));
  const least = listing.favourRare
    ? Math.min(RARE_OUTAGES_PER_STATE, sum(odds)) / (odds.filter(Boolean).length || 1)
    : 0;
  const priority = odds.map((value, i) => Math.max(value, least) / waysToStrike(outages[i]));
  let threshold = most < 1 ? Infinity : 2;
  const ranking = new Ranking({ odds, priority, threshold });
  let split = ranking.split(threshold, most);
  while (split.size && split.rest > 0 && threshold > LEAST_THRESHOLD) {
    const next = ranking.split(threshold / 2, most);
    if (next.size > most || (next.size > split.size && listing.goOn?.(split, next) === false)) break;
    [threshold, split] = [threshold / 2, next];
  }
  return { odds, priority, threshold, ...split };
}
