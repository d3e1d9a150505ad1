/** A branch's ends and its susceptance. */
export interface Edge {
  from: number;
  to: number;
  weight: number;
}

/** A pivot this small a share of its terms has lost too many digits. */
const CANCELLATION = 1e-5;

/**
 * The two passes of a solve. They are closures, since V8 then takes their arrays for constants, and runs them twice
 * as fast. The other inner loops of a DC state are written so for the same reason.
 */
function passesOver(
  values: Float64Array,
  bus: Int32Array,
  neighbour: Int32Array,
  share: Float64Array,
  inversePivot: Float64Array,
): Record<"forward" | "back", () => void> {
  return {
    forward(): void {
      for (let k = 0; k < share.length; k++) values[neighbour[k]] += share[k] * values[bus[k]];
      for (let i = 0; i < values.length; i++) values[i] *= inversePivot[i];
    },
    back(): void {
      for (let k = share.length - 1; k >= 0; k--) values[bus[k]] += share[k] * values[neighbour[k]];
    },
  };
}

/**
 * The sparse LDLᵀ factors of a graph's Laplacian, by star-mesh elimination in order of least degree (Tinney and
 * Walker, 1967). The last bus of each island is its reference, at angle 0.
 */
export class Laplacian {
  /** False when negative weights made the factors unusable. */
  stable = true;
  /** By bus: the injections before a solve, and the angles after it. */
  readonly values: Float64Array;
  private readonly passes: ReturnType<typeof passesOver>;
  /** By bus: 1 / D, the range of its entries, and its parent in the elimination tree (-1 for a reference). */
  private readonly inversePivot: Float64Array;
  private readonly first: Int32Array;
  private readonly end: Int32Array;
  private readonly parent: Int32Array;
  /** The entries of -L in order of elimination: a bus passes this share of its injection to a neighbour. */
  private readonly neighbour: Int32Array;
  private readonly share: Float64Array;
  private readonly step: Int32Array;
  private readonly work: Float64Array;
  private readonly removed: Edge[] = [];
  private isChanged = false;
  private readonly intact: { inversePivot: Float64Array; share: Float64Array };

  constructor(buses: number, edges: readonly Edge[]) {
    const graph = Array.from({ length: buses }, () => new Map<number, number>());
    const join = (a: number, b: number, weight: number): void => {
      graph[a].set(b, (graph[a].get(b) ?? 0) + weight);
      graph[b].set(a, (graph[b].get(a) ?? 0) + weight);
    };
    const strongest = new Float64Array(buses);
    for (const { from, to, weight } of edges) {
      join(from, to, weight);
      if (weight < 0) for (const end of [from, to]) strongest[end] = Math.max(strongest[end], -weight);
    }

    this.inversePivot = new Float64Array(buses);
    this.first = new Int32Array(buses);
    this.end = new Int32Array(buses);
    this.step = new Int32Array(buses);
    this.work = new Float64Array(buses);
    const [owners, neighbours, shares]: number[][] = [[], [], []];
    let step = 0;
    for (const bus of byLeastDegree(graph)) {
      const first = (this.first[bus] = shares.length);
      let pivot = 0;
      let size = strongest[bus];
      graph[bus].forEach((weight) => {
        pivot += weight;
        size += Math.abs(weight);
      });
      graph[bus].forEach((weight, other) => {
        graph[other].delete(bus);
        for (let k = first; k < shares.length; k++) join(other, neighbours[k], weight * shares[k]);
        owners.push(bus);
        neighbours.push(other);
        shares.push(weight / pivot);
      });
      if (graph[bus].size && Math.abs(pivot) <= CANCELLATION * size) this.stable = false;
      this.inversePivot[bus] = graph[bus].size ? 1 / pivot : 0;
      this.end[bus] = shares.length;
      this.step[bus] = step++;
    }
    this.neighbour = new Int32Array(neighbours);
    this.share = new Float64Array(shares);
    this.values = new Float64Array(buses);
    this.passes = passesOver(this.values, new Int32Array(owners), this.neighbour, this.share, this.inversePivot);
    this.intact = { inversePivot: this.inversePivot.slice(), share: this.share.slice() };
    this.parent = new Int32Array(buses).fill(-1);
    owners.forEach((bus, k) => {
      this.parent[bus] = this.parent[bus] < 0 ? neighbours[k] : this.earlier(this.parent[bus], neighbours[k]);
    });
  }

  /** Turns injections into angles, in place. Each island's reference takes up its imbalance. */
  solve(values = this.values): void {
    if (values !== this.values) this.values.set(values);
    this.passes.forward();
    this.passes.back();
    if (values !== this.values) values.set(this.values);
  }

  /** The angles when `amount` is sent across an edge. The forward pass follows one path up the elimination tree. */
  solveAcross(from: number, to: number, amount: number): void {
    const { values, first, end, parent, neighbour, share, inversePivot } = this;
    values.fill(0);
    values[from] = amount;
    values[to] = -amount;
    for (let bus = this.earlier(from, to); bus >= 0; bus = parent[bus]) {
      const value = values[bus];
      for (let k = first[bus]; k < end[bus]; k++) values[neighbour[k]] += share[k] * value;
      values[bus] *= inversePivot[bus];
    }
    this.passes.back();
  }

  /** Takes out an edge that is no bridge. Where that would cancel a pivot, it changes nothing and returns false. */
  remove(from: number, to: number, weight: number): boolean {
    const edge = { from, to, weight };
    if (this.downdate(edge)) {
      this.removed.push(edge);
      return true;
    }
    const earlier = this.removed.slice();
    this.restore();
    for (const { from, to, weight } of earlier) this.remove(from, to, weight);
    return false;
  }

  /** Puts every edge back. */
  restore(): void {
    if (!this.isChanged) return;
    this.isChanged = false;
    this.removed.length = 0;
    this.inversePivot.set(this.intact.inversePivot);
    this.share.set(this.intact.share);
  }

  /** The factors of L D Lᵀ - weight · w wᵀ, for w = e(from) - e(to): method C1 of Gill, Golub, Murray and Saunders (1974). */
  private downdate({ from, to, weight }: Edge): boolean {
    const { first, end, parent, neighbour, share, inversePivot, work, intact } = this;
    this.isChanged = true;
    work[from] = 1;
    work[to] = -1;
    let alpha = -weight;
    let isSound = true;
    let bus = this.earlier(from, to);
    for (; parent[bus] >= 0; bus = parent[bus]) {
      const value = work[bus];
      const pivot = 1 / inversePivot[bus] + alpha * value * value;
      isSound &&= Math.abs(pivot * intact.inversePivot[bus]) > CANCELLATION;
      const beta = (alpha * value) / pivot;
      alpha /= inversePivot[bus] * pivot;
      for (let k = first[bus]; k < end[bus]; k++) {
        work[neighbour[k]] += share[k] * value;
        share[k] -= beta * work[neighbour[k]];
      }
      inversePivot[bus] = 1 / pivot;
      work[bus] = 0;
    }
    work[bus] = 0;
    return isSound;
  }

  private earlier(a: number, b: number): number {
    return this.step[a] < this.step[b] ? a : b;
  }
}

/** Yields every bus once. The caller eliminates each from the graph before it asks for the next. */
export function* byLeastDegree(graph: Map<number, number>[]): Generator<number> {
  const buckets: number[][] = graph.map(() => []);
  const done = new Uint8Array(graph.length);
  graph.forEach(({ size }, bus) => buckets[size].push(bus));
  for (let degree = 0; degree < buckets.length;) {
    const bus = buckets[degree].pop();
    if (bus === undefined) degree++;
    else if (!done[bus] && graph[bus].size === degree) {
      done[bus] = 1;
      yield bus;
      for (const other of graph[bus].keys()) {
        buckets[graph[other].size].push(other);
        degree = Math.min(degree, graph[other].size);
      }
    }
  }
}
