// The times of a block's draws, and which outages are under way at each.
import { bisectRight, range, sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../../model/quantity";
import { transientOver, type LeadTime } from "../../chronology/lead-time";
import { keyedUniform, keyOfId, sampleKeyOf } from "../../numerics/statistics/random";
import type { Rates } from "../../probability/outage";

/** A block has one draw in each stratum of time. It is a prime, so that any stride visits them all. */
export const STRATA = 31;

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const TIME_KEY = keyOfId(" time");

/** The outages' laws within one step of the storm, by outage. Typed arrays, since every draw passes over them all. */
interface StepLaws {
  /** A year. */
  failure: Float64Array;
  repair: Float64Array;
  allFailures: number;
  /** The unavailabilities at the step's start, and how far each is from its steady state. */
  opening: Float64Array;
  gap: Float64Array;
}

export interface DrawnState {
  time: number;
  /** The length of its stratum, which it stands for. */
  hours: number;
  rates: StepLaws;
  unavailability: Float64Array;
  isPresent: Uint8Array;
  /** The same as a list, in rising order. */
  present: number[];
}

function stepLawsOf(outages: Rates[]): StepLaws {
  const column = (of: (rates: Rates) => number): Float64Array => new Float64Array(outages.map(of));
  return {
    failure: column(({ failureRate }) => failureRate),
    repair: column(({ repairRate }) => repairRate),
    allFailures: sum(outages, ({ failureRate }) => failureRate),
    opening: column(({ unavailability }) => unavailability),
    gap: column(
      (own) => own.unavailability - (own.failureRate && own.failureRate / (own.failureRate + own.repairRate)),
    ),
  };
}

/**
 * Systematic sampling (Madow, 1949): the outage's probabilities in the states are laid end to end from a uniform
 * start, in an order of its own, and it is present wherever they pass a whole number. So each state has its true law,
 * and yet the outage occurs as often in a block as it should, to within one. As in a Latin hypercube, that removes the
 * variance which outages cause one at a time.
 */
function drawOutage(states: DrawnState[], outage: number, start: number, order: number): void {
  const stride = Math.ceil(order * (STRATA - 1));
  let reached = start;
  for (let step = 0; step < STRATA; step++) {
    const { unavailability, isPresent, present } = states[(step * stride) % STRATA];
    reached += unavailability[outage];
    if (reached < 1) continue;
    isPresent[outage] = 1;
    present.push(outage);
    reached -= 1;
  }
}

export class TransientStates {
  /** By outage. */
  readonly keys: number[];
  private readonly starts: number[];
  private readonly laws: StepLaws[];
  private readonly atMarks: Float64Array[] = [];

  constructor(private readonly lead: LeadTime) {
    const outagesAt = transientOver(lead);
    this.keys = lead.system.outages.map(({ id }) => keyOfId(id));
    this.starts = lead.steps.map(({ from }) => from);
    this.laws = this.starts.map((time) => stepLawsOf(outagesAt(time)));
  }

  /** `bounds` are the times that part the strata. */
  draw(seed: number, block: number, bounds: readonly number[]): DrawnState[] {
    const states = range(STRATA).map((stratum): DrawnState => {
      // From block to block, the times within a stratum spread evenly, so that every hour gets its share.
      const share = (keyedUniform(sampleKeyOf(seed, stratum), TIME_KEY) + block * GOLDEN_RATIO) % 1;
      const hours = bounds[stratum + 1] - bounds[stratum];
      const time = bounds[stratum] + share * hours;
      return { time, hours, isPresent: new Uint8Array(this.keys.length), present: [], ...this.lawsAt(time) };
    });
    const blockKey = sampleKeyOf(seed, block);
    const expected = new Float64Array(this.keys.length);
    for (const { unavailability } of states) for (let i = 0; i < expected.length; i++) expected[i] += unavailability[i];
    this.keys.forEach((key, i) => {
      const start = keyedUniform(blockKey, key);
      // Most outages never reach a whole number.
      if (start + expected[i] >= 1) drawOutage(states, i, start, keyedUniform(blockKey, key, 1));
    });
    return states;
  }

  /** ∏ P(xᵢ at the mark) / P(xᵢ when it was drawn), over the outages. */
  likelihoodRatio({ isPresent, unavailability: drawn }: DrawnState, mark: number): number {
    const wanted = (this.atMarks[mark] ??= this.lawsAt(this.lead.marks[mark]).unavailability);
    let ratio = 1;
    for (let i = 0; i < drawn.length; i++)
      ratio *= isPresent[i] ? wanted[i] / drawn[i] : (1 - wanted[i]) / (1 - drawn[i]);
    return ratio;
  }

  /** As `unavailabilityAfter`. Neighbouring outages often have the same rates, and then share the exponential. */
  private lawsAt(time: number): Pick<DrawnState, "rates" | "unavailability"> {
    const step = bisectRight(this.starts, time) - 1;
    const [rates, years] = [this.laws[step], (time - this.starts[step]) / HOURS_PER_YEAR];
    const { failure, repair, opening, gap } = rates;
    const unavailability = new Float64Array(opening.length);
    for (let i = 0, total = 0, change = 0; i < opening.length; i++) {
      if (failure[i] + repair[i] !== total) {
        total = failure[i] + repair[i];
        change = Math.expm1(-total * years);
      }
      unavailability[i] = opening[i] + gap[i] * change;
    }
    return { rates, unavailability };
  }
}
