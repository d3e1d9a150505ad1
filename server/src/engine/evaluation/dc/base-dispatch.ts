import type { OperatingPoint } from "./operating-point";

/**
 * Moves the point's `usage` towards a dispatch that leaves the branches room, so that most outages overload none. It
 * lowers Σ (flow / rating)⁸ by mirror descent, with steps that shrink from the number `first` on. Only speed depends on it.
 */
export function leaveRoom(point: OperatingPoint, steps: number, first = 1): void {
  const { sources, supply, generation, usage, grid } = point;
  const { flows, rating, reverseRating } = grid;
  const branches: number[] = [];
  const strain: number[] = [];
  for (let step = first; step < first + steps; step++) {
    point.dispatch();
    for (let i = 0; i < flows.length; i++) {
      branches[i] = i;
      const limit = (flows[i] < 0 ? reverseRating : rating)[i] || 1;
      const loading = flows[i] / limit;
      const square = loading * loading;
      strain[i] = (square * square * square * loading) / limit;
    }
    const slopes = grid.weightedPtdf(branches, strain);
    let [total, sum, squares] = [0, 0, 0];
    for (const bus of sources) {
      total += supply[bus];
      sum += supply[bus] * slopes[bus];
      squares += supply[bus] * slopes[bus] * slopes[bus];
    }
    const mean = sum / total;
    const scale = Math.sqrt((squares / total - mean * mean) * step);
    if (!(scale > 0)) return;
    for (const bus of sources) {
      if (!supply[bus]) continue;
      const share = Math.min(Math.max(generation[bus] / supply[bus], 0.01), 0.99);
      const move = Math.min(Math.max((slopes[bus] - mean) / scale, -1), 1);
      usage[bus] = share / (share + (1 - share) * Math.exp(move));
    }
  }
}
