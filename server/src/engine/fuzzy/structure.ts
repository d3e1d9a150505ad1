// A block diagram as a binary decision diagram, in which a component that is used twice is still one variable.
import { StudyError } from "../../model/diagnostic";

export type Structure =
  | string
  | { series: Structure[] }
  | { parallel: Structure[] }
  | { atLeast: number; of: Structure[] }
  | { given: Structure; then: Structure; else: Structure };

interface Node {
  component: number;
  /** The nodes that follow when the component works, and when it has failed. */
  up: number;
  down: number;
}

const FAILS = 0;
const WORKS = 1;
const MAX_STEPS = 500_000;

export class StructureFunction {
  /** The names, in the order in which `reliability` takes their values. */
  readonly components: string[] = [];
  private readonly nodes: Node[] = [FAILS, WORKS].map((end) => ({ component: Infinity, up: end, down: end }));
  private readonly nodeNumbers = new Map<string, number>();
  private readonly choices = new Map<string, number>();
  private readonly root: number;
  /** The nodes that the root leads to, each after those that follow it. */
  private readonly used: number[];

  constructor(structure: Structure) {
    this.root = this.compile(structure);
    const reached = new Set([this.root]);
    for (const node of reached) reached.add(this.nodes[node].up).add(this.nodes[node].down);
    this.used = [...reached].filter((node) => node > WORKS).sort((a, b) => a - b);
  }

  /** The probability that the whole works, when its components do so independently. */
  reliability(ofComponents: readonly number[]): number {
    const chances = new Float64Array(this.nodes.length);
    chances[WORKS] = 1;
    for (const node of this.used) {
      const { component, up, down } = this.nodes[node];
      chances[node] = chances[down] + ofComponents[component] * (chances[up] - chances[down]);
    }
    return chances[this.root];
  }

  /** The components whose failure can bring the whole back. Only `given` makes that possible. */
  incoherent(): Set<number> {
    const nodes = this.used.map((node) => this.nodes[node]);
    const helped = nodes.filter(({ up, down }) => this.choose(down, up, WORKS) !== WORKS);
    return new Set(helped.map(({ component }) => component));
  }

  private compile(structure: Structure): number {
    if (typeof structure === "string") {
      if (!this.components.includes(structure)) this.components.push(structure);
      return this.node(this.components.indexOf(structure), WORKS, FAILS);
    }
    const each = (parts: Structure[]): number[] => parts.map((part) => this.compile(part));
    if ("series" in structure) {
      return each(structure.series).reduceRight((rest, part) => this.choose(part, rest, FAILS));
    }
    if ("parallel" in structure) return this.atLeast(1, each(structure.parallel));
    if ("atLeast" in structure) return this.atLeast(structure.atLeast, each(structure.of));
    return this.choose(this.compile(structure.given), this.compile(structure.then), this.compile(structure.else));
  }

  private atLeast(needed: number, parts: number[]): number {
    // `enough[k]` is "at least k of the parts taken so far work".
    let enough = [WORKS, ...new Array<number>(needed).fill(FAILS)];
    for (const part of parts.toReversed()) {
      enough = enough.map((without, k, fewer) => (k === 0 ? WORKS : this.choose(part, fewer[k - 1], without)));
    }
    return enough[needed];
  }

  /** If-then-else, from which every other operation is made. */
  private choose(condition: number, ifTrue: number, ifFalse: number): number {
    if (condition === WORKS || ifTrue === ifFalse) return ifTrue;
    if (condition === FAILS) return ifFalse;
    const operands = [condition, ifTrue, ifFalse];
    const known = this.choices.get(operands.join());
    if (known !== undefined) return known;
    if (this.choices.size > MAX_STEPS) {
      throw new StudyError("This structure is too entangled to evaluate. Split it into smaller ones.", ["structure"]);
    }
    const first = Math.min(...operands.map((node) => this.nodes[node].component));
    const when = (side: "up" | "down"): number => {
      const [a, b, c] = operands.map((node) => (this.nodes[node].component === first ? this.nodes[node][side] : node));
      return this.choose(a, b, c);
    };
    const chosen = this.node(first, when("up"), when("down"));
    this.choices.set(operands.join(), chosen);
    return chosen;
  }

  private node(component: number, up: number, down: number): number {
    if (up === down) return up;
    const key = `${component},${up},${down}`;
    const number = this.nodeNumbers.get(key) ?? this.nodes.push({ component, up, down }) - 1;
    this.nodeNumbers.set(key, number);
    return number;
  }
}
