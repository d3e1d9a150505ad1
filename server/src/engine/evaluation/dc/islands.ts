import type { Network } from "../../system/network";

/** The islands of a network as its branches open, found in its graph. */
export class Islands {
  /** Each bus's island, numbered from 0. */
  readonly of: Int32Array;
  /** Each island's buses when it was formed. It may have lost some since. */
  private readonly formed: number[][] = [];
  private readonly intact: { of: Int32Array; count: number };
  private readonly branchesAt: number[][];
  private readonly isOpen: Uint8Array;
  /** In a search: 1 or 2, for the end from which a bus was reached. */
  private readonly side: Uint8Array;

  constructor(
    { load }: Network,
    private readonly from: Int32Array,
    private readonly to: Int32Array,
  ) {
    this.branchesAt = load.map(() => []);
    from.forEach((bus, branch) => {
      this.branchesAt[bus].push(branch);
      this.branchesAt[to[branch]].push(branch);
    });
    this.isOpen = new Uint8Array(from.length);
    this.side = new Uint8Array(load.length);
    this.of = new Int32Array(load.length);
    for (let bus = 0; bus < load.length; bus++) {
      if (this.side[bus]) continue;
      this.side[bus] = 1;
      const buses = [bus];
      for (const reached of buses) this.spread(reached, buses);
      this.form(buses);
    }
    this.side.fill(0);
    this.intact = { of: this.of.slice(), count: this.count };
  }

  get count(): number {
    return this.formed.length;
  }

  busesOf(island: number): number[] {
    const buses = this.formed[island];
    return island === this.count - 1 ? buses : buses.filter((bus) => this.of[bus] === island);
  }

  /** Says whether that splits an island. A search from both ends by turns stops when they meet, or one runs out. */
  open(branch: number): boolean {
    const { side } = this;
    const near = [this.from[branch]];
    const far = [this.to[branch]];
    this.isOpen[branch] = 1;
    side[near[0]] = 1;
    side[far[0]] = 2;
    let hasMet = false;
    for (let k = 0; !hasMet && k < near.length && k < far.length; k++)
      hasMet = this.spread(near[k], near) || this.spread(far[k], far);
    for (const bus of near) side[bus] = 0;
    for (const bus of far) side[bus] = 0;
    if (!hasMet) this.form(near.length < far.length ? near : far);
    return !hasMet;
  }

  /** Undoes an opening that split nothing. */
  close(branch: number): void {
    this.isOpen[branch] = 0;
  }

  restore(): void {
    this.isOpen.fill(0);
    this.of.set(this.intact.of);
    this.formed.length = this.intact.count;
  }

  /** Adds a bus's neighbours to its side, and says whether any is on the other side. */
  private spread(bus: number, reached: number[]): boolean {
    const { side, from, to, isOpen } = this;
    for (const branch of this.branchesAt[bus]) {
      const other = from[branch] + to[branch] - bus;
      if (isOpen[branch] || side[other] === side[bus]) continue;
      if (side[other]) return true;
      side[other] = side[bus];
      reached.push(other);
    }
    return false;
  }

  private form(buses: number[]): void {
    for (const bus of buses) this.of[bus] = this.count;
    this.formed.push(buses);
  }
}
