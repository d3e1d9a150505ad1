// Component state duration sampling: every outage alternates between times up and down of its own drawing.
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Random } from "../numerics/statistics/random";
import type { Outage } from "../system/system";
import { EventQueue } from "./event-queue";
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

/** Has a say in failures, as importance sampling needs. */
export interface Overseer {
  /** Whether a failure that is due takes place. If not, the outage stays up and draws again. */
  admits(outage: number, random: Random): boolean;
  /** Hears of a failure, with the time at which its repair will end. */
  failed(outage: number, from: number, until: number): void;
}

function remove(list: number[], item: number): void {
  list[list.indexOf(item)] = list[list.length - 1];
  list.pop();
}

export class History {
  /** The outages under way, causes among them. */
  readonly present: number[] = [];
  /** The elements that are out, by their own failure or by a cause. */
  readonly down: number[] = [];
  overseer?: Overseer;
  private random: Random = Math.random;
  private readonly queue: EventQueue;
  private readonly isPresent: Uint8Array;
  /** How many outages hold each element out. */
  private readonly holds: Int32Array;
  /** The members that each cause has taken out. */
  private readonly struck: number[][];

  constructor(
    private readonly outages: readonly Outage[],
    readonly processes: readonly Process[],
  ) {
    this.queue = new EventQueue(outages.length);
    this.isPresent = new Uint8Array(outages.length);
    this.holds = new Int32Array(outages.length);
    this.struck = outages.map(() => []);
  }

  /** The time of the next change. */
  get next(): number {
    return this.queue.firstTime;
  }

  /** Starts again with everything up, and staying so until `startUp` or `startDown` says otherwise. */
  reset(random: Random): void {
    this.random = random;
    this.queue.clear();
    while (this.present.length) this.end(this.present[0]);
  }

  /** `survival` is the uniform draw that decides how long it stays up. */
  startUp(outage: number, time: number, survival: number): void {
    this.queue.add(outage, this.failureAfter(outage, time, survival));
  }

  /** Returns the time at which the repair ends. */
  startDown(outage: number, time: number, repairHours: number): number {
    const until = this.processes[outage].repairClock.after(time, repairHours);
    this.begin(outage);
    this.queue.add(outage, until);
    return until;
  }

  /** Makes the next change. */
  step(): void {
    const { queue, random } = this;
    const { firstOutage: outage, firstTime: time } = queue;
    const isRepaired = this.isPresent[outage] === 1;
    if (isRepaired) this.end(outage);
    if (isRepaired || this.overseer?.admits(outage, random) === false) {
      return queue.postponeFirst(this.failureAfter(outage, time, random()));
    }
    const { repair, repairClock } = this.processes[outage];
    const until = repairClock.after(time, repair.remaining(random, 0));
    this.begin(outage);
    queue.postponeFirst(until);
    this.overseer?.failed(outage, time, until);
  }

  private failureAfter(outage: number, time: number, survival: number): number {
    const { failureRate, failureClock } = this.processes[outage];
    return failureClock.after(time, -Math.log(survival) / failureRate);
  }

  private begin(outage: number): void {
    const { cause } = this.outages[outage];
    this.isPresent[outage] = 1;
    this.present.push(outage);
    if (!cause) return this.hold(outage);
    this.struck[outage] = cause.members.filter(() => this.random() < cause.probability);
    for (const member of this.struck[outage]) this.hold(member);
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
