// Reactive power does not travel. So in AC, the loss of a few neighbouring units can leave no voltage within its
// limits, however many MW there are to spare.
import { minIndex } from "d3-array";
import type { Network } from "../system/network";

/** The search that judges a set drops the members that do not matter. */
const NEIGHBOURS = 5;

/** For a bus, the units with a reactive range that are nearest to it, by the reactance of the shortest path. */
export function nearbyUnits({ load, generators, branches }: Network): (bus: number) => number[] {
  const unitsAt = load.map((): number[] => []);
  generators.forEach(({ bus, reactive }, unit) => reactive?.some(Boolean) && unitsAt[bus].push(unit));
  const ties = load.map((): { bus: number; length: number }[] => []);
  for (const { from, to, reactance } of branches.filter(({ controllable }) => !controllable)) {
    ties[from].push({ bus: to, length: Math.abs(reactance) });
    ties[to].push({ bus: from, length: Math.abs(reactance) });
  }
  return (start) => {
    const [units, reached, frontier] = [[] as number[], new Set<number>(), [{ bus: start, length: 0 }]];
    while (frontier.length && units.length < NEIGHBOURS) {
      const nearest = minIndex(frontier, ({ length }) => length);
      const [{ bus, length }] = frontier.splice(nearest, 1);
      if (reached.has(bus)) continue;
      reached.add(bus);
      units.push(...unitsAt[bus]);
      for (const tie of ties[bus]) frontier.push({ bus: tie.bus, length: length + tie.length });
    }
    return units.slice(0, NEIGHBOURS);
  };
}
