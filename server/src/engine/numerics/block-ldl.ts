import { byLeastDegree } from "./laplacian";

/** Each node has this many rows and columns. */
export const BLOCK = 4;
const AREA = BLOCK * BLOCK;

/** Entry (i, j) of a block is at `values[at + i * row + j * column]`. */
export interface Place {
  at: number;
  row: number;
  column: number;
}

/**
 * A sparse symmetric matrix of 4 × 4 blocks on a graph, and its block LDLᵀ factors.
 * The order of elimination and the fill are found once. A whole block is a pivot, so the matrix may be indefinite.
 */
export class BlockLdl {
  /** The diagonal blocks by node, and then the others. Each runs row by row. `factor` overwrites them. */
  readonly values: Float64Array;
  private readonly order: Int32Array;
  private readonly stepOf: Int32Array;
  /** The blocks from `start[step]` up to `start[step + 1]` join that step's node to each later `neighbour`. */
  private readonly start: Int32Array;
  private readonly neighbour: Int32Array;
  /** Where each product of the elimination goes, in the order that `factor` makes them. */
  private readonly targets: Int32Array;
  private readonly scaled = new Float64Array(AREA);

  constructor(nodes: number, edges: readonly { from: number; to: number }[]) {
    const stars = eliminate(nodes, edges);
    this.order = Int32Array.from(stars.keys());
    this.stepOf = new Int32Array(nodes);
    this.order.forEach((node, step) => (this.stepOf[node] = step));
    const later = [...stars.values()].map((star) => star.sort((a, b) => this.stepOf[a] - this.stepOf[b]));
    this.start = new Int32Array(nodes + 1).fill(nodes);
    later.forEach((star, step) => (this.start[step + 1] = this.start[step] + star.length));
    this.neighbour = Int32Array.from([...stars.keys(), ...later.flat()]);
    this.values = new Float64Array(AREA * this.neighbour.length);
    const targets: number[] = [];
    for (const star of later) {
      for (let j = star.length - 1; j >= 0; j--)
        for (let i = 0; i <= j; i++) targets.push(this.place(star[i], star[j]).at);
    }
    this.targets = Int32Array.from(targets);
  }

  /** The block in a's rows and b's columns. The nodes are the same, or share an edge. */
  place(a: number, b: number): Place {
    if (a === b) return { at: AREA * a, row: BLOCK, column: 1 };
    if (this.stepOf[a] > this.stepOf[b]) return { at: this.place(b, a).at, row: 1, column: BLOCK };
    return { at: AREA * this.neighbour.indexOf(b, this.start[this.stepOf[a]]), row: BLOCK, column: 1 };
  }

  /** Leaves D⁻¹ on the diagonal and Lᵀ beside it. It returns how many eigenvalues are negative, or NaN. */
  factor(): number {
    const { values, order, start, targets, scaled } = this;
    let next = 0;
    let negatives = 0;
    for (let step = 0; step < order.length; step++) {
      const pivot = AREA * order[step];
      negatives += invertSymmetric(values, pivot);
      // Backwards, so that a block is overwritten only after its last use.
      for (let j = start[step + 1] - 1; j >= start[step]; j--) {
        scaled.fill(0);
        subtractProduct(scaled, 0, values, pivot, values, AREA * j);
        for (let k = 0; k < AREA; k++) scaled[k] = -scaled[k];
        for (let i = start[step]; i <= j; i++) subtractProduct(values, targets[next++], values, AREA * i, scaled, 0);
        for (let k = 0; k < AREA; k++) values[AREA * j + k] = scaled[k];
      }
    }
    return negatives;
  }

  /** Turns a right-hand side, four entries to a node, into the solution. */
  solve(x: Float64Array): void {
    const { values: v, order, start, neighbour } = this;
    for (let step = 0; step < order.length; step++) {
      const own = BLOCK * order[step];
      const x0 = x[own], x1 = x[own + 1], x2 = x[own + 2], x3 = x[own + 3]; // prettier-ignore
      for (let j = start[step]; j < start[step + 1]; j++) {
        for (let k = 0, at = AREA * j, to = BLOCK * neighbour[j]; k < BLOCK; k++, at++) {
          x[to + k] -= v[at] * x0 + v[at + 4] * x1 + v[at + 8] * x2 + v[at + 12] * x3;
        }
      }
      for (let k = 0, at = BLOCK * own; k < BLOCK; k++, at += BLOCK) {
        x[own + k] = v[at] * x0 + v[at + 1] * x1 + v[at + 2] * x2 + v[at + 3] * x3;
      }
    }
    for (let step = order.length - 1; step >= 0; step--) {
      const own = BLOCK * order[step];
      for (let j = start[step]; j < start[step + 1]; j++) {
        const other = BLOCK * neighbour[j];
        const x0 = x[other], x1 = x[other + 1], x2 = x[other + 2], x3 = x[other + 3]; // prettier-ignore
        for (let k = 0, at = AREA * j; k < BLOCK; k++, at += BLOCK) {
          x[own + k] -= v[at] * x0 + v[at + 1] * x1 + v[at + 2] * x2 + v[at + 3] * x3;
        }
      }
    }
  }
}

/** The nodes in order of least degree, each with the neighbours that it has when its turn comes. */
function eliminate(nodes: number, edges: readonly { from: number; to: number }[]): Map<number, number[]> {
  const graph = Array.from({ length: nodes }, () => new Map<number, number>());
  for (const { from, to } of edges) {
    graph[from].set(to, 1);
    graph[to].set(from, 1);
  }
  const stars = new Map<number, number[]>();
  for (const node of byLeastDegree(graph)) {
    const star = [...graph[node].keys()];
    for (const a of star) {
      graph[a].delete(node);
      for (const b of star) if (a !== b) graph[a].set(b, 1);
    }
    stars.set(node, star);
  }
  return stars;
}

/** C -= AᵀB, for the blocks that start at these places. */
// prettier-ignore
function subtractProduct(C: Float64Array, c: number, A: Float64Array, a: number, B: Float64Array, b: number): void {
  const b00 = B[b], b01 = B[b + 1], b02 = B[b + 2], b03 = B[b + 3];
  const b10 = B[b + 4], b11 = B[b + 5], b12 = B[b + 6], b13 = B[b + 7];
  const b20 = B[b + 8], b21 = B[b + 9], b22 = B[b + 10], b23 = B[b + 11];
  const b30 = B[b + 12], b31 = B[b + 13], b32 = B[b + 14], b33 = B[b + 15];
  for (let i = 0; i < BLOCK; i++, a++, c += BLOCK) {
    const a0 = A[a], a1 = A[a + 4], a2 = A[a + 8], a3 = A[a + 12];
    C[c] -= a0 * b00 + a1 * b10 + a2 * b20 + a3 * b30;
    C[c + 1] -= a0 * b01 + a1 * b11 + a2 * b21 + a3 * b31;
    C[c + 2] -= a0 * b02 + a1 * b12 + a2 * b22 + a3 * b32;
    C[c + 3] -= a0 * b03 + a1 * b13 + a2 * b23 + a3 * b33;
  }
}

/**
 * Inverts a block in place, from its upper triangle: the adjugate over the determinant, by Laplace's expansion in
 * 2 × 2 minors. It needs no choice of pivot, and scaling a row and column does not change its rounding.
 * It returns the number of negative eigenvalues, which is that of the changes of sign in the leading minors (Jacobi).
 */
// prettier-ignore
function invertSymmetric(v: Float64Array, at: number): number {
  const a = v[at], b = v[at + 1], c = v[at + 2], d = v[at + 3], e = v[at + 5];
  const f = v[at + 6], g = v[at + 7], h = v[at + 10], i = v[at + 11], j = v[at + 15];
  // The minors of the top two rows, and of the bottom two, by their columns.
  const t01 = a * e - b * b, t02 = a * f - b * c, t03 = a * g - b * d;
  const t12 = b * f - e * c, t13 = b * g - e * d, t23 = c * g - f * d;
  const u02 = c * i - d * h, u03 = c * j - d * i, u12 = f * i - g * h, u13 = f * j - g * i, u23 = h * j - i * i;
  const scale = 1 / (t01 * u23 - t02 * u13 + t03 * u12 + t12 * u03 - t13 * u02 + t23 * t23);
  v[at] = scale * (e * u23 - f * u13 + g * u12);
  v[at + 1] = v[at + 4] = scale * (c * u13 - b * u23 - d * u12);
  v[at + 2] = v[at + 8] = scale * (g * t23 - i * t13 + j * t12);
  v[at + 3] = v[at + 12] = scale * (h * t13 - f * t23 - i * t12);
  v[at + 5] = scale * (a * u23 - c * u03 + d * u02);
  v[at + 6] = v[at + 9] = scale * (i * t03 - d * t23 - j * t02);
  v[at + 7] = v[at + 13] = scale * (c * t23 - h * t03 + i * t02);
  v[at + 10] = scale * (d * t13 - g * t03 + j * t01);
  v[at + 11] = v[at + 14] = scale * (f * t03 - c * t13 - i * t01);
  v[at + 15] = scale * (c * t12 - f * t02 + h * t01);
  if (!Number.isFinite(scale)) return NaN;
  return Number(a < 0) + Number(a < 0 !== t01 < 0) + Number(t01 < 0 !== v[at + 15] * scale < 0) + Number(v[at + 15] < 0);
}
