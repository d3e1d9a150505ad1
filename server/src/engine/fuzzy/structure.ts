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
  /** Four numbers for each of those: itself, its component, its up and its down. */
  private readonly table: Int32Array;
  /** By node: the probability of going on from it to WORKS, as last worked out. */
  private readonly chances: Float64Array;
  private readonly numbers = new Map<string, number>();

  constructor(structure: Structure) {
    this.root = this.compile(structure);
    const reached = new Set([this.root]);
    for (const node of reached) reached.add(this.nodes[node].up).add(this.nodes[node].down);
    this.used = [...reached].filter((node) => node > WORKS).sort((a, b) => a - b);
    const rowOf = (node: number): number[] => [
      node,
      this.nodes[node].component,
      this.nodes[node].up,
      this.nodes[node].down,
    ];
    this.table = Int32Array.from(this.used.flatMap(rowOf));
    this.chances = new Float64Array(this.nodes.length).with(WORKS, 1);
  }

  /** The probability that the whole works, when its components do so independently. */
  reliability(ofComponents: readonly number[]): number {
    const { table, chances } = this;
    for (let i = 0; i < table.length; i += 4) {
      const ifDown = chances[table[i + 3]];
      chances[table[i]] = ifDown + ofComponents[table[i + 1]] * (chances[table[i + 2]] - ifDown);
    }
    return chances[this.root];
  }

  /** The reliability, and Birnbaum's importance of each component: the slope of the whole's reliability in its own. */
  importances(ofComponents: readonly number[]): { reliability: number; importances: Float64Array } {
    const reliability = this.reliability(ofComponents);
    const { table, chances } = this;
    const importances = new Float64Array(ofComponents.length);
    const reached = new Float64Array(chances.length);
    reached[this.root] = 1;
    for (let i = table.length - 4; i >= 0; i -= 4) {
      const [reach, component, up, down] = [reached[table[i]], table[i + 1], table[i + 2], table[i + 3]];
      importances[component] += reach * (chances[up] - chances[down]);
      reached[up] += reach * ofComponents[component];
      reached[down] += reach * (1 - ofComponents[component]);
    }
    return { reliability, importances };
  }

  /** The components whose failure can bring the whole back. Only `given` makes that possible. */
  incoherent(): Set<number> {
    const nodes = this.used.map((node) => this.nodes[node]);
    const helped = nodes.filter(({ up, down }) => this.choose(down, up, WORKS) !== WORKS);
    return new Set(helped.map(({ component }) => component));
  }

  private compile(structure: Structure): number {
    if (typeof structure === "string") {
      const component = this.numbers.get(structure) ?? this.components.push(structure) - 1;
      this.numbers.set(structure, component);
      return this.node(component, WORKS, FAILS);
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
