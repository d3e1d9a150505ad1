// The search for inputs at which no rule fires.
import type { Condition, Rule, RuleBase, Variable } from "../../model/rules";
import { knotsOf, membership } from "./membership";
import { OPERATORS } from "./operators";

/** The search is exponential at worst, and runs as the user types. It gives up after so many degrees. */
const BUDGET = 500_000;

class GapSearch {
  private readonly point: number[] = [];
  private readonly candidates: number[][];
  private spent = 0;

  constructor(private readonly base: RuleBase) {
    this.candidates = base.inputs.map((input) => this.candidatesOf(input));
  }

  among(rules: readonly Rule[]): number[] | undefined {
    this.point.length = 0;
    return this.search(rules);
  }

  /** Fixes one input after another, and turns back as soon as some rule is sure to fire. */
  private search(rules: readonly Rule[]): number[] | undefined {
    const possible = rules.filter(({ condition }) => this.bound(condition, 1) > 0);
    if (this.spent > BUDGET || possible.some(({ condition }) => this.bound(condition, 0) > 0)) return undefined;
    const fixed = this.point.length;
    if (!possible.length) return this.candidates.map((values, input) => this.point[input] ?? values[0]);
    for (const value of this.candidates[fixed]) {
      this.point[fixed] = value;
      const gap = this.search(possible);
      if (gap || this.spent > BUDGET) return gap;
    }
    this.point.length = fixed;
    return undefined;
  }

  /** The least (side 0) or greatest (side 1) degree that the inputs not yet fixed could give. */
  private bound(condition: Condition, side: number): number {
    if ("not" in condition) return 1 - this.bound(condition.not, 1 - side);
    if ("join" in condition) {
      return condition.parts.map((part) => this.bound(part, side)).reduce(OPERATORS[this.base[condition.join]]);
    }
    const { variable, term } = condition;
    this.spent++;
    if (variable >= this.point.length) return side;
    return membership(this.base.inputs[variable].terms[term].shape, this.point[variable]);
  }

  /** One value for each way that the terms can be at 0, at 1 or in between. The middles of stretches come first. */
  private candidatesOf({ terms, range }: Variable): number[] {
    const shapes = terms.map(({ shape }) => shape);
    const knots = knotsOf(shapes, range);
    const values = [...knots.slice(1).map((right, i) => (knots[i] + right) / 2), ...knots];
    // A bounded difference can be 0 when neither degree is.
    if (this.base.and === "bounded-difference" || values.length * shapes.length > BUDGET) return values;
    const distinct = new Map<string, number>();
    for (const value of values) {
      const degrees = shapes.map((shape) => membership(shape, value));
      const pattern = degrees.map((degree) => (degree % 1 ? "~" : degree)).join("");
      if (!distinct.has(pattern)) distinct.set(pattern, value);
    }
    return [...distinct.values()];
  }
}

/** For each output, a point within the inputs' ranges at which none of its rules fires, if there is one. */
export function findGaps(base: RuleBase): (number[] | undefined)[] {
  const search = new GapSearch(base);
  return base.outputs.map((_, output) =>
    search.among(base.rules.filter(({ conclusion, weight }) => conclusion.variable === output && weight > 0)),
  );
}
