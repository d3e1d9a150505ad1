/** The buses in groups of equal cost, cheapest first. */
export function tiersOf(cost: readonly number[]): number[][] {
  const tiers = new Map<number, number[]>([...new Set(cost)].sort((a, b) => a - b).map((value) => [value, []]));
  cost.forEach((value, bus) => tiers.get(value)?.push(bus));
  return [...tiers.values()];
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
