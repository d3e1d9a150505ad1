// A block diagram as a binary decision diagram, in which a component that is used twice is still one variable.
import { StudyError } from "../../model/diagnostic";
import { FALSE, findReach, Nodes, TRUE } from "../numerics/decision-diagram";

export type Structure =
  | string
  | { series: Structure[] }
  | { parallel: Structure[] }
  | { atLeast: number; of: Structure[] }
  | { given: Structure; then: Structure; else: Structure };

const MAX_STEPS = 500_000;

export class StructureFunction {
  /** The names, in the order in which `reliability` takes their values. */
  readonly components: string[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly nodes = new Nodes((steps) => {
    if (steps > MAX_STEPS)
      throw new StudyError("This structure is too entangled to evaluate. Split it into smaller ones.", ["structure"]);
  });
  private readonly root: number;
  /** The nodes that the root leads to, parents first, and the same as `findReach` takes them. */
  private readonly used: number[];
  private readonly decisions: Int32Array;
  /** By node: the probability that the whole works from there on, as last worked out. */
  private readonly chances: Float64Array;

  constructor(structure: Structure) {
    const { nodes } = this;
    this.root = this.compile(structure);
    const reached = new Set([this.root]);
    for (const node of reached) reached.add(nodes.low(node)).add(nodes.high(node));
    this.used = [...reached].filter((node) => node > TRUE).sort((a, b) => b - a);
    this.decisions = Int32Array.from(
      this.used.flatMap((node) => [node, nodes.variable(node), nodes.low(node), nodes.high(node)]),
    );
    this.chances = new Float64Array(this.root + 2).with(TRUE, 1);
  }

  /** The probability that the whole works, when its components do so independently. */
  reliability(ofComponents: readonly number[]): number {
    const { decisions, chances } = this;
    for (let at = decisions.length - 4; at >= 0; at -= 4) {
      const ifDown = chances[decisions[at + 2]];
      chances[decisions[at]] = ifDown + ofComponents[decisions[at + 1]] * (chances[decisions[at + 3]] - ifDown);
    }
    return chances[this.root];
  }

  /** The reliability, and Birnbaum's importance of each component: the slope of the whole's reliability in its own. */
  importances(ofComponents: readonly number[]): { reliability: number; importances: Float64Array } {
    const reliability = this.reliability(ofComponents);
    const { nodes, chances } = this;
    const importances = new Float64Array(ofComponents.length);
    const reach = new Float64Array(chances.length);
    findReach(this.root, this.decisions, ofComponents, reach);
    for (const node of this.used)
      importances[nodes.variable(node)] += reach[node] * (chances[nodes.high(node)] - chances[nodes.low(node)]);
    return { reliability, importances };
  }

  /** The components whose failure can bring the whole back. Only `given` makes that possible. */
  incoherent(): Set<number> {
    const { nodes } = this;
    const helped = this.used.filter((node) => nodes.ifThenElse(nodes.low(node), nodes.high(node), TRUE) !== TRUE);
    return new Set(helped.map((node) => nodes.variable(node)));
  }

  private compile(structure: Structure): number {
    if (typeof structure === "string") {
      const component = this.numbers.get(structure) ?? this.components.push(structure) - 1;
      this.numbers.set(structure, component);
      return this.nodes.literal(component);
    }
    const each = (parts: Structure[]): number[] => parts.map((part) => this.compile(part));
    if ("series" in structure) {
      return each(structure.series).reduceRight((rest, part) => this.nodes.ifThenElse(part, rest, FALSE));
    }
    if ("parallel" in structure) return this.atLeast(1, each(structure.parallel));
    if ("atLeast" in structure) return this.atLeast(structure.atLeast, each(structure.of));
    return this.nodes.ifThenElse(
      this.compile(structure.given),
      this.compile(structure.then),
      this.compile(structure.else),
    );
  }

  private atLeast(needed: number, parts: number[]): number {
    // `enough[k]` is "at least k of the parts taken so far work".
    let enough = [TRUE, ...new Array<number>(needed).fill(FALSE)];
    for (const part of parts.toReversed()) {
      enough = enough.map((without, k, fewer) => (k === 0 ? TRUE : this.nodes.ifThenElse(part, fewer[k - 1], without)));
    }
    return enough[needed];
  }
}
