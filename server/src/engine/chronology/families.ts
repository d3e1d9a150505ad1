// A bus may lose load in thousands of like ways, such as by any five of twenty units. No list holds those, so a survey
// of states finds which outages they are made of, and how likely they are together.
import { greatest, range, sort, sum } from "d3-array";
import { StudyError } from "../../model/diagnostic";
import { probabilityOf, type Contingency } from "../contingencies/critical-contingencies";
import { NO_CURTAILMENT, shedAtBus, type Curtailment } from "../evaluation/curtailment";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { costOf } from "../evaluation/models";
import { defineSolvingJob } from "../evaluation/solving-job";
import { keyedStream, keyOfId } from "../numerics/statistics/random";
import type { Runner } from "../parallel/job";
import { elementsOf } from "../probability/strikes";
import type { State } from "../system/network";
import { mostStressed } from "../system/period";
import type { System } from "../system/system";

/** A bus's likeliest contingency, which stands for all its ways to lose load that are not listed. */
export interface Family extends Contingency {
  bus: number;
  /** How many times as likely they are, and how many times as many MW they lose there. */
  likelier: number;
  larger: number;
  /** By outage: the chance that it is among them. */
  chances: Map<number, number>;
}

/** Each round draws so many states, and cuts some of those that lose load down to minimal sets. */
const ROUND = { draws: 60, minimised: 8 };
/** Rounds go on until this many in a row have each added less than this share to the sets' probability. */
const SETTLED = { rounds: 3, share: 0.2, mostRounds: 16 };
const MOST_OUTAGES = 16;
/** A survey takes about so many solves for each bus, and is left out if that is over so many microseconds in all. */
const BUDGET = { solves: 2000, work: 3e5 };
const MOST_CHANCE = 0.9;

/**
 * The early members of a list that suffice to fail. Bisection finds the shortest start of it that does, whose last
 * member is then needed (Junker, 2004). Undefined if it does not fail, or takes too many.
 */
function minimalIn(list: number[], fails: (set: State) => boolean): number[] | undefined {
  const needed: number[] = [];
  if (!fails(list)) return undefined;
  for (let high = list.length; !fails(needed); high--) {
    if (needed.length === MOST_OUTAGES) return undefined;
    for (let low = 0; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (fails([...needed, ...list.slice(0, middle)])) high = middle;
      else low = middle;
    }
    needed.push(list[high - 1]);
  }
  return sort(needed);
}

/** Each outage's share of the sets. To meet new ones, a set counts by the root of its probability, and one more outage is shared among all. */
function chancesIn(sets: State[], unavailability: readonly number[]): Map<number, number> {
  const weights = sets.map((outages) => Math.sqrt(probabilityOf({ outages }, unavailability)));
  const members = sort(new Set(sets.flat()));
  const shareOf = (outage: number): number =>
    sum(sets, (set, i) => (set.includes(outage) ? weights[i] : 0)) / sum(weights);
  return new Map(members.map((outage) => [outage, Math.min(shareOf(outage) + 1 / members.length, MOST_CHANCE)]));
}

interface Survey {
  system: System;
  unavailability: readonly number[];
  listed: Contingency[];
  buses: number[];
}

const surveyJob = defineSolvingJob<Survey, Family[]>(
  "survey buses",
  async ({ system, unavailability, listed, buses }) => {
    const evaluator = await evaluatorOf(system);
    const conditions = mostStressed(system);
    const possible = range(unavailability.length).filter((outage) => unavailability[outage] > 0);
    const probability = (outages: State): number => probabilityOf({ outages }, unavailability);
    const solve = (set: State): Curtailment => {
      try {
        return evaluator.curtailment(elementsOf(set, system.outages), conditions);
      } catch (error) {
        // A state with half the network out may have no dispatch, and no sample would meet it.
        if (error instanceof StudyError) return NO_CURTAILMENT;
        throw error;
      }
    };

    return function* (chunk) {
      const bus = buses[chunk];
      const lostIn = (set: State): number => shedAtBus(solve(set), bus);
      if (lostIn([])) return [];
      const draws = system.outages.map(({ id }) => keyedStream(keyOfId(system.busIds[bus]), keyOfId(id)));
      const own = listed.filter(({ curtailment }) => shedAtBus(curtailment, bus)).map(({ outages }) => outages);
      const sets = new Map<string, State>(own.map((set) => [set.join(), set]));
      /** Likely outages tend to come first. */
      const cutDown = (state: State): void => {
        const ranked = sort(state, (outage) => Math.log(unavailability[outage]) * Math.log(draws[outage]()));
        const set = minimalIn(ranked, (some) => lostIn(some) > 0);
        if (set && probability(set)) sets.set(set.join(), set);
      };

      const estimates: { lolp: number; epns: number }[] = [];
      const known = (): number => sum(sets.values(), probability);
      for (let round = 0, settled = 0; settled < SETTLED.rounds && round < SETTLED.mostRounds; round++) {
        const before = known();
        for (let i = 0; i < (round ? 2 : ROUND.minimised); i++) cutDown(possible);
        // Importance sampling over states, from the chances that the sets so far give.
        const chances = [...chancesIn([...sets.values()], unavailability)];
        const states = range(ROUND.draws).map(() => {
          const down = chances.filter(([outage, chance]) => draws[outage]() < chance).map(([outage]) => outage);
          const ratioOf = ([outage, chance]: [number, number]): number =>
            down.includes(outage) ? unavailability[outage] / chance : (1 - unavailability[outage]) / (1 - chance);
          return { down, lost: lostIn(down), ratio: chances.reduce((ratio, member) => ratio * ratioOf(member), 1) };
        });
        const losing = sort(
          states.filter(({ lost }) => lost),
          ({ ratio }) => -ratio,
        );
        for (const { down } of losing.slice(0, ROUND.minimised)) cutDown(down);
        settled = known() > (1 + SETTLED.share) * before ? 0 : settled + 1;
        estimates.push({
          lolp: sum(losing, ({ ratio }) => ratio),
          epns: sum(losing, ({ ratio, lost }) => ratio * lost),
        });
        yield;
      }

      const best = greatest(sets.values(), probability);
      if (!best) return [];
      const { total, buses: losing, amounts } = solve(best);
      const [lolp, epns] = (["lolp", "epns"] as const).map(
        (index) => sum(estimates.slice(-SETTLED.rounds), (one) => one[index]) / (SETTLED.rounds * ROUND.draws),
      );
      const all = Math.max(lolp, known());
      const likelier = Math.max(all - sum(own, probability), all / 4) / probability(best);
      const larger = Math.max(lolp ? epns / lolp / lostIn(best) : 1, 1);
      const chances = chancesIn([...sets.values()], unavailability);
      return [{ outages: [...best], curtailment: { total, buses: losing, amounts }, bus, likelier, larger, chances }];
    };
  },
);

/** One for each bus that was found to lose load, on a network that is small enough. */
export async function familiesOf(
  system: System,
  unavailability: readonly number[],
  listed: Contingency[],
  runner: Runner,
): Promise<Family[]> {
  const buses = range(system.busIds.length).filter((bus) => system.network.load[bus] > 0);
  const work = buses.length * BUDGET.solves * (costOf(system.network) + system.outages.length / 100);
  const found: Family[] = [];
  const survey = { system, unavailability, listed, buses };
  await runner.eachUntilStopped(surveyJob, survey, work > BUDGET.work ? 0 : buses.length, (part) =>
    found.push(...part),
  );
  return found;
}
