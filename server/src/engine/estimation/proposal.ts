// Where to look for loss. Any choice is unbiased; a good one needs far fewer states.
import { mean, sum } from "d3-array";
import type { System } from "../system/system";
import { EPNS, figureOf, LOLP, SYSTEM } from "./figures";
import { oddsOf, type Likelihood } from "./likelihood";
import type { Mixture } from "./sampler";
import type { Suspect } from "./screening";
import { strikesOf } from "../probability/strikes";
import type { SolvedStates } from "./solved-states";
import type { Design } from "../probability/state-tree";
import type { Sums } from "./sums";

/** Rare outages are listed as if they made up this many in each state, for the sake of their own sensitivities. */
const RARE_OUTAGES_PER_STATE = 0.4;
/** An outage is common, and better tilted than forced, from this chance up. */
const COMMON = 0.005;
const LEAST_EFFECT = 0.001;

/** Each outage's mean unavailability over the likelihoods; 0 for one that the system never has. */
export function meanUnavailability({ outages }: System, likelihoods: readonly Likelihood[]): number[] {
  return outages.map((outage, i) =>
    outage.unavailability > 0 ? Math.max(mean(likelihoods, ({ unavailability }) => unavailability[i]) ?? 0, 1e-20) : 0,
  );
}

const designOdds = (chance: number): number => chance && Math.min(oddsOf(chance), 1);

/** A design that lists only the state with nothing out. */
export function designOf({ outages }: System, unavailability: readonly number[], raiseRare: boolean): Design {
  const odds = unavailability.map(designOdds);
  const least = raiseRare ? Math.min(RARE_OUTAGES_PER_STATE, sum(odds)) / odds.filter(Boolean).length : 0;
  return { odds, priority: odds.map((value, i) => Math.max(value, least) / strikesOf(outages[i])), threshold: 2 };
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

/** What pilot samples say of each outage. */
export interface Findings {
  /** The share of what the network adds for which it is to blame, which the slopes give with little noise. */
  blame: number[];
  /** How much more likely loss is while it is down, as far as the network adds to that. */
  effect: number[];
}

export function findingsOf(pilots: readonly SolvedStates[]): Findings {
  const { figures, system } = pilots[0].ground;
  const samples = pilots.flatMap(({ reckonings }) => reckonings.map(({ sums }) => sums));
  const [lolp, epns] = [figureOf(SYSTEM, LOLP), figureOf(SYSTEM, EPNS)];
  const slopeOf = (sums: Sums, figure: number, outage: number): number => sums.mean(figures.slopes[figure] + outage);
  const blameOf = (sums: Sums, outage: number): number[] =>
    [lolp, epns]
      .filter((figure) => sums.mean(figure) > 0)
      .map((figure) => (sums.likelihood.unavailability[outage] * slopeOf(sums, figure, outage)) / sums.mean(figure));
  const share = (values: number[]): number => Math.min(Math.max(mean(values) ?? 0, 0), 1);
  return {
    blame: system.outages.map((_, outage) => share(samples.flatMap((sums) => blameOf(sums, outage)))),
    effect: system.outages.map((_, outage) => share(samples.map((sums) => Math.abs(slopeOf(sums, lolp, outage))))),
  };
}

/** What is known of where the loss is, and how much to lean on it. */
export interface Leads extends Partial<Findings> {
  /** Unavailabilities under which loss may be easier to find. */
  guesses?: readonly number[][];
  suspects?: readonly Suspect[];
  /** The most draws that follow each kind of lead, for each plain one. */
  focus?: number;
  /** The share of all draws that forces rare outages for the sake of their own slopes. */
  slopeShare?: number;
}

/**
 * Common outages are tilted to their chance given loss, which is the cross-entropy choice. Rare ones are
 * forced in proportion to their blame, and suspects in proportion to what they shed.
 */
export function mixtureOf(unavailability: readonly number[], leads: Leads = {}): Mixture {
  const { blame, effect, guesses = [], suspects = [], focus = 1, slopeShare = 0 } = leads;
  const amongRare = (weight: (outage: number) => number): number[] =>
    unavailability.map((chance, outage) => (chance > 0 && chance < COMMON ? weight(outage) : 0));
  const blames = amongRare((outage) => blame?.[outage] ?? 0);
  // Neyman's allocation, with a floor for outages whose effect has not been seen.
  const spreads = amongRare((outage) => Math.sqrt(LEAST_EFFECT + (effect?.[outage] ?? 0)));
  const stakes = suspects.map(({ outages, shed }) =>
    outages.reduce((stake, outage) => stake * unavailability[outage], shed),
  );
  const givenLoss =
    blame && unavailability.map((chance, i) => (chance < COMMON ? chance : chance + (1 - chance) * blame[i]));
  const tilts = givenLoss ? [givenLoss, ...guesses] : guesses;

  const [blamed, spread, staked] = [sum(blames), sum(spreads), sum(stakes)];
  const kinds = Math.min(blamed, 1) + Number(tilts.length > 0) + Number(staked > 0);
  const plain = (1 - (spread && slopeShare)) / (1 + focus * kinds);
  const unit = focus * plain;
  const forced = spreads.map((own, i) => own && (slopeShare * own) / spread + (unit * blames[i]) / Math.max(blamed, 1));
  const suspected = suspects.map(({ outages }, i) => ({ outages, share: (unit * stakes[i]) / staked }));
  for (const { outages, share } of suspected) if (outages.length === 1) forced[outages[0]] += share;
  return {
    plain,
    tilted: tilts.map((chances) => ({ share: unit / tilts.length, odds: chances.map(designOdds) })),
    forced,
    pairs: suspected.filter(({ outages }) => outages.length === 2),
  };
}
