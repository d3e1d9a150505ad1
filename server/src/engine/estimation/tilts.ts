// Where to look for loss. Any mixture is unbiased; a good one needs far fewer states.
import { group, least, range, sum } from "d3-array";
import { probabilityOf, type Contingency } from "../contingencies/critical-contingencies";
import type { State } from "../system/network";
import type { System } from "../system/system";
import { EPNS, figureOf, LOLP, SYSTEM } from "./figures";
import type { Mixture, Tilt } from "./mixture";
import { stateOf, valueOf } from "./rows";
import type { SolvedStates } from "./solved-states";

/** The chance of an outage that is forced, and the least at which one is worth a place in a bus's tilt. */
export const FORCED = 0.95;
const LEAST_IN_GROUP = 0.1;
const ADDED_OUTAGES = [2, 4];
const LEAST_DRAWS = 0.25;
/** An outage that is less likely than this is too seldom drawn for its own sensitivities. */
export const RARE = 0.005;

/** Tilts, each with a weight among them, and the share of the draws that they get together. */
export interface TiltGroup {
  share: number;
  tilts: (Tilt & { weight: number })[];
}

export interface Scored {
  state: State;
  moment: number;
  score: number;
}

/** Those chances that are above the natural ones. */
export function tiltTo(
  chances: readonly number[],
  unavailability: readonly number[],
  weight = 1,
): TiltGroup["tilts"][number] {
  const outages = range(chances.length).filter((i) => unavailability[i] > 0 && chances[i] > unavailability[i]);
  return { weight, outages, chances: outages.map((outage) => Math.min(chances[outage], FORCED)) };
}

const forcing = (outages: readonly number[], weight: number): TiltGroup["tilts"][number] => ({
  weight,
  outages,
  chances: outages.map(() => FORCED),
});

/**
 * Adds a few outages among the branches, causes and members of contingencies, which meets the ways to lose load that
 * lie near those found. They are shared by the root of each unavailability, so that rare ones get a turn.
 */
export function tempered(
  { outages }: System,
  contingencies: readonly Contingency[],
  unavailability: readonly number[],
): TiltGroup["tilts"] {
  const members = new Set(contingencies.flatMap((contingency) => contingency.outages));
  const roots = unavailability.map((chance, i) =>
    members.has(i) || ["branch", "cause"].includes(outages[i].kind) ? Math.sqrt(chance) : 0,
  );
  const total = sum(roots);
  return ADDED_OUTAGES.map((added) =>
    tiltTo(
      roots.map((root, i) => root && Math.min(unavailability[i] + (added * root) / total, 0.5)),
      unavailability,
    ),
  );
}

/** Each rare outage in turn. */
export function rareOutages(unavailability: readonly number[]): TiltGroup["tilts"] {
  return unavailability.flatMap((chance, outage) => (chance > 0 && chance < RARE ? [forcing([outage], 1)] : []));
}

/**
 * The cross-entropy tilt (Rubinstein and Kroese, 2004), from draws x with scores s = W |y|:
 *
 *   q_i = Σ s [i ∈ x] / Σ s
 *
 * An outage moves only if that is two standard errors over its own chance, since noise in many scatters the weights.
 */
function crossEntropy(draws: readonly Scored[], unavailability: readonly number[]): TiltGroup["tilts"][number] {
  const given = new Map<number, number>();
  for (const { state, score } of draws) for (const outage of state) given.set(outage, (given.get(outage) ?? 0) + score);
  const [total, squares] = [sum(draws, ({ score }) => score), sum(draws, ({ score }) => score ** 2)];
  const moved = [...given].filter(
    ([outage, part]) => part / total - unavailability[outage] > (2 * Math.sqrt(part * squares)) / total ** 1.5,
  );
  return {
    weight: total,
    outages: moved.map(([outage]) => outage),
    chances: moved.map(([, part]) => Math.min(part / total, FORCED)),
  };
}

/** The draws that added to the system's variance, with the heaviest first. */
export function scoredDraws(pilot: SolvedStates): Scored[] {
  const scales = ([LOLP, EPNS] as const).map((index) => ({
    index,
    noise: pilot.estimates[0].noise(index),
    value: pilot.estimates[0].value(SYSTEM, index),
  }));
  return pilot.rows
    .filter(({ kind }) => kind === "drawn")
    .flatMap((rows) =>
      Array.from(rows.chance, (ratio, row): Scored => {
        // Each index counts by its relative error, so the one that lags leads.
        const size = sum(
          scales,
          ({ index, noise, value }) => (noise * Math.abs(valueOf(rows, row, figureOf(SYSTEM, index)))) / value ** 2,
        );
        return { state: [...stateOf(rows, row)], moment: rows.moment[row], score: ratio * size };
      }),
    )
    .filter(({ score }) => score > 0 && score < Infinity)
    .sort((a, b) => b.score - a.score);
}

/** One tilt for all that a pilot met, and one for the draws that share their rarest outage, since losses come in kinds. */
export function fromPilot(pilot: SolvedStates, unavailability: readonly number[]): TiltGroup["tilts"] {
  const draws = scoredDraws(pilot);
  const kinds = group(draws, ({ state }) => least(state, (outage) => unavailability[outage]));
  return [draws, ...kinds.values()].map((some) => crossEntropy(some, unavailability));
}

/** Each contingency, by its share of the system's expected curtailment and of its probability of any. */
export function forSystem(
  contingencies: readonly Contingency[],
  unavailability: readonly number[],
): TiltGroup["tilts"] {
  const chances = contingencies.map((contingency) => probabilityOf(contingency, unavailability));
  const expected = chances.map((chance, i) => chance * contingencies[i].curtailment.total);
  const [anyLoss, allExpected] = [sum(chances), sum(expected)];
  return contingencies.map(({ outages }, i) => forcing(outages, chances[i] / anyLoss + expected[i] / allExpected));
}

/**
 * Every bus gets an equal share. Half goes to its contingencies, and half to all their outages at once, which also
 * reaches the sets like them that the search left out.
 */
export function forBuses(contingencies: readonly Contingency[], unavailability: readonly number[]): TiltGroup["tilts"] {
  const expectedAt = new Map<number, number>();
  const eachBus = (visit: (bus: number, expected: number, place: number) => void): void =>
    contingencies.forEach((contingency, place) => {
      const { buses, amounts } = contingency.curtailment;
      const chance = probabilityOf(contingency, unavailability);
      if (chance) buses.forEach((bus, i) => visit(bus, chance * amounts[i], place));
    });
  eachBus((bus, expected) => expectedAt.set(bus, (expectedAt.get(bus) ?? 0) + expected));

  const own = contingencies.map(({ outages }) => forcing(outages, 0));
  const groups = new Map([...expectedAt.keys()].map((bus) => [bus, new Map<number, number>()]));
  eachBus((bus, expected, place) => {
    const [share, members] = [expected / (expectedAt.get(bus) as number), groups.get(bus) as Map<number, number>];
    own[place].weight += share;
    for (const outage of contingencies[place].outages) members.set(outage, (members.get(outage) ?? 0) + share);
  });
  const together = [...groups.values()].map((shares) => {
    const members = [...shares].filter(([outage, share]) => share > Math.max(LEAST_IN_GROUP, unavailability[outage]));
    // Rounded, so that neighbours' tilts are equal, and merge.
    const chances = members.map(([, share]) => Math.min(Math.round(10 * share) / 10, FORCED));
    return { weight: 1, outages: members.map(([outage]) => outage), chances };
  });
  return [...own, ...together];
}

/** The mixture of so many draws, and of `added` more that follow some other tilts. */
export function withMoreDraws(
  { plain, tilts }: Mixture,
  draws: number,
  more: TiltGroup["tilts"],
  added: number,
): Mixture {
  const kept = draws / (draws + added);
  const total = sum(more, ({ weight }) => weight);
  return {
    plain: kept * plain,
    tilts: [
      ...tilts.map((tilt) => ({ ...tilt, share: kept * tilt.share })),
      ...more.map(({ weight, ...tilt }) => ({ ...tilt, share: ((1 - kept) * weight) / total })),
    ],
  };
}

/** At least this share of the draws is plain. */
const LEAST_PLAIN = 0.25;

/** Whatever the groups do not take is drawn plainly, as is a set's share where so many draws would hardly reach it. */
export function mixtureOf(groups: readonly TiltGroup[], draws: number): Mixture {
  const merged = new Map<string, Mixture["tilts"][number]>();
  for (const { share, tilts } of groups) {
    const total = sum(tilts, ({ weight }) => weight);
    for (const { weight, outages, chances } of tilts) {
      if (!(share * weight > 0) || !outages.length) continue;
      const key = `${outages.join()} ${chances.join()}`;
      merged.set(key, { outages, chances, share: (merged.get(key)?.share ?? 0) + (share * weight) / total });
    }
  }
  const tilts = [...merged.values()].filter(
    ({ share, outages }) => outages.length === 1 || share * draws > LEAST_DRAWS,
  );
  const tilted = sum(tilts, ({ share }) => share);
  const scale = Math.min((1 - LEAST_PLAIN) / tilted, 1);
  return { plain: 1 - scale * tilted, tilts: tilts.map((tilt) => ({ ...tilt, share: scale * tilt.share })) };
}
