// The fuzzy set that a Mamdani system's rules give an output.
import { pairs } from "d3-array";
import type { Settings, Shape } from "../../model/rules";
import { knotsOf, membership } from "./membership";
import { OPERATORS } from "./operators";
import { outlineOf, type Curve, type Outline } from "./outline";
import { edgeOf } from "./search";

/** An output term, as far as rules assert it. */
export interface Activation {
  shape: Shape;
  negated: boolean;
  strength: number;
}

function degreeAt({ shape, negated }: Activation, x: number): number {
  return negated ? 1 - membership(shape, x) : membership(shape, x);
}

function isStraight({ kind }: Shape): boolean {
  return kind === "triangle" || kind === "trapezoid" || kind === "points";
}

/** Whether it bends wherever it is not level, and only rises or only falls between its knots. */
function isRounded({ kind, parameters }: Shape): boolean {
  return kind === "gaussian2" ? parameters[0] <= parameters[2] : ["gaussian", "bell", "sigmoid"].includes(kind);
}

/** Where a term crosses the level that it is clipped at. Without these, a notch between two plateaus can be missed. */
function clipsOf(activation: Activation, knots: readonly number[]): number[] {
  const isClipped = (x: number): boolean => degreeAt(activation, x) > activation.strength;
  return pairs(knots).flatMap(([left, right]) => {
    if (isClipped(left) === isClipped(right)) return [];
    return [isClipped(left) ? edgeOf(isClipped, left, right) : edgeOf(isClipped, right, left)];
  });
}

export function aggregate(
  { implication, aggregation }: Settings,
  activations: readonly Activation[],
  range: readonly [number, number],
  tolerance: number,
): { curve: Curve; outline: Outline } {
  const imply = OPERATORS[implication];
  const join = OPERATORS[aggregation];
  const strongestFirst = activations.toSorted((a, b) => b.strength - a.strength);
  const curve: Curve = (x) => {
    let height = 0;
    for (const activation of strongestFirst) {
      if (aggregation === "max" && activation.strength <= height) break;
      height = join(height, imply(activation.strength, degreeAt(activation, x)));
    }
    return height;
  };
  // An outline takes few points along a straight stretch, and a curved term could just break through between two.
  const canHide = aggregation === "bounded-sum" || !activations.every(({ shape }) => isRounded(shape));
  const knots = activations.flatMap((activation) => {
    const { shape } = activation;
    let own = knotsOf([shape], range);
    if (canHide && !isStraight(shape)) {
      own = outlineOf((x) => degreeAt(activation, x), own, tolerance).x.filter((_, i) => i % 4 === 0);
    }
    return implication === "min" ? [...own, ...clipsOf(activation, own)] : own;
  });
  const ordered = [...new Set(knots)].sort((a, b) => a - b);
  return { curve, outline: outlineOf(curve, ordered, tolerance) };
}
