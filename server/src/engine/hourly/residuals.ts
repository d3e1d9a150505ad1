import { range } from "d3-array";
import { BATCHES, type Evidence } from "../estimation/estimator";
import { MomentTable } from "../numerics/statistics/moments";
import type { Pair } from "./control-variate";

/** What the control variate misses of a sample's hours and energy. A table holds no sign, so each has two columns. */
export class Residuals {
  /** The first row has every sample, and the others each have a batch. */
  readonly table = new MomentTable();

  add(sample: number, lost: Pair, control: Pair): void {
    for (const figure of [0, 1]) {
      const residual = lost[figure] - control[figure];
      for (const row of [0, 1 + (sample % BATCHES)])
        this.table.add(row, 2 * figure + Number(residual < 0), Math.abs(residual));
    }
  }

  endSample(): void {
    this.table.endSample();
  }

  evidenceOf(figure: number): Omit<Evidence, "samples"> {
    const { table } = this;
    const sumIn = (row: number): number => table.at(row, 2 * figure).sum - table.at(row, 2 * figure + 1).sum;
    const [above, below] = [table.at(0, 2 * figure), table.at(0, 2 * figure + 1)];
    return {
      sum: sumIn(0),
      squares: above.squares + below.squares,
      largest: above.largest,
      smallest: -below.largest,
      batches: range(1, BATCHES + 1).map(sumIn),
    };
  }
}
