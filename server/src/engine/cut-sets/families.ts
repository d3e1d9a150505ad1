// Families of sets as a zero-suppressed decision diagram (Minato), in which equal families are one and the same node.
import { groups } from "d3-array";

/** The family with no sets. */
export const NONE = 0;
/** The family of the empty set alone. */
export const EMPTY_SET = 1;

const UNKNOWN = -1;
const UNION = 1;
const LESS_SUPERSETS = 2;
const AFTER_ALL = 2 ** 31 - 1;
const FIRST_CAPACITY = 1 << 8;

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

/** A node splits its family on the first variable in it: `low` holds the sets without it, `high` the rest less it. */
export class Families {
  /** The work done by operations so far. Each step makes at most one node. */
  steps = 0;
  private size = 2;
  /** Operands and the high part of their result. Low chains are too long to follow by recursion. */
  private readonly pending: number[] = [];
  /** Four numbers a node: its variable, low, high, and the next node of the same hash. */
  private nodes = new Int32Array(4 * FIRST_CAPACITY);
  private buckets = new Int32Array(FIRST_CAPACITY);
  /** Recent results, four numbers each: the operation, its two operands and the result. */
  private results = new Int32Array(4 * FIRST_CAPACITY);

  constructor() {
    this.nodes[4 * NONE] = this.nodes[4 * EMPTY_SET] = AFTER_ALL;
  }

  variable(family: number): number {
    return this.nodes[4 * family];
  }

  low(family: number): number {
    return this.nodes[4 * family + 1];
  }

  high(family: number): number {
    return this.nodes[4 * family + 2];
  }

  /** The family of some sets, each in rising order, that agree in their first `depth` members. */
  of(sets: readonly (readonly number[])[], depth = 0): number {
    const byNext = groups(sets, (set) => set[depth] ?? AFTER_ALL).sort(([a], [b]) => b - a);
    let family = NONE;
    for (const [next, alike] of byNext) {
      family = next === AFTER_ALL ? EMPTY_SET : this.node(next, family, this.of(alike, depth + 1));
    }
    return family;
  }

  /** The minimal sets that remain to be completed once the first variable of a family of minimal sets has occurred. */
  afterFirst(family: number): number {
    const shortened = this.high(family);
    return this.union(shortened, this.lessSupersets(this.low(family), shortened));
  }

  private union(a: number, b: number): number {
    const depth = this.pending.length;
    for (;;) {
      if (this.variable(a) > this.variable(b)) [a, b] = [b, a];
      const known = a === NONE || a === b ? b : b === NONE ? a : this.recall(UNION, a, b);
      if (known !== UNKNOWN) return this.finish(UNION, depth, known);
      const shared = this.variable(a) === this.variable(b);
      this.pending.push(a, b, shared ? this.union(this.high(a), this.high(b)) : this.high(a));
      a = this.low(a);
      if (shared) b = this.low(b);
    }
  }

  /** The sets of `a` that contain no set of `b`, whose sets are minimal. */
  private lessSupersets(a: number, b: number): number {
    const depth = this.pending.length;
    for (; ; a = this.low(a)) {
      while (a !== NONE && this.variable(b) < this.variable(a)) b = this.low(b);
      const isEmptied = a === NONE || a === b || b === EMPTY_SET;
      const known = isEmptied ? NONE : b === NONE ? a : this.recall(LESS_SUPERSETS, a, b);
      if (known !== UNKNOWN) return this.finish(LESS_SUPERSETS, depth, known);
      const shared = this.variable(a) === this.variable(b);
      const high = shared ? this.lessSupersets(this.high(a), this.high(b)) : this.high(a);
      this.pending.push(a, b, this.lessSupersets(high, shared ? this.low(b) : b));
    }
  }

  /** Builds the nodes that an operation left pending, upwards from the result at the end of its low chain. */
  private finish(operation: number, depth: number, result: number): number {
    const { pending } = this;
    while (pending.length > depth) {
      const high = pending.pop() as number;
      const b = pending.pop() as number;
      const a = pending.pop() as number;
      result = this.node(this.variable(a), result, high);
      this.remember(operation, a, b, result);
      this.steps++;
    }
    return result;
  }

  private recall(operation: number, a: number, b: number): number {
    const { results } = this;
    const at = 4 * (hash(operation, a, b) & (this.buckets.length - 1));
    return results[at] === operation && results[at + 1] === a && results[at + 2] === b ? results[at + 3] : UNKNOWN;
  }

  private remember(operation: number, a: number, b: number, result: number): void {
    const { results } = this;
    const at = 4 * (hash(operation, a, b) & (this.buckets.length - 1));
    results[at] = operation;
    results[at + 1] = a;
    results[at + 2] = b;
    results[at + 3] = result;
  }

  private node(variable: number, low: number, high: number): number {
    if (high === NONE) return low;
    if (this.size === this.buckets.length) this.grow();
    const { nodes, buckets } = this;
    const bucket = hash(variable, low, high) & (buckets.length - 1);
    for (let node = buckets[bucket]; node; node = nodes[4 * node + 3]) {
      if (nodes[4 * node] === variable && nodes[4 * node + 1] === low && nodes[4 * node + 2] === high) return node;
    }
    const at = 4 * this.size;
    nodes[at] = variable;
    nodes[at + 1] = low;
    nodes[at + 2] = high;
    nodes[at + 3] = buckets[bucket];
    buckets[bucket] = this.size;
    return this.size++;
  }

  private grow(): void {
    const capacity = 4 * this.size;
    const nodes = new Int32Array(4 * capacity);
    nodes.set(this.nodes);
    this.nodes = nodes;
    this.buckets = new Int32Array(capacity);
    this.results = new Int32Array(4 * capacity);
    for (let node = 2; node < this.size; node++) {
      const bucket = hash(this.variable(node), this.low(node), this.high(node)) & (capacity - 1);
      nodes[4 * node + 3] = this.buckets[bucket];
      this.buckets[bucket] = node;
    }
  }
}
