/** The next change of each outage, earliest first: a binary heap in typed arrays. */
export class EventQueue {
  private readonly times: Float64Array;
  private readonly outages: Int32Array;
  private size = 0;

  constructor(capacity: number) {
    this.times = new Float64Array(capacity);
    this.outages = new Int32Array(capacity);
  }

  get firstTime(): number {
    return this.size ? this.times[0] : Infinity;
  }

  get firstOutage(): number {
    return this.outages[0];
  }

  /** The changes that come before a time, in any order. */
  before(end: number, at = 0, found: { outage: number; time: number }[] = []): typeof found {
    if (at >= this.size || this.times[at] >= end) return found;
    found.push({ outage: this.outages[at], time: this.times[at] });
    return this.before(end, 2 * at + 2, this.before(end, 2 * at + 1, found));
  }

  clear(): void {
    this.size = 0;
  }

  add(outage: number, time: number): void {
    let at = this.size++;
    for (let parent = (at - 1) >> 1; at > 0 && this.times[parent] > time; parent = (at - 1) >> 1) {
      this.put(at, this.outages[parent], this.times[parent]);
      at = parent;
    }
    this.put(at, outage, time);
  }

  postponeFirst(time: number): void {
    const { times, outages, size } = this;
    const outage = outages[0];
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && times[child + 1] < times[child]) child++;
      if (times[child] >= time) break;
      this.put(at, outages[child], times[child]);
      at = child;
    }
    this.put(at, outage, time);
  }

  private put(at: number, outage: number, time: number): void {
    this.outages[at] = outage;
    this.times[at] = time;
  }
}
