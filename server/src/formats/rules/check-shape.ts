import { SHAPES, type Shape, type ShapeKind } from "../../model/rules";

const CORNERED: readonly ShapeKind[] = ["triangle", "trapezoid", "s-curve", "z-curve", "pi-curve"];

function disorder(corners: readonly number[]): string | undefined {
  const i = corners.findIndex((corner, next) => corner < corners[next - 1]);
  if (i < 0) return undefined;
  return `The corners are out of order: ${corners[i]} comes after ${corners[i - 1]}. List them from left to right.`;
}

function pointsFault(parameters: readonly number[]): string | undefined {
  if (parameters.length < 4 || parameters.length % 2) return "Give two or more points, each as x and then its degree.";
  const degree = parameters.find((value, i) => i % 2 && (value < 0 || value > 1));
  if (degree !== undefined) return `A degree must be from 0 to 1, not ${degree}.`;
  return disorder(parameters.filter((_, i) => i % 2 === 0));
}

/** What is wrong with a shape's numbers, in a rule base with so many inputs. */
export function shapeFault({ kind, parameters }: Shape, inputs: number): string | undefined {
  if (kind === "points") return pointsFault(parameters);
  const names: readonly string[] = SHAPES[kind].parameters;
  const wanted = kind === "linear" ? inputs + 1 : names.length;
  if (parameters.length !== wanted) {
    const list = kind === "linear" ? "a slope for each input, then the intercept" : names.join(", ");
    return `"${kind}" takes ${wanted} ${wanted > 1 ? "numbers" : "number"} (${list}), not ${parameters.length}.`;
  }
  if (CORNERED.includes(kind)) return disorder(parameters);
  const i = names.findIndex((name, at) => /sd$|width|steepness/.test(name) && parameters[at] <= 0);
  return i < 0 ? undefined : `The ${names[i]} must be above 0, not ${parameters[i]}.`;
}
