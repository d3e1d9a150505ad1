// Component state duration sampling (Billinton and Li, 1994): each outage alternates between times up and down.
// It has draws of its own, keyed by its id, so its history is the same in every system that holds it.
import { HOURS_PER_YEAR } from "../../model/quantity";
import { keyedUniform, keyOfId, type Random } from "../numerics/statistics/random";
import type { Outage } from "../system/system";
import { EventQueue } from "./event-queue";
import type { Foreseen } from "./safe-stretches";
import { STEADY, type Clock } from "./clock";
import { repairOf, type Repair } from "./repair";

/** How one outage comes and goes. */
export interface Process {
  /** Per hour on the failure clock. */
  failureRate: number;
  repair: Repair;
  failureClock: Clock;
  repairClock: Clock;
}

export function processOf(outage: Outage): Process {
  const failureRate = outage.failureRate / HOURS_PER_YEAR;
  return { failureRate, repair: repairOf(outage), failureClock: STEADY, repairClock: STEADY };
}

/** Times are whole multiples of 2⁻³⁰ h, so that sums of them are exact however other outages cut them up. */
export const onGrid = (time: number): number => Math.ceil(time * 2 ** 30) / 2 ** 30;

function remove(list: number[], item: number): void {
  list[list.indexOf(item)] = list[list.length - 1];
  list.pop();
}

export class History implements Foreseen {
  /** The outages under way, causes among them. */
  readonly present: number[] = [];
  /** The elements that are out, by their own failure or by a cause. */
  readonly down: number[] = [];
  protected sampleKey = 0;
  private readonly keys: Int32Array;
  /** How many draws each outage has had in this sample. */
  private readonly counts: Int32Array;
  /** Each outage's draws. */
  protected readonly draws: Random[];
  protected readonly queue: EventQueue;
  private readonly isPresent: Uint8Array;
  /** How many outages hold each element out. */
  private readonly holds: Int32Array;
  /** The members that each cause has taken out. */
  protected readonly struck: number[][];

  constructor(
    protected readonly outages: readonly Outage[],
    readonly processes: readonly Process[],
  ) {
    this.keys = Int32Array.from(outages, ({ id }) => keyOfId(id));
    this.counts = new Int32Array(outages.length);
    this.draws = outages.map((_, outage) => () => this.draw(outage));
    this.queue = new EventQueue(outages.length);
    this.isPresent = new Uint8Array(outages.length);
    this.holds = new Int32Array(outages.length);
    this.struck = outages.map(() => []);
  }

  /** The time of the next change. */
  get next(): number {
    return this.queue.firstTime;
  }

  /** Starts a sample from the stationary state, which each outage takes at its own time. */
  startStationary(sampleKey: number, times: readonly number[]): void {
    this.reset(sampleKey);
    this.outages.forEach(({ unavailability }, outage) => {
      if (!unavailability) return;
      const isDown = this.draw(outage) < unavailability;
      const time = times[outage];
      const { repair } = this.processes[outage];
      this.queue.add(
        outage,
        isDown ? this.fail(outage, time, repair.met(this.draws[outage])) : this.nextFailure(outage, time),
      );
    });
  }

  /** Makes every change up to a time. */
  advanceTo(time: number): void {
    const { queue } = this;
    while (queue.firstTime <= time) queue.postponeFirst(this.change(queue.firstOutage, queue.firstTime));
  }

  outlook(_: number, to: number): ReturnType<Foreseen["outlook"]> {
    const changes = this.queue.before(to);
    const others = changes.filter(({ outage }) => ["branch", "cause"].includes(this.outages[outage].kind));
    const until = Math.min(to, ...others.map(({ time }) => time));
    const failing = changes.filter(({ outage, time }) => time < until && !this.holds[outage]);
    return { until, down: [...this.down, ...failing.map(({ outage }) => outage)] };
  }

  protected reset(sampleKey: number): void {
    this.sampleKey = sampleKey;
    this.counts.fill(0);
    this.queue.clear();
    while (this.present.length) this.end(this.present[0]);
  }

  protected draw(outage: number): number {
    return keyedUniform(this.sampleKey, this.keys[outage], this.counts[outage]++);
  }

  /** By inversion: the time at which its hazard since `time` reaches −ln(survival). */
  protected nextFailure(outage: number, time: number, survival = this.draw(outage), factor = 1): number {
    const { failureRate, failureClock } = this.processes[outage];
    return onGrid(failureClock.after(time, -Math.log(survival) / (factor * failureRate)));
  }

  /** Whether a failure that is due takes place. If not, the outage draws again. */
  protected admits?(outage: number, time: number): boolean;

  /** Returns the time at which the repair ends. A cause strikes each member with the probability `strikes`. */
  protected fail(
    outage: number,
    time: number,
    repairHours: number,
    strikes = this.outages[outage].cause?.probability,
  ): number {
    this.isPresent[outage] = 1;
    this.present.push(outage);
    if (strikes === undefined) this.hold(outage);
    else this.strike(outage, strikes);
    return onGrid(this.processes[outage].repairClock.after(time, repairHours));
  }

  /** Returns the time of its next change. */
  private change(outage: number, time: number): number {
    const isRepaired = this.isPresent[outage] === 1;
    if (isRepaired) this.end(outage);
    if (isRepaired || this.admits?.(outage, time) === false) return this.nextFailure(outage, time);
    return this.fail(outage, time, this.processes[outage].repair.remaining(this.draws[outage], 0));
  }

  private strike(cause: number, probability: number): void {
    const occasion = this.draw(cause) * 2 ** 32;
    const members = this.outages[cause].cause?.members ?? [];
    this.struck[cause] = members.filter((member) => keyedUniform(occasion, this.keys[member]) < probability);
    for (const member of this.struck[cause]) this.hold(member);
  }

  private end(outage: number): void {
    this.isPresent[outage] = 0;
    remove(this.present, outage);
    if (!this.outages[outage].cause) return this.release(outage);
    for (const member of this.struck[outage]) this.release(member);
  }

  private hold(element: number): void {
    if (this.holds[element]++ === 0) this.down.push(element);
  }

  private release(element: number): void {
    if (--this.holds[element] === 0) remove(this.down, element);
  }
}
