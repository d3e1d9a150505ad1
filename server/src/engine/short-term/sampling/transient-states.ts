// The times of a block's draws, and which outages are under way at each.
import { bisectRight, range } from "d3-array";
import { transientOver, type LeadTime } from "../../chronology/lead-time";
import { keyedUniform, keyOfId, sampleKeyOf } from "../../numerics/statistics/random";
import type { Rates } from "../../probability/outage";
import { unavailabilityAfter } from "../../probability/transient";

/** A block has one draw in each stratum of time. It is a prime, so that any stride visits them all. */
export const STRATA = 31;

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const TIME_KEY = keyOfId(" time");

/** The outages' laws at one time. */
interface Laws {
  /** Their unavailabilities are those at the start of the storm's step. */
  rates: Rates[];
  unavailability: Float64Array;
}

export interface DrawnState extends Laws {
  time: number;
  /** The length of its stratum, which it stands for. */
  hours: number;
  isPresent: Uint8Array;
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
    const { unavailability, isPresent } = states[(step * stride) % STRATA];
    reached += unavailability[outage];
    if (reached < 1) continue;
    isPresent[outage] = 1;
    reached -= 1;
  }
}

export class TransientStates {
  /** By outage. */
  readonly keys: number[];
  private readonly starts: number[];
  private readonly openings: Rates[][];
  private readonly atMarks: Float64Array[] = [];

  constructor(private readonly lead: LeadTime) {
    const outagesAt = transientOver(lead);
    this.keys = lead.system.outages.map(({ id }) => keyOfId(id));
    this.starts = lead.steps.map(({ from }) => from);
    this.openings = this.starts.map((time) => outagesAt(time));
  }

  /** `bounds` are the times that part the strata. */
  draw(seed: number, block: number, bounds: readonly number[]): DrawnState[] {
    const states = range(STRATA).map((stratum): DrawnState => {
      // From block to block, the times within a stratum spread evenly, so that every hour gets its share.
      const share = (keyedUniform(sampleKeyOf(seed, stratum), TIME_KEY) + block * GOLDEN_RATIO) % 1;
      const hours = bounds[stratum + 1] - bounds[stratum];
      const time = bounds[stratum] + share * hours;
      return { time, hours, isPresent: new Uint8Array(this.keys.length), ...this.lawsAt(time) };
    });
    const blockKey = sampleKeyOf(seed, block);
    this.keys.forEach((key, i) => drawOutage(states, i, keyedUniform(blockKey, key), keyedUniform(blockKey, key, 1)));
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

  private lawsAt(time: number): Laws {
    const step = bisectRight(this.starts, time) - 1;
    const [rates, elapsed] = [this.openings[step], time - this.starts[step]];
    const unavailability = new Float64Array(rates.length);
    for (let i = 0; i < rates.length; i++) unavailability[i] = unavailabilityAfter(elapsed, rates[i]);
    return { rates, unavailability };
  }
}
