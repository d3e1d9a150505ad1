import { bisectRight } from "d3-array";

/**
 * Time as a process feels it. Weather that multiplies a rate by ten makes its clock run ten times as fast, and
 * weather that halts repairs stops theirs, so a duration is drawn once however often the weather changes.
 */
export class Clock {
  private readonly readings = [0];

  /** Each speed holds from its time until the next one, and the last for ever. */
  constructor(
    private readonly times: readonly number[],
    private readonly speeds: readonly number[],
  ) {
    for (let i = 1; i < times.length; i++) {
      this.readings.push(this.readings[i - 1] + speeds[i - 1] * (times[i] - times[i - 1]));
    }
  }

  /** The hours that it counts between two times. */
  between(from: number, to: number): number {
    return this.reading(to) - this.reading(from);
  }

  /** The time at which it has counted `hours` since `from`. */
  after(from: number, hours: number): number {
    const { times, speeds, readings } = this;
    if (times.length === 1) return from + hours / speeds[0];
    const goal = this.reading(from) + hours;
    const piece = bisectRight(readings, goal) - 1;
    return Math.max(from, times[piece] + (goal - readings[piece]) / speeds[piece]);
  }

  private reading(time: number): number {
    const piece = bisectRight(this.times, time, 1) - 1;
    return this.readings[piece] + this.speeds[piece] * (time - this.times[piece]);
  }
}

export const STEADY = new Clock([0], [1]);
