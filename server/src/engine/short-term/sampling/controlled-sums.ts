// Sums what the draws lose beyond a storm's control variate. Unlike a loss, that can be negative.
import { range, sum } from "d3-array";
import type { Evidence } from "../../estimation/estimator";
import { SYSTEM } from "../../estimation/figures";
import type { StormControl } from "./control";
import type { Draw } from "./draws";

/** One figure's sums over the blocks, and its extremes in one draw. */
class Residuals {
  sum = 0;
  squares = 0;
  largest = 0;
  smallest = 0;
  private block = -1;
  private inBlock = 0;

  add(block: number, amount: number): void {
    if (block !== this.block) [this.block, this.inBlock] = [block, 0];
    this.sum += amount;
    this.squares += amount * (2 * this.inBlock + amount);
    this.inBlock += amount;
    this.largest = Math.max(this.largest, amount);
    this.smallest = Math.min(this.smallest, amount);
  }
}

/** The hours and energy lost at each site, as the control's integral and the residuals of the draws. */
export class ControlledSums {
  private readonly sites: { hours: Residuals; energy: Residuals; byMark: Residuals[] }[] = [];

  constructor(private readonly control: StormControl) {}

  /** Returns what it adds to the system's sums. */
  add(block: number, { loss, present, mark, hours }: Draw): { hours: number; energy: number } {
    const residual = this.control.residual(loss, present, mark);
    for (const [site, { lolp, mw }] of residual) {
      const own = (this.sites[site] ??= { hours: new Residuals(), energy: new Residuals(), byMark: [] });
      own.hours.add(block, hours * lolp);
      own.energy.add(block, hours * mw);
      (own.byMark[mark] ??= new Residuals()).add(block, hours * mw);
    }
    const { lolp = 0, mw = 0 } = residual.get(SYSTEM) ?? {};
    return { hours: hours * lolp, energy: hours * mw };
  }

  /** For the whole lead time, or for the energy since the mark before `mark`. */
  evidence(site: number, figure: "hours" | "energy", samples: number, mark?: number): Evidence & { analytic: number } {
    const { integrals } = this.control;
    const own = mark === undefined ? this.sites[site]?.[figure] : this.sites[site]?.byMark[mark];
    const marks = mark === undefined ? range(integrals.length) : [mark];
    const analytic = sum(marks, (each) => integrals[each].get(site)?.[figure === "hours" ? "lolp" : "mw"]);
    const { sum: total, squares, largest, smallest } = own ?? new Residuals();
    return { analytic, samples, sum: total, squares, largest, smallest };
  }
}
