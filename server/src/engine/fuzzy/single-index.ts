// One adequacy index as a function of the unavailabilities, far faster than weighing all of them.
import { range } from "d3-array";
import type { Likelihood } from "../probability/likelihood";
import { RowWriter, selectFigures, stateOf, type Rows } from "../estimation/rows";
import type { SolvedStates } from "../estimation/solved-states";
import { Sums } from "../estimation/sums";

export interface SingleIndex {
  value: (unavailability: readonly number[]) => number;
  slopes: (unavailability: readonly number[]) => number[];
}

/** In an index's own rows, figure 0 is its value, and its slope in each outage follows. */
const VALUE = 0;
const FIRST_SLOPE = 1;

/** LOLP and EPNS do not depend on how fast outages come and go. */
export function likelihoodAt(unavailability: readonly number[]): Likelihood {
  const still = new Float64Array(unavailability.length);
  return { unavailability, failureRate: still, repairRate: still };
}

/** Deals the terms out to their figures in one pass, since there may be hundreds of figures. */
function rowsByFigure({ analytic, rows: chunks }: SolvedStates, figures: readonly number[]): Rows[][] {
  const outages = analytic.system.outages.length;
  const owners = new Int32Array(analytic.figures.count).fill(-1);
  figures.forEach((figure, owner) => {
    owners[figure] = owner;
    owners.fill(owner, analytic.figures.slopes[figure], analytic.figures.slopes[figure] + outages);
  });
  const scratch = figures.map(() => new Int32Array(FIRST_SLOPE + outages).fill(-1));

  const dealt = chunks.map((rows) => {
    const writers = scratch.map((first) => new RowWriter(first));
    for (let row = 0, term = 0; row < rows.chance.length; row++) {
      for (; term < rows.termEnd[row]; term++) {
        const figure = rows.figure[term];
        const owner = owners[figure];
        if (owner < 0) continue;
        const place =
          figure === figures[owner] ? VALUE : FIRST_SLOPE + figure - analytic.figures.slopes[figures[owner]];
        writers[owner].add(place, rows.multiplier[term], rows.value[term]);
      }
      const down = stateOf(rows, row);
      for (const writer of writers) writer.endRow(down, rows.chance[row]);
    }
    return writers.map((writer) => writer.rows(rows.kind));
  });
  return range(figures.length).map((owner) => dealt.map((chunk) => chunk[owner]));
}

/** By figure. The states must have been solved with these figures' slopes. */
export function singleIndices(states: SolvedStates, figures: readonly number[]): Map<number, SingleIndex> {
  if (!figures.length) return new Map();
  const { copt } = states.analytic;
  const weigh = (chunks: Rows[], unavailability: readonly number[]): Sums => {
    const sums = new Sums(states.plan.design, likelihoodAt(unavailability), FIRST_SLOPE + unavailability.length);
    for (const rows of chunks) sums.add(rows);
    return sums;
  };
  const indices = rowsByFigure(states, figures).map((chunks, i): [number, SingleIndex] => {
    const figure = figures[i];
    const valueChunks = chunks.map((rows) => selectFigures(rows, [VALUE]));
    const value: SingleIndex["value"] = (unavailability) => {
      const sums = weigh(valueChunks, unavailability);
      return Math.max((copt?.values([figure], sums.likelihood)[0] ?? 0) + sums.mean(VALUE, states.draws), 0);
    };
    const slopes: SingleIndex["slopes"] = (unavailability) => {
      const sums = weigh(chunks, unavailability);
      const exact = copt?.slopes([figure], sums.likelihood)[0];
      return unavailability.map((_, outage) => (exact?.[outage] ?? 0) + sums.mean(FIRST_SLOPE + outage, states.draws));
    };
    return [figure, { value, slopes }];
  });
  return new Map(indices);
}
