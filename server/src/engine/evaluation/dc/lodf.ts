import type { PowerFlow } from "./power-flow";

const LEAST_LODF = 0.4;
const MOST_PATHS = 8;

/** The branches that take over most of a branch's flow when it opens. None when it is a bridge. */
export function parallelPaths(grid: PowerFlow, branch: number): number[] {
  const { from, to, susceptance } = grid;
  const angles = new Float64Array(grid.islands.of.length);
  grid.restore();
  grid.ptdf(branch, angles);
  const diverted = susceptance[branch] * (1 - (angles[from[branch]] - angles[to[branch]]));
  if (Math.abs(diverted / susceptance[branch]) < 1e-8) return [];
  const lodf = (other: number): number =>
    Math.abs((susceptance[other] * (angles[from[other]] - angles[to[other]])) / diverted);
  const found: number[] = [];
  for (let other = 0; other < from.length; other++)
    if (other !== branch && lodf(other) >= LEAST_LODF) found.push(other);
  return found.sort((a, b) => lodf(b) - lodf(a)).slice(0, MOST_PATHS);
}
