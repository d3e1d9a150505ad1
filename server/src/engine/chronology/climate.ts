// Two-state weather in a simulation. Each region has spells of its own, and a branch lies half in each end's region.
import { group, max } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Weather } from "../../model/weather";
import { ADVERSE, feelsWeather, NORMAL, sharesOf, weatherRatesOf, type WeatherRates } from "../probability/weather";
import { keyedStream, keyOfId, type Random } from "../numerics/statistics/random";
import type { System } from "../system/system";
import { Clock } from "./clock";
import type { Process } from "./history";

/** After this many repair times, a branch has forgotten how it started but for a part in ten million. */
const REPAIRS_TO_FORGET = 16;

interface Spells {
  first: number;
  /** The times at which the weather turns. */
  changes: number[];
}

/** The branches that run between the same two regions, and so share their clocks. */
interface Corridor {
  /** The keys of their draws. */
  regions: number[];
  outages: number[];
}

function corridorsOf({ busIds, network, outages }: System, { regions = {} }: Weather): Corridor[] {
  const named = new Map(Object.entries(regions).flatMap(([name, buses]) => buses.map((bus) => [bus, name] as const)));
  const regionsOf = (outage: number): number[] => {
    const { from, to } = network.branches[outages[outage].index];
    // The buses of no region share the weather that has no name.
    return [from, to].map((bus) => keyOfId(`weather\n${named.get(busIds[bus]) ?? ""}`)).sort((a, b) => a - b);
  };
  const exposed = [...outages.keys()].filter((outage) => feelsWeather(outages[outage]));
  const corridors = group(exposed, (outage) => regionsOf(outage).join());
  return [...corridors.values()].map((members) => ({ regions: regionsOf(members[0]), outages: members }));
}

export class Climate {
  /** The hours to simulate before a period, so that the branches start it in step with the weather. */
  readonly warmUp: number;
  private readonly corridors: Corridor[];
  private readonly speeds: WeatherRates;

  constructor(
    system: System,
    private readonly weather: Weather,
  ) {
    this.corridors = corridorsOf(system, weather);
    this.speeds = weatherRatesOf({ unavailability: 0, failureRate: 1, repairRate: 1 }, weather);
    const longest = max(system.outages.filter(feelsWeather), ({ repairRate }) => HOURS_PER_YEAR / repairRate) ?? 0;
    const withHalts = longest / sharesOf(weather)[NORMAL] + weather.adverseDuration;
    // A power of two, so that an edited repair time seldom moves every branch's draws.
    this.warmUp = 2 ** Math.ceil(Math.log2(REPAIRS_TO_FORGET * (weather.repairInAdverse ? longest : withHalts)));
  }

  /** How many changes of weather `draw` handles for each hour. */
  get changesPerHour(): number {
    return (2 * this.corridors.length) / (this.weather.normalDuration + this.weather.adverseDuration);
  }

  /** Draws the weather from the start of the warm-up until `end`, and sets the exposed branches' clocks by it. */
  draw(processes: readonly Process[], end: number, sampleKey: number): void {
    const drawn = new Map<number, Spells>();
    const spellsIn = (region: number): Spells => {
      const spells = drawn.get(region) ?? this.spellsUntil(end, keyedStream(sampleKey, region));
      drawn.set(region, spells);
      return spells;
    };
    for (const { regions, outages } of this.corridors) {
      const clocks = this.clocksOf(spellsIn(regions[0]), spellsIn(regions[1]));
      for (const outage of outages) Object.assign(processes[outage], clocks);
    }
  }

  private spellsUntil(end: number, random: Random): Spells {
    const durations = [this.weather.normalDuration, this.weather.adverseDuration];
    const first = random() < sharesOf(this.weather)[ADVERSE] ? ADVERSE : NORMAL;
    const changes: number[] = [];
    for (let time = -this.warmUp; ;) {
      time -= durations[(first + changes.length) % 2] * Math.log(random());
      if (time >= end) return { first, changes };
      changes.push(time);
    }
  }

  private clocksOf(one: Spells, other: Spells): Pick<Process, "failureClock" | "repairClock"> {
    const { failure, repair } = this.speeds;
    const times: number[] = [];
    const failureSpeeds: number[] = [];
    const repairSpeeds: number[] = [];
    for (let time = -this.warmUp, i = 0, j = 0; time < Infinity;) {
      const here = (one.first + i) % 2;
      const there = (other.first + j) % 2;
      times.push(time);
      failureSpeeds.push((failure[here] + failure[there]) / 2);
      repairSpeeds.push((repair[here] + repair[there]) / 2);
      time = Math.min(one.changes.at(i) ?? Infinity, other.changes.at(j) ?? Infinity);
      if (one.changes.at(i) === time) i++;
      if (other.changes.at(j) === time) j++;
    }
    return { failureClock: new Clock(times, failureSpeeds), repairClock: new Clock(times, repairSpeeds) };
  }
}
