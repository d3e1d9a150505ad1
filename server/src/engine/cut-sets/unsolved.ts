import { rollup } from "d3-array";
import type { UnsolvedSet } from "../../model/results/cut-sets";
import { isAc } from "../system/network";
import type { System } from "../system/system";
import type { MinimalCuts } from "./search";

/** The sets of any list whose states have no solution, each once. Only AC has such states. */
export function unsolvedSets(searches: Iterable<MinimalCuts>, { network, outages }: System): UnsolvedSet[] | undefined {
  if (!isAc(network)) return undefined;
  const sets = [...searches].flatMap(({ system, buses }) =>
    [system, ...buses].flat().filter(({ shed }) => shed.unsolved),
  );
  const once = rollup(
    sets,
    ([{ members }]) => ({ members: members.map((member) => outages[member].id) }),
    ({ members }) => members.join(),
  );
  return [...once.values()];
}
