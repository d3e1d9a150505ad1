// One hour's dispatch, with no look ahead. It sheds the least, then discharges the least, then charges the most, from
// generation only. Among stores, it levels the hours left as far as the network allows.
import { max, sum } from "d3-array";
import { NO_CURTAILMENT, SHED_THRESHOLD, type Curtailment } from "../evaluation/curtailment";
import type { CachedEvaluator } from "../evaluation/evaluator-cache";
import { BoundedCache } from "../numerics/bounded-cache";
import { isCopperPlate, type State } from "../system/network";
import type { Scenario } from "./scenario";
import { StoreProgram } from "./store-program";
import type { Stores } from "./stores";

/** MW within which two totals count as equal, where they come from an iterative method. */
const ITERATIVE_TOLERANCE = 1e-3;
const CACHE_MEGABYTES = 64;

/** The MW lost for want of each. They add up to the curtailment. */
export interface ShortOf {
  power: number;
  energy: number;
  network: number;
}

interface Dispatched {
  lost: Curtailment;
  discharge: number[];
  charge: number[];
  shortOf?: ShortOf;
}

/** Whether a curtailment is no worse than the least, in MW and, where the cost comes first, in cost. */
function comparerFor({ network, properties }: CachedEvaluator): (lost: Curtailment, least: Curtailment) => boolean {
  const tolerance = properties.piecewiseLinear ? SHED_THRESHOLD : ITERATIVE_TOLERANCE;
  const highest = max(network.cost) ?? 0;
  const costOf = ({ buses, amounts }: Curtailment): number => sum(buses, (bus, i) => network.cost[bus] * amounts[i]);
  return (lost, least) =>
    lost.total <= least.total + (least.total && tolerance) &&
    (!network.isCheapest || costOf(lost) <= costOf(least) + highest * tolerance);
}

export class HourDispatcher {
  private readonly program: StoreProgram;
  private readonly isCopperPlate: boolean;
  /** By store: nothing, and room to work. */
  private readonly none: Float64Array;
  private readonly scratch: Float64Array;
  private readonly known?: BoundedCache<string, Dispatched>;
  private last?: Dispatched;
  private hour = 0;
  private down: State = [];
  private surplus = 0;

  constructor(
    private readonly evaluator: CachedEvaluator,
    private readonly scenario: Scenario,
    private readonly stores: Stores,
    statesRecur: boolean,
  ) {
    const { network } = evaluator;
    const { length } = stores.models;
    this.program = new StoreProgram(stores, this.evaluate, comparerFor(evaluator));
    this.isCopperPlate = isCopperPlate(network);
    if (statesRecur && !this.isCopperPlate) {
      this.known = new BoundedCache(CACHE_MEGABYTES, ({ lost }) => 600 + 40 * length + 16 * lost.buses.length);
    }
    [this.none, this.scratch] = [new Float64Array(length), new Float64Array(length)];
  }

  /** Sets what the stores give and take in the hour that they have begun. */
  dispatch(hour: number, down: State): Curtailment {
    const { scenario, stores, known } = this;
    this.hour = hour;
    this.down = down;
    this.surplus = scenario.surplus(hour, down) + stores.total.spill;
    if (!known) return this.solve();
    const key = `${scenario.key} ${hour} ${down.join()} ${stores.energy.join()} ${stores.spill.join()}`;
    this.last =
      known.get(key) ??
      known.set(key, { lost: this.solve(), discharge: [...stores.discharge], charge: [...stores.charge] });
    stores.discharge.set(this.last.discharge);
    stores.charge.set(this.last.charge);
    return this.last.lost;
  }

  /** Of the last hour dispatched. */
  shortOf(lost: Curtailment): ShortOf {
    return this.last ? (this.last.shortOf ??= this.explain(lost)) : this.explain(lost);
  }

  private solve(): Curtailment {
    const { stores, surplus } = this;
    const { canGive, canTake } = stores.total;
    stores.balance(surplus);
    const shortfall = Math.max(-surplus - canGive, 0);
    if (this.isCopperPlate && !shortfall) return NO_CURTAILMENT;

    const lost = this.evaluate(stores.discharge, stores.charge);
    if (this.isCopperPlate || canGive + canTake === 0) return lost;
    // A network that carries the copper plate's dispatch cannot better it.
    const isBound = this.evaluator.properties.atLeastCopperPlate || surplus >= canTake;
    return isBound && lost.total <= shortfall + SHED_THRESHOLD ? lost : this.program.dispatch(lost);
  }

  /** What stores with endless energy would save, and then what a copper plate would. */
  private explain({ total }: Curtailment): ShortOf {
    const { stores, scratch } = this;
    let most = 0;
    stores.models.forEach(({ unit, capacity }, i) => {
      most += scratch[i] = this.down.includes(unit) ? 0 : capacity - stores.spill[i];
    });
    const power = Math.min(Math.max(-this.surplus - most, 0), total);
    const isAsIs = most <= stores.total.canGive + SHED_THRESHOLD;
    const withEnergy = this.isCopperPlate ? power : isAsIs ? total : this.evaluate(scratch, this.none).total;
    const rest = Math.min(Math.max(withEnergy, power), total);
    const beyondRounding = (megawatts: number): number => (megawatts > SHED_THRESHOLD ? megawatts : 0);
    return { power, energy: beyondRounding(total - rest), network: beyondRounding(rest - power) };
  }

  /** A store's supply is its unit's output, and its charging is load at its bus. */
  private readonly evaluate = (discharge: ArrayLike<number>, charge: ArrayLike<number>): Curtailment => {
    const { stores } = this;
    const { buses } = stores;
    const conditions = this.scenario.conditionsAt(this.hour);
    const { load, level, output } = conditions;
    const before = buses.map((bus) => load[bus]);
    stores.models.forEach(({ unit, capacity }, i) => {
      output[unit] = capacity && (stores.spill[i] + discharge[i]) / capacity;
      load[buses[i]] += charge[i] / level;
    });
    const lost = this.evaluator.curtailment(this.down, conditions);
    stores.models.forEach(({ unit }, i) => {
      output[unit] = 0;
      load[buses[i]] = before[i];
    });
    return lost;
  };
}
