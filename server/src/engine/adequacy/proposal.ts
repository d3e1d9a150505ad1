// The odds with which outages are drawn. Any choice is unbiased; a good one needs far fewer draws.
import { mean, sum } from "d3-array";
import type { System } from "../system";
import { EPNS, figureOf, LOLP, SYSTEM } from "./figures";
import { oddsOf, type Likelihood } from "./likelihood";
import type { Reckoning } from "./reckoning";
import { strikesOf } from "./solve-job";
import type { Design } from "./state-tree";

/** Spread evenly over rare outages, so that each is drawn often enough for its own sensitivities. */
const RARE_OUTAGES_PER_STATE = 0.25;

/** Each outage's mean unavailability over the likelihoods; 0 for one that the system never has. */
export function meanUnavailability({ outages }: System, likelihoods: readonly Likelihood[]): number[] {
  return outages.map((outage, i) =>
    outage.unavailability > 0 ? Math.max(mean(likelihoods, ({ unavailability }) => unavailability[i]) ?? 0, 1e-20) : 0,
  );
}

export function designOf({ outages }: System, unavailability: readonly number[], threshold: number): Design {
  const odds = unavailability.map((chance) => chance && Math.min(oddsOf(chance), 1));
  return { odds, priority: odds.map((value, i) => value / strikesOf(outages[i])), threshold };
}

export function withRareRaised(unavailability: readonly number[]): number[] {
  const outagesPerState = Math.min(RARE_OUTAGES_PER_STATE, sum(unavailability));
  const least = outagesPerState / unavailability.filter(Boolean).length;
  return unavailability.map((chance) => chance && Math.max(chance, least));
}

/** Tilts the units' odds exponentially in their size until, on average, the whole reserve is out. */
export function towardsShortfall({ network, outages }: System, unavailability: readonly number[]): number[] {
  const sizes = outages.map(({ kind, index }) => (kind === "generator" ? network.generators[index].capacity : 0));
  const reserve = sum(network.generators, ({ capacity }) => capacity) - sum(network.load);
  const tilted = (tilt: number): number[] =>
    unavailability.map((chance, i) => chance / (chance + (1 - chance) * Math.exp(-tilt * sizes[i])) || 0);
  let [low, high] = [0, 30 / (mean(sizes.filter(Boolean)) ?? 1)];
  for (let step = 0; step < 40; step++) {
    const middle = (low + high) / 2;
    if (sum(tilted(middle), (chance, i) => chance * sizes[i]) < reserve) low = middle;
    else high = middle;
  }
  return tilted(low);
}

/**
 * The cross-entropy choice: each outage's chance, given that the network adds loss. It exceeds the plain chance
 * by the share of that loss for which the outage is to blame, which the slopes give with little noise.
 */
export function towardsLoss(unavailability: readonly number[], pilots: Reckoning[], slopes: Int32Array): number[] {
  const blame = (outage: number): number | undefined =>
    mean(
      pilots.flatMap(({ sums }) =>
        [figureOf(SYSTEM, LOLP), figureOf(SYSTEM, EPNS)]
          .filter((figure) => sums.mean(figure) > 0)
          .map(
            (figure) =>
              (sums.likelihood.unavailability[outage] * sums.mean(slopes[figure] + outage)) / sums.mean(figure),
          ),
      ),
    );
  return unavailability.map(
    (chance, outage) => chance && chance + (1 - chance) * Math.min(Math.max(blame(outage) ?? 0, 0), 1),
  );
}
