// A control variate from the critical contingencies. Each is solved once, and only what their sum misses is sampled.
import { range, sum } from "d3-array";
import { probabilityOf, type Contingency } from "../contingencies/critical-contingencies";
import { SetIndex } from "../numerics/set-index";
import { outageOf, PLAIN } from "../probability/likelihood";
import { waysToStrike } from "../probability/strikes";
import type { State } from "../system/network";
import type { System } from "../system/system";
import { EPNS, figureOf, INDICES, LOLP, SYSTEM, type Figures } from "./figures";
import type { Scenario } from "./residual";
import { RowWriter, stateOf, valueOf, type Rows } from "./rows";

/** With more others expected beside it, a contingency is seldom alone, and a sum over them counts its loss many times. */
const MOST_OVERLAP = Math.LN2;
const MOST_WAYS_TO_STRIKE = 64;

/** The intact state, and those contingencies that seldom come together with another that shares an outage. */
export function controlSetsOf(
  { outages }: System,
  contingencies: readonly Contingency[],
  unavailability: readonly number[],
): State[] {
  const holding = outages.map((): State[] => []);
  for (const { outages: set } of contingencies) for (const outage of set) holding[outage].push(set);
  const overlapOf = (set: State): number => {
    let overlap = 0;
    for (const outage of set) {
      for (const other of holding[outage]) {
        let [shared, chance] = [0, 1];
        for (const member of other) {
          if (set.includes(member)) shared++;
          else chance *= unavailability[member];
        }
        // Subsets and supersets are told apart by the increments themselves.
        if (shared < other.length && shared < set.length) overlap += chance / shared;
        if (overlap > MOST_OVERLAP) return overlap;
      }
    }
    return overlap;
  };
  const isCheap = (set: State): boolean =>
    set.reduce((ways, outage) => ways * waysToStrike(outages[outage]), 1) <= MOST_WAYS_TO_STRIKE;
  return [
    [],
    ...contingencies.map(({ outages: set }) => set).filter((set) => isCheap(set) && overlapOf(set) <= MOST_OVERLAP),
  ];
}

/**
 * Möbius inversion over the sets S, whose losses f are given smallest first, as in Hou et al.'s impact increments:
 *
 *   Δ(S) = f(S) − Σ_{T ⊂ S} Δ(T),   g(x) = Σ_{S ⊆ x} Δ(S),   E[g] = Σ_S Δ(S) Π_{i ∈ S} u_i
 *
 * Losses of load that come together add up in MW, but not in probability. So the system's other figures are damped
 * by exp(−Σ_S P(S) Δ(S)), the chance that no other set has lost load already, which is the best linear fit.
 */
export function incrementsOf(
  sets: readonly State[],
  losses: readonly Rows[],
  figures: Figures,
  unavailability: readonly number[],
): Rows {
  const lossOf = new SetIndex<{ rows: Rows; row: number }>();
  for (const rows of losses) rows.chance.forEach((_, row) => lossOf.set([...stateOf(rows, row)], { rows, row }));

  const scratch = new Int32Array(figures.count).fill(-1);
  const found = new SetIndex<Rows>();
  const increments = sets.flatMap((set) => {
    const [writer, own] = [new RowWriter(scratch), lossOf.get(set)];
    if (own) writer.addRow(own.rows, own.row, 1);
    for (const subset of found.within(set)) writer.addRow(subset, 0, -1);
    writer.endRow(set, 1);
    const increment = writer.rows("increments");
    if (!increment.chance.length) return [];
    found.set(set, increment);
    return [{ outages: [...set], increment }];
  });

  const lolp = figureOf(SYSTEM, LOLP);
  const expected = sum(increments, (one) => probabilityOf(one, unavailability) * valueOf(one.increment, 0, lolp));
  const damping = Math.exp(-Math.max(expected - (found.get([]) ? valueOf(found.get([]) as Rows, 0, lolp) : 0), 0));
  const firstSlope = figures.slopes[lolp];
  const isDamped = (figure: number): boolean =>
    ((figure < INDICES || (figure >= figures.firstOfYears && figure < figures.firstSlope)) &&
      figure % INDICES !== EPNS) ||
    (firstSlope >= 0 && figure >= firstSlope && figure < firstSlope + unavailability.length);
  const writer = new RowWriter(scratch);
  for (const { outages, increment } of increments) {
    const { figure, multiplier, value } = increment;
    value.forEach((amount, term) =>
      writer.add(figure[term], multiplier[term], outages.length && isDamped(figure[term]) ? damping * amount : amount),
    );
    writer.endRow(outages, 1);
  }
  return writer.rows("increments");
}

type Details = Pick<Scenario, "split" | "detail" | "forced">;

/** Returns a function that takes g(x) off the open row. Each term has the weight that the scenario gave its like. */
export function controlVariateOf(
  increments: Rows,
  { firstPrice, firstRating }: Figures,
  outages: number,
): (writer: RowWriter, down: State, details: Details) => void {
  const { termEnd, figure, multiplier, value } = increments;
  const sets = Array.from(termEnd, (_, row) => stateOf(increments, row));
  // Each is kept under its last outage, since branches come after units and are down less often. The empty set is last.
  const endingIn = Array.from({ length: outages + 1 }, (): number[] => []);
  sets.forEach((set, row) => endingIn[set.at(-1) ?? outages].push(row));
  const isDown = new Uint8Array(outages);

  const isDetail = (term: number): boolean =>
    multiplier[term] !== PLAIN || (figure[term] >= firstPrice && figure[term] < firstRating);
  const termsOf = Array.from(termEnd, (end, row) => range(row && termEnd[row - 1], end));
  const mainTermsOf = termsOf.map((terms) => terms.filter((term) => !isDetail(term)));

  const subtract = (writer: RowWriter, last: number, { split, detail, forced }: Details): void => {
    for (const row of endingIn[last]) {
      const set = sets[row];
      let within = 0;
      while (within < set.length && isDown[set[within]]) within++;
      if (within < set.length) continue;
      for (const term of (detail || set.includes(forced) ? termsOf : mainTermsOf)[row]) {
        // Draws are split in part only in a period without hours, whose only totals are the system's indices.
        const isTotal = multiplier[term] === PLAIN && figure[term] < INDICES;
        const isThinned = isDetail(term) && (forced < 0 || outageOf(multiplier[term]) !== forced);
        writer.add(figure[term], multiplier[term], -(isTotal ? 1 : split) * (isThinned ? detail : 1) * value[term]);
      }
    }
  };
  return (writer, down, details) => {
    for (const outage of down) isDown[outage] = 1;
    for (const outage of down) subtract(writer, outage, details);
    subtract(writer, outages, details);
    for (const outage of down) isDown[outage] = 0;
  };
}
