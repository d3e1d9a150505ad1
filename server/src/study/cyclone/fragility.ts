// A rule table as a function of wind and rain.
import { infer } from "../../engine/inference/infer";
import { columnKey } from "../../formats/csv";
import { KNOT } from "../../model/cyclone";
import type { Problem } from "../../model/diagnostic";
import type { RuleBase, Variable } from "../../model/rules";
import { MM_PER_INCH } from "../../model/wind-field";
import { multiplierOf, withUnit } from "../apply-rules";

/** Each unit in m/s or in mm. */
const UNITS: Record<string, Record<string, number>> = {
  wind: { "m/s": 1, "km/h": 1 / 3.6, mph: 0.44704, kt: KNOT },
  rain: { mm: 1, in: MM_PER_INCH },
};
const SPELLINGS: Record<string, string> = { kn: "kt", kts: "kt", knots: "kt", kph: "km/h", inch: "in", inches: "in" };
/** Of a Mamdani output's area. A large network asks for tens of thousands of multipliers on each edit. */
const TOLERANCE = 1e-5;

const unitsOf = ({ name }: Variable): Record<string, number> | undefined =>
  new Map(Object.entries(UNITS)).get(name.toLowerCase());

function unitSizeOf(input: Variable): number | undefined {
  const written = columnKey(input.unit ?? "");
  const isMeant = (unit: string): boolean => written === columnKey(unit) || SPELLINGS[written] === unit;
  return Object.entries(unitsOf(input) ?? {}).find(([unit]) => isMeant(unit))?.[1];
}

/** What keeps a cyclone from feeding these rules. */
export function checkInputs({ inputs }: RuleBase): string[] {
  return inputs.flatMap((input) => {
    const units = unitsOf(input);
    if (!units)
      return [`A cyclone gives "wind" and "rain", but the rules ask for "${input.name}". Rename or remove it.`];
    if (unitSizeOf(input)) return [];
    const fault = input.unit ? `is in "${input.unit}"` : "has no unit";
    return [
      `The rules' input "${input.name}" ${fault}. Write one of ${Object.keys(units).join(", ")} after its range.`,
    ];
  });
}

/** The rules must pass `checkInputs`. */
export class Fragility {
  private readonly sizes: number[];
  private readonly isWind: boolean[];
  /** By input: the value that lay furthest outside its range, and how far. */
  private readonly strays: { value: number; excess: number }[];
  /** Those of the first weather for which the rules gave no multiplier. */
  private faults: Problem[] = [];

  constructor(private readonly base: RuleBase) {
    this.sizes = base.inputs.map((input) => unitSizeOf(input) as number);
    this.isWind = base.inputs.map((input) => unitsOf(input) === UNITS.wind);
    this.strays = base.inputs.map(() => ({ value: 0, excess: 0 }));
  }

  /** For wind in m/s, and the rain so far in mm. */
  multiplierAt(wind: number, rain: number): number {
    const { base } = this;
    const inputs = base.inputs.map(({ range: [low, high] }, i) => {
      const value = (this.isWind[i] ? wind : rain) / this.sizes[i];
      const clamped = Math.min(Math.max(value, low), high);
      const excess = Math.abs(value - clamped);
      if (excess > this.strays[i].excess) this.strays[i] = { value, excess };
      return clamped;
    });
    const { value } = infer(base, inputs, TOLERANCE).outcomes[0];
    if (value !== undefined && value >= 0) return value;
    if (!this.faults.length) {
      this.faults = multiplierOf(base, new Map(base.inputs.map(({ name }, i) => [name, String(inputs[i])]))).problems;
    }
    return base.outputs[0].fallback ?? 1;
  }

  /** Each kind of fault once, however many places and hours had it. They have no paths. */
  problems(): Problem[] {
    const outside = this.base.inputs.flatMap((input, i): Problem[] => {
      const { value, excess } = this.strays[i];
      const message = `The storm brings ${input.name} = ${withUnit(value, input, 4)}, which is outside the rules' ${input.range.join("..")}, so the nearer end is used. Widen the range.`;
      return excess ? [{ path: [], severity: "warning", message }] : [];
    });
    return [...this.faults, ...outside];
  }
}
