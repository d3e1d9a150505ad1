/** A branch's ends and its susceptance. */
export interface Edge {
  from: number;
  to: number;
  weight: number;
}

/** Negative reactances may cancel. A pivot this small a share of its terms has lost too many digits. */
const CANCELLATION = 1e-5;

/**
 * The sparse LDLᵀ factors of a graph's Laplacian, by star-mesh elimination in order of least degree.
 * The last bus of each island is its reference, at angle 0.
 */
export class Laplacian {
  /** Each bus's island, numbered from 0. */
  readonly island: Int32Array;
  readonly islands: number;
  /** False when negative weights made the factors unusable. */
  stable = true;
  private readonly order: Int32Array;
  private readonly inversePivot: Float64Array;
  private readonly start: Int32Array;
  private readonly neighbour: Int32Array;
  private readonly share: Float64Array;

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

    this.order = new Int32Array(buses);
    this.inversePivot = new Float64Array(buses);
    this.start = new Int32Array(buses + 1);
    const neighbours: number[] = [];
    const shares: number[] = [];
    let step = 0;
    for (const bus of byLeastDegree(graph)) {
      const star = [...graph[bus]];
      const pivot = star.reduce((sum, [, weight]) => sum + weight, 0);
      const size = star.reduce((sum, [, weight]) => sum + Math.abs(weight), strongest[bus]);
      if (star.length && Math.abs(pivot) <= CANCELLATION * size) this.stable = false;
      star.forEach(([other, weight], i) => {
        graph[other].delete(bus);
        for (let k = 0; k < i; k++) join(other, star[k][0], (weight * star[k][1]) / pivot);
        neighbours.push(other);
        shares.push(weight / pivot);
      });
      this.order[step] = bus;
      this.inversePivot[step] = star.length ? 1 / pivot : 0;
      this.start[++step] = neighbours.length;
    }
    this.neighbour = Int32Array.from(neighbours);
    this.share = Float64Array.from(shares);

    this.island = new Int32Array(buses);
    let islands = 0;
    while (step--) {
      const isReference = this.start[step] === this.start[step + 1];
      this.island[this.order[step]] = isReference ? islands++ : this.island[this.neighbour[this.start[step]]];
    }
    this.islands = islands;
  }

  /** Turns injections into angles, in place. Each island's reference takes up its imbalance. */
  solve(values: Float64Array): void {
    const { order, start, neighbour, share, inversePivot } = this;
    for (let step = 0; step < order.length; step++) {
      const value = values[order[step]];
      for (let k = start[step], end = start[step + 1]; k < end; k++) values[neighbour[k]] += share[k] * value;
    }
    for (let step = order.length - 1; step >= 0; step--) {
      let angle = values[order[step]] * inversePivot[step];
      for (let k = start[step], end = start[step + 1]; k < end; k++) angle += share[k] * values[neighbour[k]];
      values[order[step]] = angle;
    }
  }
}

/** Yields every bus once. The caller eliminates each from the graph before it asks for the next. */
function* byLeastDegree(graph: Map<number, number>[]): Generator<number> {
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
