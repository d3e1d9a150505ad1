// A control variate for LOLE and EENS: the shortfall on a copper plate, with the stores as firm capacity K. In hour h,
//
//   deficit(h) = Σ size(i) over the outages under way − reserve(h),
//   X(hours) = Σ_h [deficit(h) > K],   X(energy) = Σ_h (deficit(h) − K)⁺.
//
// Every hour's state is stationary, so convolution gives E[X] exactly, and an index is E[X] + mean(Y − X). That holds
// for any sizes and any K. They only decide how much of the variance is left.
import { cross, minIndex, range, sum } from "d3-array";
import { certainty, convolve } from "../estimation/copt/convolution";
import { forecastsOf, reservesOf } from "../system/period";
import { yearsIn } from "../system/years";
import type { HourlySystem } from "./hourly-system";
import { Scenario } from "./scenario";
import { Schedule } from "./schedule";

/** A figure for a year's hours with lost load, and one for its MWh. */
export type Pair = [hours: number, energy: number];

/** All the outages together fill this many cells. */
const CELLS = 8192;
/** K is sought no lower than this share of their MW. Losses and congestion act like a negative K. */
const LEAST_FIRM = -0.1;

export class ControlVariate {
  /** MW in a cell, and each outage's size in cells. */
  private readonly step: number;
  private readonly sizes: Int32Array;
  /** MW on maintenance, by hour. */
  private readonly planned: Float64Array;
  private readonly changes: Int32Array;
  private readonly scenario: Scenario;
  private readonly reserves = new Map<string, Float64Array>();

  constructor(private readonly hourly: HourlySystem) {
    const { system, stores, years, maintenance } = hourly;
    const { network, outages, period } = system;
    // What a unit with a profile takes away matters most in the tightest hour.
    const tightest = minIndex(reservesOf(system));
    const ofElement = network.elements.map(({ kind, index }) => {
      if (kind === "branch") return 0;
      const { capacity, deratedCapacity } = network.generators[index];
      const output = stores.some(({ unit }) => unit === index) ? 1 : (period.outputs?.[index]?.[tightest] ?? 1);
      return Math.max(capacity * output - (kind === "derating" ? deratedCapacity : 0), 0);
    });
    const megawatts = outages.map(({ unavailability, cause }, outage) => {
      if (!unavailability || years.some(({ failureFactors }) => failureFactors[outage])) return 0;
      return cause ? cause.probability * sum(cause.members, (member) => ofElement[member]) : ofElement[outage];
    });
    this.step = sum(megawatts) / CELLS || 1;
    this.sizes = Int32Array.from(megawatts, (size) => Math.round(size / this.step));
    this.planned = new Float64Array(Math.max(...yearsIn(period).map(({ hours }) => hours)));
    for (const { element, from, to } of maintenance)
      for (let hour = from; hour < Math.min(to, this.planned.length); hour++) this.planned[hour] += ofElement[element];
    this.changes = new Int32Array(this.planned.length + 1);
    this.scenario = new Scenario(hourly);
  }

  /** X for the year that has been drawn. */
  valueOf(schedule: Schedule, firm: Pair): Pair {
    const value: Pair = [0, 0];
    this.eachDeficit(schedule, Math.min(...firm), (deficit) => {
      if (deficit > firm[0]) value[0]++;
      if (deficit > firm[1]) value[1] += deficit - firm[1];
    });
    return value;
  }

  /** The K with which a seed's first samples lose the same totals as the simulation did. */
  fit(seed: number, samples: number, [hours, energy]: Pair): Pair {
    const schedule = new Schedule(this.hourly);
    const least = LEAST_FIRM * CELLS * this.step;
    const found = [least];
    for (let sample = 0; sample < samples; sample++) {
      schedule.draw(seed, sample);
      this.eachDeficit(schedule, least, (deficit) => found.push(deficit));
    }
    const deficits = new Float64Array(found).sort().reverse();
    const at = (rank: number): number => deficits[Math.min(rank, deficits.length - 1)];
    let [count, total] = [1, deficits[0]];
    while (count < deficits.length && total - count * deficits[count] < energy) total += deficits[count++];
    // Between two deficits, so that none lies at K itself.
    const lower = deficits.find((deficit) => deficit < at(hours - 1) - this.step) ?? least;
    return [(at(hours - 1) + lower) / 2, (total - energy) / count];
  }

  /** E[X], from the table of the cells that are out. */
  meanOf(firm: Pair): Pair {
    const { step, sizes } = this;
    const { outages, period } = this.hourly.system;
    const { first, chances } = outages.reduce((table, { unavailability }, outage) => {
      const up = { cell: 0, chance: 1 - unavailability, drift: 0 };
      return sizes[outage] ? convolve(table, [up, { cell: sizes[outage], chance: unavailability, drift: 0 }]) : table;
    }, certainty(false));
    // From each place up: the probability, and its first moment in MW.
    const [tail, moment] = [0, 1].map(() => new Float64Array(chances.length + 1));
    for (let at = chances.length - 1; at >= 0; at--) {
      tail[at] = tail[at + 1] + chances[at];
      moment[at] = moment[at + 1] + chances[at] * step * (first + at);
    }
    const above = (megawatts: number): number =>
      Math.min(Math.max(Math.floor(megawatts / step) + 1 - first, 0), chances.length);

    const mean: Pair = [0, 0];
    const years = yearsIn(period);
    for (const [year, { factor, probability }] of cross(range(years.length), forecastsOf(period.spread))) {
      const weight = years[year].weight * probability;
      for (const reserve of this.reservesIn(year, factor)) {
        const at = above(reserve + firm[1]);
        mean[0] += weight * tail[above(reserve + firm[0])];
        mean[1] += weight * (moment[at] - (reserve + firm[1]) * tail[at]);
      }
    }
    return mean;
  }

  private eachDeficit(schedule: Schedule, least: number, visit: (deficit: number) => void): void {
    const { sizes, step } = this;
    const { count, outages, from, to } = schedule;
    const changes = this.changes.fill(0);
    for (let entry = 0; entry < count; entry++) {
      if (outages[entry] < 0) continue;
      changes[from[entry]] += sizes[outages[entry]];
      changes[to[entry]] -= sizes[outages[entry]];
    }
    const reserves = this.reservesIn(schedule.year, schedule.forecast);
    for (let hour = 0, cells = 0; hour < reserves.length; hour++) {
      const deficit = step * (cells += changes[hour]) - reserves[hour];
      if (deficit > least) visit(deficit);
    }
  }

  private reservesIn(year: number, forecast: number): Float64Array {
    const { scenario, planned } = this;
    scenario.enter(year, forecast);
    const known = this.reserves.get(scenario.key);
    if (known) return known;
    const reserves = planned.slice(0, scenario.hours).map((megawatts, hour) => scenario.surplus(hour, []) - megawatts);
    this.reserves.set(scenario.key, reserves);
    return reserves;
  }
}
