// A two-state process seen on the hour. With rates λ and μ per hour, and u = λ / (λ + μ), an hour brings a change with
//
//   P(down | up) = u (1 − e^−(λ + μ)),   P(up | down) = (1 − u) (1 − e^−(λ + μ))
//
// (Billinton and Allan, Reliability Evaluation of Engineering Systems, chapter 9).
import { bisectLeft, cumsum } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Rates } from "../probability/outage";

/** −ln P(no change in an hour). It is kept finite, so that sums of it can be compared. */
const hazardOf = (chance: number): number => Math.min(-Math.log1p(-chance), 40);

function hourOf({ failureRate, repairRate }: Rates, factor = 1): { down: number; failure: number; repair: number } {
  const rate = factor * failureRate + repairRate;
  const down = (factor * failureRate) / rate;
  const settled = -Math.expm1(-rate / HOURS_PER_YEAR);
  return { down, failure: hazardOf(down * settled), repair: hazardOf((1 - down) * settled) };
}

export class Transitions {
  /** The probability of being out in the first hour. */
  readonly downAtStart: number;
  /** The hours for each unit of hazard, while up and while down. */
  private readonly hoursUp: number;
  private readonly hoursDown: number;
  /** Where the failure rate varies: the hazards summed up to each hour, while up and while down. */
  private readonly summed?: [Float64Array, Float64Array];

  constructor(rates: Rates, factors?: Float64Array) {
    const { down, failure, repair } = hourOf(rates, factors?.[0]);
    this.downAtStart = down;
    this.hoursUp = 1 / failure;
    this.hoursDown = 1 / repair;
    if (!factors) return;
    const hours = Array.from(factors, (factor) => hourOf(rates, factor));
    this.summed = [cumsum(hours, (hour) => hour.failure), cumsum(hours, (hour) => hour.repair)];
  }

  /** The next hour in the other state, by inversion: that in which the hazard since `hour` reaches −ln(uniform). */
  next(hour: number, isDown: boolean, uniform: number): number {
    const hazard = -Math.log(uniform);
    if (!this.summed) return hour + Math.ceil(hazard * (isDown ? this.hoursDown : this.hoursUp));
    const summed = this.summed[Number(isDown)];
    return bisectLeft(summed, summed[hour] + hazard, hour + 1);
  }
}
