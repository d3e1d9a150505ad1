/** The buses in groups of equal cost, cheapest first. */
export function tiersOf(cost: readonly number[], buses = [...cost.keys()]): number[][] {
  const tiers: number[][] = [];
  buses
    .toSorted((a, b) => cost[a] - cost[b])
    .forEach((bus, i, sorted) => {
      if (i && cost[bus] === cost[sorted[i - 1]]) tiers[tiers.length - 1].push(bus);
      else tiers.push([bus]);
    });
  return tiers;
}

/** Sheds a shortfall where no branch limits it: cheapest first, and in proportion to load at equal cost. */
export function shedByMerit(tiers: number[][], load: Float64Array, shortfall: number, shed: Float64Array): void {
  let left = shortfall;
  for (let i = 0; i < tiers.length && left > 0; i++) {
    let demand = 0;
    for (const bus of tiers[i]) demand += load[bus];
    for (const bus of tiers[i]) shed[bus] = left >= demand ? load[bus] : (load[bus] * left) / demand;
    left -= demand;
  }
}
