// The firm capacity that brings an index to its target. A surplus is the constant load that could be added.
import type { StudyError } from "../../model/diagnostic";
import type { Estimate } from "../../model/result";
import type { CapacityIndex, CapacityNeedResult } from "../../model/results/capacity";
import type { Assessor } from "./assessors";
import { Crossing } from "./crossing";
import { Search } from "./search";
import type { Variant } from "./variants";

/** As shares of the peak load: the first MW to try, and the least that is wanted to the full tolerance. */
const FIRST = 0.02;
const LEAST_NEED = 0.01;

export interface NeedRequest {
  index: CapacityIndex;
  target: number;
  /** MW: the most that is ever demanded, and all the capacity there is. */
  peak: number;
  installed: number;
  tolerance: number;
  /** The error for a target that is out of reach. */
  beyond(megawatts: number, index: Estimate): StudyError;
}

const variantAt = (megawatts: number): Variant => ({
  size: 1,
  firm: Math.max(megawatts, 0),
  load: Math.max(-megawatts, 0),
});

export class NeedSearch {
  private readonly search: Search;
  private readonly crossing: Crossing;
  private curve: CapacityNeedResult["curve"] = [];

  constructor(
    assessor: Assessor,
    private readonly request: NeedRequest,
  ) {
    const { index, target, peak, installed, tolerance } = request;
    this.crossing = new Crossing(
      {
        variantAt,
        reference: target,
        raises: false,
        first: [0, FIRST * peak],
        // Twice the peak, since shares of it may not suit every hour.
        range: [-(installed + peak), 2 * peak],
        floor: tolerance * LEAST_NEED * peak,
        beyond: (megawatts, reached) => request.beyond(megawatts, reached),
      },
      index === "eens",
    );
    this.search = new Search(assessor, [this.crossing], tolerance, index === "eens");
  }

  /** Says whether the capacity is within the tolerance. */
  async run(): Promise<boolean> {
    const isMet = await this.search.run();
    const found = this.search.estimates[0]?.value ?? 0;
    const far = 1.6 * found + (found < 0 ? -1 : 1) * LEAST_NEED * this.request.peak;
    this.curve = await this.search.curveOf(this.crossing, 0, far);
    return isMet;
  }

  /** Undefined until the capacity has been located. */
  result(): Omit<CapacityNeedResult, "method"> | undefined {
    const [firmCapacity] = this.search.estimates;
    const present = this.search.latestOf(variantAt(0)) as Estimate;
    return firmCapacity && { index: this.request.index, present, firmCapacity, curve: this.curve };
  }
}
