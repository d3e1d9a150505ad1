// The slopes of a COPT's figures in each outage's unavailability. A column holds what a figure is in every cell.
import type { Likelihood } from "../../probability/likelihood";
import { certainty, convolve, dot, leavingEachOut, type Table } from "./convolution";
import { cellsOf, factorsOf, slopesOf, unitFactor, type Size } from "./factors";

/** With more sizes than this, taking units out of one table is quicker than building a table without each. */
const MANY_SIZES = 32;
/** A series is trusted while each term is at most this share of the last, and ends at this share of the figure. */
const SERIES = { decay: 0.5, precision: 1e-15 };

/** A figure with some of a table's steps more out. Each is worked out when it is first needed. */
function shifted({ chances, first }: Table, step: number, column: Float64Array): (steps: number) => number {
  const known: number[] = [];
  // Most of a long table loses nothing.
  const firstLoss = column.findIndex(Boolean);
  const from = (start: number): number => {
    const skipped = Math.max(firstLoss - start, 0);
    return dot(chances.subarray(skipped), start + skipped, column);
  };
  return (steps) => (known[steps] ??= from(first + step * steps));
}

/**
 * Takes a two-state unit out of the table by the recursive rule run backwards (Billinton and Allan, 1996, chapter 2).
 * With F(k) the figure with k more such units out, and q the unit's unavailability:
 *
 *   slope = Σ_k (−q / (1 − q))^k [F(k + 1) − F(k)] / (1 − q)
 *
 * Undefined where the terms do not fall fast, which would lose digits, or run past the last cell.
 */
function slopeBySeries(given: (steps: number) => number, unavailability: number): number | undefined {
  const odds = unavailability / (1 - unavailability);
  let [total, weight, last] = [0, 1 / (1 - unavailability), Infinity];
  for (let k = 0; ; k++, weight *= -odds) {
    // It bounds this term, and also the sum of all the later ones.
    const bound = Math.abs(weight * given(k + 1));
    if (!(bound <= SERIES.decay * last)) return undefined;
    total += weight * (given(k + 1) - given(k));
    if (bound <= SERIES.precision * given(0)) return total;
    last = bound;
  }
}

/** Says whether it could, and adds nothing otherwise. */
function addBySeries(
  slopes: Float64Array[],
  columns: Float64Array[],
  whole: Table,
  size: Size,
  likelihood: Likelihood,
): boolean {
  const { units, step } = size;
  if (units.some(({ derating }) => derating >= 0)) return false;
  const found = columns.map((column) => {
    const given = shifted(whole, step, column);
    return units.map(({ outage }) => slopeBySeries(given, likelihood.unavailability[outage]));
  });
  if (found.flat().includes(undefined)) return false;
  found.forEach((ofUnits, i) => units.forEach(({ outage }, place) => (slopes[i][outage] += ofUnits[place] as number)));
  return true;
}

/** From the table of all the other sizes. */
function addByHalving(
  slopes: Float64Array[],
  columns: Float64Array[],
  others: Table,
  size: Size,
  likelihood: Likelihood,
): void {
  const { units, step } = size;
  const givens = columns.map((column) => shifted(others, step, column));
  const alike = units.map((unit) => unitFactor(unit, step, likelihood));
  leavingEachOut(alike, certainty(), (place, { first, chances }) =>
    givens.forEach((given, i) => {
      const byState = cellsOf(units[place], step).map((cell) => {
        let total = 0;
        for (let count = 0; count < chances.length; count++)
          if (chances[count]) total += chances[count] * given(first + count + cell);
        return total;
      });
      for (const [outage, of] of slopesOf(units[place], likelihood)) {
        slopes[i][outage] += of[0] * byState[0] + of[1] * byState[1] + of[2] * byState[2];
      }
    }),
  );
}

/** Adds to the slopes of each column's figure. */
export function addSlopes(
  slopes: Float64Array[],
  columns: Float64Array[],
  sizes: Size[],
  likelihood: Likelihood,
): void {
  const factors = factorsOf(sizes, likelihood, false);
  const whole = sizes.length > MANY_SIZES ? factors.reduce(convolve, certainty()) : undefined;
  const isDone = sizes.map((size) => whole && addBySeries(slopes, columns, whole, size, likelihood));
  const rest = sizes.filter((_, i) => !isDone[i]);
  if (!rest.length) return;
  leavingEachOut(
    factors.filter((_, i) => !isDone[i]),
    factors.filter((_, i) => isDone[i]).reduce(convolve, certainty()),
    (place, others) => addByHalving(slopes, columns, others, rest[place], likelihood),
  );
}
