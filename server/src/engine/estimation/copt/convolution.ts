// The distribution of a sum of independent outages, over cells of equal size.

/** The chances of consecutive cells, and how fast a year failures alone change each. */
export interface Table {
  first: number;
  chances: Float64Array;
  drifts?: Float64Array;
}

/** The same for one of the things that are summed, in only those cells that it can take. */
export type Factor = { cell: number; chance: number; drift: number }[];

/** The ends of a table that is this long are dropped while they are less likely than this. */
const LONG = 64;
const NEGLIGIBLE = 1e-24;

export function certainty(withDrifts = false): Table {
  return { first: 0, chances: Float64Array.of(1), drifts: withDrifts ? Float64Array.of(0) : undefined };
}

function addMultiple(into: Float64Array, shift: number, from: Float64Array, factor: number): void {
  // In a long table, such a term would be dropped anyway.
  if (Math.abs(factor) <= (from.length > LONG ? NEGLIGIBLE : 0)) return;
  for (let cell = 0; cell < from.length; cell++) into[cell + shift] += factor * from[cell];
}

function trimmed({ first, chances, drifts }: Table): Table {
  const isNegligible = (cell: number): boolean =>
    chances[cell] < NEGLIGIBLE && !(drifts && Math.abs(drifts[cell]) > NEGLIGIBLE);
  let [from, to] = [0, chances.length];
  while (to - from > LONG && isNegligible(to - 1)) to--;
  while (to - from > LONG && isNegligible(from)) from++;
  return { first: first + from, chances: chances.subarray(from, to), drifts: drifts?.subarray(from, to) };
}

/**
 * The recursive rule for a COPT (Billinton and Allan, 1996, chapter 2), with drifts d by the product rule:
 *
 *   p'(X) = Σ_i p_i p(X − C_i),   d'(X) = Σ_i [ p_i d(X − C_i) + d_i p(X − C_i) ]
 */
export function convolve(table: Table, factor: Factor): Table {
  const least = factor[0].cell;
  const chances = new Float64Array(table.chances.length + factor[factor.length - 1].cell - least);
  const drifts = table.drifts && new Float64Array(chances.length);
  for (const { cell, chance, drift } of factor) {
    addMultiple(chances, cell - least, table.chances, chance);
    if (!drifts || !table.drifts) continue;
    addMultiple(drifts, cell - least, table.drifts, chance);
    addMultiple(drifts, cell - least, table.chances, drift);
  }
  return trimmed({ first: table.first + least, chances, drifts });
}

/** A table as a factor, with each of its cells worth `step`. */
export function factorOf({ first, chances, drifts }: Table, step: number): Factor {
  const factor: Factor = [];
  chances.forEach((chance, i) => {
    if (chance || drifts?.[i]) factor.push({ cell: step * (first + i), chance, drift: drifts?.[i] ?? 0 });
  });
  return factor;
}

/** Visits a table with all the factors but one, by halving. That takes n log n steps, and never divides, which loses digits. */
export function leavingEachOut(
  factors: readonly Factor[],
  table: Table,
  visit: (place: number, others: Table) => void,
): void {
  const descend = (others: Table, from: number, to: number): void => {
    if (to - from === 1) return visit(from, others);
    const middle = (from + to) >> 1;
    descend(factors.slice(middle, to).reduce(convolve, others), from, middle);
    descend(factors.slice(from, middle).reduce(convolve, others), middle, to);
  };
  if (factors.length) descend(table, 0, factors.length);
}

/** Σ weight × value, with the weights moved to start at a cell. */
export function dot(weights: Float64Array, first: number, values: Float64Array): number {
  let sum = 0;
  for (let cell = 0; cell < weights.length; cell++) sum += weights[cell] * values[first + cell];
  return sum;
}
