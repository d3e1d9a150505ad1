// What a state sheds depends on the network alone, so it is kept from run to run.
import { sum } from "d3-array";
import { BoundedCache } from "../numerics/bounded-cache";
import type { Conditions, Network, State } from "../system/network";
import { hashOnce } from "../system/series";
import type { System } from "../system/system";
import { NO_CURTAILMENT, type Curtailment, type Prices } from "./curtailment";
import { FLAT, traceCurve, type CurtailmentCurve } from "./curtailment-curve";
import type { Dispatch, FlowScreen, Properties, StateEvaluator } from "./evaluator";
import { LikeElements } from "./like-elements";
import { MODELS, propertiesOf } from "./models";

const NETWORKS_KEPT = 3;
const CACHE_MEGABYTES = 64;

const bytesOfPrices = (prices?: Prices): number => (prices ? 200 + 16 * prices.buses.length : 0);

function bytesOf(found: Curtailment): number {
  if (found === NO_CURTAILMENT) return 80;
  return 300 + 16 * found.buses.length + bytesOfPrices(found.prices) + 8 * (found.scarce?.length ?? 0);
}

/** Any evaluator, with its properties and a memory of its answers at peak. */
export class CachedEvaluator implements StateEvaluator {
  readonly properties: Properties;
  /** How many states have been passed on. */
  solves = 0;
  private readonly likes: LikeElements;
  /** Kept because writing numbers as text is slow. */
  private range = { top: NaN, bottom: NaN, key: "" };
  private readonly atPeak = new BoundedCache<string, Curtailment>(CACHE_MEGABYTES, bytesOf);
  private readonly curves = new BoundedCache<string, CurtailmentCurve>(
    CACHE_MEGABYTES,
    ({ levels, series, prices }) =>
      120 + (series.length + 2) * (levels.length && 60 + 8 * levels.length) + sum(prices, bytesOfPrices),
  );

  constructor(
    readonly network: Network,
    private readonly evaluator: StateEvaluator,
  ) {
    this.properties = propertiesOf(network);
    this.likes = new LikeElements(network);
  }

  /** Cached only without conditions. */
  curtailment(down: State, conditions?: Conditions): Curtailment {
    if (conditions) {
      this.solves++;
      const { planned } = conditions;
      return this.evaluator.curtailment(planned?.length ? [...new Set([...down, ...planned])] : down, conditions);
    }
    const key = this.likes.key(down);
    return this.atPeak.get(key) ?? this.atPeak.set(key, this.curtailment(this.likes.representative(), {}));
  }

  /** For a factor on every load from `bottom` to `top`, with every output at its peak. It needs `piecewiseLinear`. */
  curve(down: State, top: number, bottom = 0): CurtailmentCurve {
    if (top !== this.range.top || bottom !== this.range.bottom) this.range = { top, bottom, key: `${bottom} ${top} ` };
    const key = this.range.key + this.likes.key(down);
    return this.curves.get(key) ?? this.curves.set(key, this.trace(this.likes.representative(), bottom, top));
  }

  dispatch(down: State): Dispatch {
    return this.evaluator.dispatch(down);
  }

  parallelPaths(branch: number): number[] {
    return this.evaluator.parallelPaths?.(branch) ?? [];
  }

  harmless(down: State, branches: readonly number[]): number[] {
    return this.evaluator.harmless?.(down, branches) ?? [];
  }

  flowScreen(): FlowScreen | undefined {
    return this.evaluator.flowScreen?.();
  }

  private trace(down: State, bottom: number, top: number): CurtailmentCurve {
    const atTop = this.curtailment(down, { level: top });
    const at = (level: number): Curtailment => (level === top ? atTop : this.curtailment(down, { level }));
    // The first aim is convex, so where both ends shed nothing, nothing between them does.
    const isSafe = atTop === NO_CURTAILMENT && (this.properties.lessLoadNeverHarms || at(bottom) === NO_CURTAILMENT);
    return isSafe ? FLAT : traceCurve(this.network.load.length, bottom, top, at);
  }
}

const kept = new Map<string, { names: string[]; evaluator: Promise<CachedEvaluator> }>();

/** The evaluator that a system names. A job calls this as it starts, and passes the evaluator on. */
export function evaluatorOf({
  network,
  solver,
  outages,
}: Pick<System, "network" | "solver" | "outages">): Promise<CachedEvaluator> {
  const key = `${solver} ${hashOnce(network)}`;
  const create = async (names: string[]): Promise<CachedEvaluator> =>
    new CachedEvaluator(network, await MODELS[network.model].create(network, solver, (element) => names[element]));
  const names = kept.get(key)?.names ?? [];
  const entry = kept.get(key) ?? { names, evaluator: create(names) };
  // Ids are no part of the key, and may have been edited since.
  outages.forEach(({ id }, element) => (names[element] = id));
  kept.delete(key);
  kept.set(key, entry);
  for (const oldest of [...kept.keys()].slice(0, -NETWORKS_KEPT)) kept.delete(oldest);
  return entry.evaluator;
}
