// What one frame says of each bus and branch.
import type { DiagramFrame, Shading } from "../../../server/src/model/view";
import { windAtPlace, type WindField } from "../../../server/src/model/wind-field";
import { formatValue } from "../../../server/src/views/figures";
import { shadeScale, type Shades } from "../shading";
import type { Branch, Bus, Graph } from "./graph";

/** A flow this close to the rating is at its limit. */
const AT_LIMIT = 0.999;

function valueIn(values: Record<string, number> | undefined, id: string): number | undefined {
  return values && Object.hasOwn(values, id) ? values[id] : undefined;
}

function reading(shading: Shading | undefined, id: string): string {
  const value = valueIn(shading?.values, id);
  return shading && value !== undefined ? `${shading.label} ${formatValue(value, shading.unit)}` : "";
}

/** One scale serves all the frames, so that a shade means the same at any time. */
export function shadesOver(frames: DiagramFrame[], part: "buses" | "branches"): Shades {
  const shadings = frames.flatMap((frame) => frame[part] ?? []);
  const values = shadings.flatMap((shading) => Object.values(shading.values));
  return shadeScale(shadings[0] ?? { label: "" }, values);
}

export class Scene {
  readonly out: Set<string>;
  private readonly unitsOut = new Map<Bus, string[]>();

  constructor(
    readonly graph: Graph,
    readonly frame: DiagramFrame,
    readonly shades: Record<"buses" | "branches", Shades>,
    /** The cyclone at the frame's time. */
    readonly field?: WindField,
  ) {
    this.out = new Set(frame.state?.out);
    for (const id of this.out) {
      const bus = graph.generators.get(id);
      if (bus) this.unitsOut.set(bus, [...this.outAt(bus), id]);
    }
  }

  /** The generators out at a bus. */
  outAt(bus: Bus): string[] {
    return this.unitsOut.get(bus) ?? [];
  }

  valueAt({ id }: Bus): number | undefined {
    return valueIn(this.frame.buses?.values, id);
  }

  shedAt({ id }: Bus): number | undefined {
    return valueIn(this.frame.state?.shed ?? this.frame.buses?.values, id);
  }

  flowOn({ id }: Branch): number | undefined {
    return this.out.has(id) ? undefined : valueIn(this.frame.state?.flows, id);
  }

  isAtLimit(branch: Branch): boolean {
    const flow = this.apparentFlowOn(branch) ?? this.flowOn(branch) ?? 0;
    return Math.abs(flow) >= AT_LIMIT * this.ratingOf(branch);
  }

  /** The depth of its shade, from 0 to 1. */
  shareOf(item: Bus | Branch): number {
    const part = item.kind === "bus" ? "buses" : "branches";
    return this.shades[part].shareOf(valueIn(this.frame[part]?.values, item.id));
  }

  describe(item: Bus | Branch): string {
    const facts = item.kind === "bus" ? this.busFacts(item) : this.branchFacts(item);
    const name = item.kind === "bus" ? `Bus ${item.id}` : `${item.id}, from ${item.from.id} to ${item.to.id}`;
    return [name, ...facts].filter(Boolean).join("; ");
  }

  /** The one that its flow is held to. */
  private ratingOf(branch: Branch): number {
    const { rating = Infinity, reverseRating = rating } = branch;
    return (this.flowOn(branch) ?? 0) < 0 ? reverseRating : rating;
  }

  private apparentFlowOn({ id }: Branch): number | undefined {
    return this.out.has(id) ? undefined : valueIn(this.frame.state?.apparentFlows, id);
  }

  private busFacts(bus: Bus): string[] {
    const region = this.frame.regions?.find(({ buses }) => buses.includes(bus.id));
    return [
      reading(this.frame.buses, bus.id),
      this.field && bus.location ? `wind ${windAtPlace(this.field, bus.location).toFixed(0)} m/s` : "",
      bus.load ? `load ${formatValue(bus.load, "MW")}` : "",
      bus.capacity ? `capacity ${formatValue(bus.capacity, "MW")}` : "",
      bus.storage
        ? `storage ${formatValue(bus.storage.capacity, "MW")}, ${formatValue(bus.storage.energy, "MWh")}`
        : "",
      this.outAt(bus).length > 0 ? `${this.outAt(bus).join(", ")} out` : "",
      region ? `in ${region.name}` : "",
    ];
  }

  private branchFacts(branch: Branch): string[] {
    const [flow, apparent] = [this.flowOn(branch), this.apparentFlowOn(branch)];
    const rating = this.ratingOf(branch);
    const ratingUnit = this.frame.state?.apparentFlows ? "MVA" : "MW";
    return [
      this.out.has(branch.id) ? "out" : "",
      reading(this.frame.branches, branch.id),
      flow === undefined ? "" : `flow ${formatValue(flow, "MW")}`,
      apparent === undefined ? "" : `apparent flow ${formatValue(apparent, "MVA")}`,
      Number.isFinite(rating) ? `rating ${formatValue(rating, ratingUnit)}` : "",
    ];
  }
}
