// The members that the common causes in a state take out.
import type { State } from "../system/network";
import type { Random } from "../numerics/statistics/random";
import type { Outage } from "../system/system";

/** How many different sets of members a cause may strike. */
export function waysToStrike({ cause }: Outage): number {
  return cause && cause.probability < 1 ? 2 ** cause.members.length : 1;
}

/** Every way that it can go, as the elements that each of the state's outages takes out. */
export function allStrikes(down: State, outages: Outage[]): { struck: State[]; chance: number }[] {
  let ways = [{ struck: [] as State[], chance: 1 }];
  for (const outage of down) {
    const { members, probability } = outages[outage].cause ?? { members: [outage], probability: 1 };
    ways = ways.map(({ struck, chance }) => ({ struck: [...struck, []], chance }));
    for (const member of members) {
      ways = ways.flatMap(({ struck, chance }) => [
        { struck: struck.with(-1, [...struck[struck.length - 1], member]), chance: chance * probability },
        ...(probability < 1 ? [{ struck, chance: chance * (1 - probability) }] : []),
      ]);
    }
  }
  return ways;
}

export function drawStrikes(down: State, outages: Outage[], random: Random): State[] {
  return down.map((outage) => {
    const { cause } = outages[outage];
    return cause ? cause.members.filter(() => random() < cause.probability) : [outage];
  });
}

/** The elements that some outages take out when every cause strikes all its members. */
export function elementsOf(down: State, outages: Outage[]): State {
  if (!down.some((outage) => outages[outage].cause)) return down;
  return [...new Set(down.flatMap((outage) => outages[outage].cause?.members ?? [outage]))];
}
