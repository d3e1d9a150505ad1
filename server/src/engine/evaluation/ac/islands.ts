/** Groups of buses, as branches join them: a disjoint-set forest. */
export class Islands {
  private readonly parent: Int32Array;

  constructor(buses: number) {
    this.parent = new Int32Array(buses);
  }

  /** Leaves every bus alone. */
  reset(): void {
    for (let bus = 0; bus < this.parent.length; bus++) this.parent[bus] = bus;
  }

  join(a: number, b: number): void {
    const one = this.of(a);
    const other = this.of(b);
    this.parent[Math.max(one, other)] = Math.min(one, other);
  }

  /** The first bus of this one's island. */
  of(bus: number): number {
    const { parent } = this;
    while (parent[bus] !== bus) bus = parent[bus] = parent[parent[bus]];
    return bus;
  }
}
