// Decision diagrams, in which equal nodes are one and the same: binary ones for Boolean functions (Bryant, 1986), and
// zero-suppressed ones for families of sets (Minato, 1993).
import { groups } from "d3-array";

/** As families, these are the one with no sets, and the one of the empty set alone. */
export const FALSE = 0;
export const TRUE = 1;

/** An if-then-else is remembered under its condition, so the other operations have numbers that no node has. */
const UNION = -2;
const LESS_SUPERSETS = -3;
const UNKNOWN = -1;
const AFTER_ALL = 2 ** 31 - 1;
const FIRST_CAPACITY = 1 << 8;

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

/** A node splits on its first variable: `low` is what holds without it, and `high` what holds with it. */
export class Nodes {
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

  /** `onStep` may throw, to end an operation that takes too long. */
  constructor(private readonly onStep?: (steps: number) => void) {
    this.nodes[4 * FALSE] = this.nodes[4 * TRUE] = AFTER_ALL;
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

  /** The function that is true when this variable is. */
  literal(variable: number): number {
    return this.node(variable, FALSE, TRUE);
  }

  /** Every other operation on functions is made from this one. */
  ifThenElse(condition: number, ifTrue: number, ifFalse: number): number {
    if (condition === TRUE || ifTrue === ifFalse) return ifTrue;
    if (condition === FALSE) return ifFalse;
    const known = this.recall(condition, ifTrue, ifFalse);
    if (known !== UNKNOWN) return known;
    const first = Math.min(this.variable(condition), this.variable(ifTrue), this.variable(ifFalse));
    const low = (node: number): number => (this.variable(node) === first ? this.low(node) : node);
    const high = (node: number): number => (this.variable(node) === first ? this.high(node) : node);
    const without = this.ifThenElse(low(condition), low(ifTrue), low(ifFalse));
    const withIt = this.ifThenElse(high(condition), high(ifTrue), high(ifFalse));
    const result = without === withIt ? without : this.node(first, without, withIt);
    this.remember(condition, ifTrue, ifFalse, result);
    return result;
  }

  /** The family of some sets, each in rising order, that agree in their first `depth` members. */
  familyOf(sets: readonly (readonly number[])[], depth = 0): number {
    const byNext = groups(sets, (set) => set[depth] ?? AFTER_ALL).sort(([a], [b]) => b - a);
    let family = FALSE;
    for (const [next, alike] of byNext) {
      family = next === AFTER_ALL ? TRUE : this.family(next, family, this.familyOf(alike, depth + 1));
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
      const known = a === FALSE || a === b ? b : b === FALSE ? a : this.recall(UNION, a, b);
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
      while (a !== FALSE && this.variable(b) < this.variable(a)) b = this.low(b);
      const isEmptied = a === FALSE || a === b || b === TRUE;
      const known = isEmptied ? FALSE : b === FALSE ? a : this.recall(LESS_SUPERSETS, a, b);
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
      result = this.family(this.variable(a), result, high);
      this.remember(operation, a, b, result);
    }
    return result;
  }

  private family(variable: number, low: number, high: number): number {
    return high === FALSE ? low : this.node(variable, low, high);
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
    this.steps++;
    this.onStep?.(this.steps);
  }

  private node(variable: number, low: number, high: number): number {
    if (this.size === this.buckets.length || this.steps > 4 * this.buckets.length) this.grow();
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
    const capacity = 4 * this.buckets.length;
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

/**
 * Fills `reach`, by node, with the probability of passing it, when each variable is true with its own chance.
 * `decisions` holds four numbers for each node, parents first: the node, its variable, its low and its high.
 */
export function findReach(root: number, decisions: Int32Array, chances: ArrayLike<number>, reach: Float64Array): void {
  reach.fill(0);
  reach[root] = 1;
  for (let at = 0; at < decisions.length; at += 4) {
    const here = reach[decisions[at]];
    const chance = chances[decisions[at + 1]];
    reach[decisions[at + 2]] += here * (1 - chance);
    reach[decisions[at + 3]] += here * chance;
  }
}
