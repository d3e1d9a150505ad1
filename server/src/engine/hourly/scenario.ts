// What each hour of a sample's weather year offers and asks, before any outage.
import { max, min, range, sum } from "d3-array";
import type { State } from "../system/network";
import { reservesOf, totalLoadsOf } from "../system/period";
import { yearsIn } from "../system/years";
import type { HourlySystem } from "./hourly-system";
import { HOURS_PER_DAY } from "./schedule";

/** Conditions that a dispatch may add its stores to. */
export interface HourConditions {
  load: Float64Array;
  level: number;
  output: Float64Array;
}

/** A level is divided by, to add a load that it does not scale. */
const LEAST_LEVEL = 2 ** -100;

export class Scenario {
  /** It names the weather year and the forecast error. */
  key = "";
  year = 0;
  hours = 0;
  /** MW by day. */
  leastReserve: Float64Array = new Float64Array();
  /** MW by element: the most that its outage takes away. */
  readonly sizes: Float64Array;
  private start = 0;
  private forecast = NaN;
  private readonly loads: Float64Array;
  private readonly reserves: Float64Array;
  private readonly addedLoad: number;
  private readonly leastReserves = new Map<string, Float64Array>();
  private readonly conditions: HourConditions;
  /** The hour that `conditions` holds. */
  private hour = NaN;

  constructor(private readonly hourly: HourlySystem) {
    const { network, period } = hourly.system;
    this.loads = totalLoadsOf(hourly.system);
    this.reserves = reservesOf(hourly.system);
    this.addedLoad = sum(hourly.addedLoad ?? []);
    const highest = new Map([...new Set(period.outputs)].map((series) => [series, max(series ?? [])]));
    this.sizes = Float64Array.from(network.elements, ({ kind, index }) => {
      if (kind === "branch") return 0;
      const { capacity, deratedCapacity } = network.generators[index];
      const most = capacity * (highest.get(period.outputs?.[index]) ?? 1);
      return kind === "generator" ? most : Math.max(most - deratedCapacity, 0);
    });
    const output = new Float64Array(network.generators.length).fill(1);
    this.conditions = { load: Float64Array.from(network.load), level: 1, output };
  }

  /** `forecast` is a factor on every load. */
  enter(year: number, forecast: number): void {
    if (year === this.year && forecast === this.forecast) return;
    const { start, hours } = yearsIn(this.hourly.system.period)[year];
    Object.assign(this, { key: `${year} ${forecast}`, year, forecast, start, hours, hour: NaN });
    const leastOn = (first: number): number =>
      min(range(first, Math.min(first + HOURS_PER_DAY, hours)), (hour) => this.surplus(hour, [])) as number;
    this.leastReserve = this.leastReserves.get(this.key) ?? Float64Array.from(range(0, hours, HOURS_PER_DAY), leastOn);
    this.leastReserves.set(this.key, this.leastReserve);
  }

  /** MW. */
  load(hour: number): number {
    return this.forecast * this.loads[this.start + hour] + this.addedLoad;
  }

  /** The MW beyond the load that the units in service could give. */
  surplus(hour: number, down: State): number {
    const { network, period } = this.hourly.system;
    const at = this.start + hour;
    let surplus = this.reserves[at] - (this.forecast - 1) * this.loads[at] - this.addedLoad;
    for (const element of down) {
      const { kind, index } = network.elements[element];
      if (kind === "branch") continue;
      const { capacity, deratedCapacity } = network.generators[index];
      const available = capacity * (period.outputs?.[index]?.[at] ?? 1);
      if (kind === "generator") surplus -= available;
      else if (!down.includes(index)) surplus -= Math.max(available - deratedCapacity, 0);
    }
    return surplus;
  }

  /** The same object each time. A caller that changes it must change it back. */
  conditionsAt(hour: number): HourConditions {
    const { conditions } = this;
    if (hour === this.hour) return conditions;
    this.hour = hour;
    const { system, addedLoad } = this.hourly;
    const { levels, busLevels, outputs = [] } = system.period;
    const { load: peaks } = system.network;
    const at = this.start + hour;
    const level = (conditions.level = Math.max(this.forecast * (levels?.[at] ?? 1), LEAST_LEVEL));
    for (let bus = 0; bus < peaks.length; bus++)
      conditions.load[bus] = peaks[bus] * (busLevels?.[bus]?.[at] ?? 1) + (addedLoad?.[bus] ?? 0) / level;
    for (let unit = 0; unit < outputs.length; unit++) conditions.output[unit] = outputs[unit]?.[at] ?? 1;
    return conditions;
  }
}
