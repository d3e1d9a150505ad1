// What each outage state sheds. It depends on the network alone, so it is kept from run to run.
import { StudyError } from "../../model/diagnostic";
import type { Solver } from "../solvers/program";
import { solversFor } from "../solvers/solvers";
import type { System } from "../system";
import { BoundedCache } from "../bounded-cache";
import { LeastShedding } from "./least-shedding";
import { LikeElements } from "./like-elements";
import { hasShifters, NO_SHED, type Conditions, type Network, type Shed, type State } from "./network";
import { FLAT, traceCurve, type ShedCurve } from "./shed-curve";
import { maxColumnsOf } from "./shedding-program";

export type { ShedCurve };

const NETWORKS_KEPT = 3;
const CACHE_MEGABYTES = 64;
const AT_PEAK: Conditions = {};

export class Consequences {
  /** What errors call each element. */
  names: readonly string[] = [];
  private readonly shedding: LeastShedding;
  private readonly likes: LikeElements;
  /** Kept because writing numbers as text is slow. */
  private range = { top: NaN, bottom: NaN, key: "" };
  private readonly hasShifters: boolean;
  private readonly sheds = new BoundedCache<string, Shed>(CACHE_MEGABYTES, (shed) =>
    shed === NO_SHED ? 80 : 300 + 16 * shed.buses.length,
  );
  private readonly curves = new BoundedCache<string, ShedCurve>(
    CACHE_MEGABYTES,
    ({ levels, series }) => 120 + (series.length + 2) * (levels.length && 60 + 8 * levels.length),
  );

  constructor(
    readonly network: Network,
    solvers: Solver[],
  ) {
    this.shedding = new LeastShedding(network, solvers);
    this.likes = new LikeElements(network);
    this.hasShifters = hasShifters(network);
  }

  get counts(): LeastShedding["counts"] {
    return this.shedding.counts;
  }

  /** At peak load. Cached. */
  shed(down: State): Shed {
    const key = this.likes.key(down);
    return this.sheds.get(key) ?? this.sheds.set(key, this.shedUnder(this.likes.representative(), AT_PEAK));
  }

  /** Under other loads and outputs. Not cached. */
  shedUnder(down: State, conditions: Conditions): Shed {
    const shed = this.shedding.solve(down, conditions);
    if (shed) return shed;
    const state = down.length
      ? `with ${down.map((element) => this.names[element]).join(", ")} out`
      : "of the intact network";
    const remedy = this.hasShifters
      ? "A phase shift may overload a branch whatever is shed: check shifts and ratings."
      : "Check for extreme reactances, and for negative ones that cancel others in a loop.";
    throw new StudyError(`No solver found a dispatch ${state} that keeps within the limits. ${remedy}`);
  }

  /** For a factor on every load from `bottom` to `top`, with every output at its peak. Cached. */
  curve(down: State, top: number, bottom = 0): ShedCurve {
    if (top !== this.range.top || bottom !== this.range.bottom) this.range = { top, bottom, key: `${bottom} ${top} ` };
    const key = this.range.key + this.likes.key(down);
    return this.curves.get(key) ?? this.curves.set(key, this.trace(this.likes.representative(), bottom, top));
  }

  /** MW on each branch, in one dispatch that sheds the least. */
  flows(down: State): Float64Array {
    this.shedUnder(down, AT_PEAK);
    return this.shedding.point.flows.slice();
  }

  /** The branches that take over most of a branch's flow when it opens. */
  relievers(branch: number): number[] {
    return this.shedding.point.grid.relievers(branch);
  }

  private trace(down: State, bottom: number, top: number): ShedCurve {
    const atTop = this.shedUnder(down, { level: top });
    const shedAt = (level: number): Shed => (level === top ? atTop : this.shedUnder(down, { level }));
    // Without phase shifts, a dispatch that serves the top load serves any lower one when scaled down.
    if (atTop === NO_SHED && (!this.hasShifters || shedAt(bottom) === NO_SHED)) return FLAT;
    return traceCurve(this.network.load.length, bottom, top, shedAt);
  }
}

const kept = new Map<string, Promise<Consequences>>();

export async function consequencesOf({
  network,
  solver,
  outages = [],
}: Pick<System, "network" | "solver"> & Partial<System>): Promise<Consequences> {
  const key = JSON.stringify([solver, network]);
  const entry =
    kept.get(key) ?? solversFor(solver, maxColumnsOf(network)).then((solvers) => new Consequences(network, solvers));
  kept.delete(key);
  kept.set(key, entry);
  for (const oldest of [...kept.keys()].slice(0, -NETWORKS_KEPT)) kept.delete(oldest);
  const consequences = await entry;
  if (outages.length) consequences.names = outages.map(({ id }) => id);
  return consequences;
}
