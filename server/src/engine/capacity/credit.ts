// What some resources are worth in firm MW (Garver, 1966; Zachary and Dent, 2012). With I the index:
//
//   ELCC:  I(with them, load + ELCC) = I(without them),      EFC:  I(without them, firm + EFC) = I(with them).
import { differenceOf, weightedSum } from "../../model/difference";
import { StudyError } from "../../model/diagnostic";
import { halfWidth, within, type Estimate } from "../../model/result";
import type { CapacityCreditResult, CapacityIndex } from "../../model/results/capacity";
import type { Assessor } from "./assessors";
import { Crossing } from "./crossing";
import { Search } from "./search";
import type { Variant } from "./variants";

const AS_IT_IS: Variant = { size: 1, firm: 0, load: 0 };
const WITHOUT: Variant = { ...AS_IT_IS, size: 0 };
/** The enlargement for the marginal credit. A count of hours needs a larger one, to change at all. */
const ENLARGEMENT = { continuous: 0.01, steps: 0.05 };
/** A credit below this share of the capacity is wanted only to the tolerance of that share. */
const LEAST_CREDIT = 0.05;
/** Behind a congested network, a resource can be worth more than its capacity. */
const MOST_CREDIT = 20;

export interface CreditRequest {
  index: CapacityIndex;
  /** MW, of the resources together. */
  capacity: number;
  tolerance: number;
}

/** r = (I(enlarged) − I) / (I(as many firm MW more) − I). Its error is that of I(enlarged) − r I(firm) − (1 − r) I. */
function marginalOf([present, enlarged, firmer]: Estimate[]): Estimate | undefined {
  const gain = differenceOf(firmer, present);
  if (!(gain.lower > 0)) return undefined;
  const ratio = (present.value - enlarged.value) / gain.value;
  const share = Math.min(Math.max(ratio, 0), 1);
  const residual = differenceOf(weightedSum([firmer, present], [share, 1 - share]), enlarged);
  const { assumes, basis } = residual;
  return { ...within(ratio, halfWidth(residual) / gain.lower, basis), ...(assumes && { assumes }) };
}

export class CreditSearch {
  private readonly search: Search;
  private readonly efc: Crossing;
  private marginal?: Estimate;
  private curve: CapacityCreditResult["curve"] = [];

  constructor(
    assessor: Assessor,
    private readonly request: CreditRequest,
  ) {
    const { index, capacity, tolerance } = request;
    const common = {
      first: [0, 0.6 * capacity] as [number, number],
      range: [0, MOST_CREDIT * capacity] as [number, number],
      floor: tolerance * LEAST_CREDIT * capacity,
      beyond: (megawatts: number): StudyError =>
        new StudyError(
          megawatts
            ? `No number of MW up to ${megawatts} matches what these resources do for this index. Try the index "eens".`
            : 'These resources do not lower this index, so they have no credit. Try the index "eens", or more load.',
          ["of"],
        ),
    };
    const variantAt = {
      load: (load: number) => ({ ...AS_IT_IS, load }),
      firm: (firm: number) => ({ ...WITHOUT, firm }),
    };
    const elcc = new Crossing(
      { ...common, variantAt: variantAt.load, reference: WITHOUT, raises: true },
      index === "eens",
    );
    this.efc = new Crossing(
      { ...common, variantAt: variantAt.firm, reference: AS_IT_IS, raises: false },
      index === "eens",
    );
    this.search = new Search(assessor, [elcc, this.efc], tolerance, index === "eens");
  }

  /** Says whether both credits are within the tolerance. */
  async run(): Promise<boolean> {
    const { search } = this;
    const { index, capacity } = this.request;
    const [without] = (await search.indicesOf([WITHOUT, AS_IT_IS])) ?? [];
    if (without?.value === 0) {
      throw new StudyError(
        "No load is lost even without these resources, so there is nothing to measure them by. Raise the load with scale.",
      );
    }
    const isMet = await search.run();
    const enlargement = index === "eens" ? ENLARGEMENT.continuous : ENLARGEMENT.steps;
    const margin = [AS_IT_IS, { ...AS_IT_IS, size: 1 + enlargement }, { ...AS_IT_IS, firm: enlargement * capacity }];
    const indices = await search.indicesOf(margin);
    this.marginal = indices && marginalOf(indices);
    this.curve = await search.curveOf(this.efc, 0, Math.max(capacity, search.estimates[1]?.value ?? 0));
    return isMet;
  }

  /** Undefined until both credits have been located. */
  result(): Omit<CapacityCreditResult, "method"> | undefined {
    const { search, marginal, curve } = this;
    const { index, capacity } = this.request;
    const [elcc, efc] = search.estimates;
    const [present, without] = [AS_IT_IS, WITHOUT].map((variant) => search.latestOf(variant) as Estimate);
    return elcc && efc && { index, capacity, with: present, without, elcc, efc, marginal, curve };
  }
}
