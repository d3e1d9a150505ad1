// The recorders that years and lead times share.
import { range, sort } from "d3-array";
import type { Posterior } from "../../model/result";
import { countSites, shedByArea, siteOf, siteOfArea, siteOfYear } from "../system/sites";
import type { OutagePosterior, OutagePosteriors } from "../../model/results/simulation";
import { BATCHES } from "../estimation/estimator";
import { SYSTEM } from "../estimation/figures";
import { NO_CURTAILMENT, type Curtailment } from "../evaluation/curtailment";
import { MomentTable, shareOf } from "../numerics/statistics/moments";
import type { Outage, System } from "../system/system";
import type { Recorder } from "./simulation";

/** A sample's hours with lost load, its MWh, its crossings into loss, and whether it lost any load at all. */
export const [HOURS, ENERGY, EVENTS, ANY_LOSS] = [0, 1, 2, 3];
/** Its hours with lost load among those that stand for their days. */
export const DAYS = 4;
/** Its days with any lost load. */
export const LOSS_DAYS = 5;
/** The square of its hours, whose mean gives the variance that plain simulation would have. */
export const SQUARED_HOURS = 6;
/** Its hours in states that AC could not solve. */
export const UNSOLVED = 7;

/** The means of these figures are LOLE, EENS, LOLF and daily LOLE (Billinton and Li, 1994). */
export class Indices implements Recorder {
  readonly table = new MomentTable();
  /** Where the period has weather years, the one that the present sample runs through. */
  year = 0;
  /** The table has a row for each site, and then the system's again for each batch. */
  private readonly firstBatch: number;
  /** The day of the stretch being recorded, and by site the last day with loss. */
  private day?: number;
  private readonly lastDay: (number | undefined)[] = [];

  constructor(
    private readonly system: System,
    private readonly standsForDay?: Uint8Array,
    /** Each hour's day. Days with loss are counted only with it, since a stretch of time could span several. */
    private readonly dayOf?: Int32Array,
  ) {
    this.firstBatch = countSites(system);
  }

  record(from: number, to: number, lost: Curtailment, before: Curtailment): void {
    const { total, buses, amounts, unsolved } = lost;
    if (unsolved) this.table.add(SYSTEM, UNSOLVED, to - from);
    const { areas, period } = this.system;
    const hour = (period.years?.[this.year].start ?? 0) + Math.floor(from);
    const isDay = this.standsForDay?.[hour] === 1;
    this.day = this.dayOf?.[hour];
    this.recordAt(SYSTEM, to - from, total, before === NO_CURTAILMENT, isDay);
    if (period.years)
      this.recordAt(siteOfYear(this.system, this.year), to - from, total, before === NO_CURTAILMENT, isDay);
    for (let i = 0, j = 0; i < buses.length; i++) {
      while (j < before.buses.length && before.buses[j] < buses[i]) j++;
      this.recordAt(siteOf(buses[i]), to - from, amounts[i], before.buses.at(j) !== buses[i], isDay);
    }
    if (!areas) return;
    const earlier = shedByArea(areas, before);
    shedByArea(areas, lost).forEach((megawatts, area) => {
      if (megawatts) this.recordAt(siteOfArea(this.system, area), to - from, megawatts, !earlier[area], isDay);
    });
  }

  endSample(likelihoodRatio: number, sample: number): void {
    const { table } = this;
    const batch = this.firstBatch + (sample % BATCHES);
    for (let column = 0; column <= LOSS_DAYS; column++) table.add(batch, column, table.present(SYSTEM, column));
    table.add(SYSTEM, SQUARED_HOURS, table.present(SYSTEM, HOURS) ** 2);
    table.endSample(likelihoodRatio);
  }

  /** The system's sum in each batch. */
  batchesOf(column: number): number[] {
    return range(BATCHES).map((batch) => this.table.at(this.firstBatch + batch, column).sum);
  }

  private recordAt(site: number, hours: number, megawatts: number, isNew: boolean, isDay: boolean): void {
    const { table } = this;
    const isFirst = !table.present(site, HOURS);
    if (isFirst) table.add(site, ANY_LOSS, 1);
    if (this.day !== undefined && (isFirst || this.day !== this.lastDay[site])) table.add(site, LOSS_DAYS, 1);
    this.lastDay[site] = this.day;
    table.add(site, HOURS, hours);
    table.add(site, ENERGY, megawatts * hours);
    if (isNew) table.add(site, EVENTS, 1);
    if (isDay) table.add(site, DAYS, hours);
  }
}

/** For every outage that can occur. */
export function byOutage(
  outages: readonly Outage[],
  posteriorOf: (outage: number) => OutagePosterior,
): OutagePosteriors {
  const listed = (ofCauses: boolean): Record<string, OutagePosterior> | undefined => {
    const entries = outages.flatMap(({ id, kind, unavailability }, i) =>
      unavailability && (kind === "cause") === ofCauses ? [[id, posteriorOf(i)] as const] : [],
    );
    return entries.length ? Object.fromEntries(entries) : undefined;
  };
  return { posteriors: listed(false), causes: listed(true) };
}

/** Buses have posteriors, the largest loads first, as far as this many pairs of bus and outage allow. */
const MOST_POSTERIORS = 100_000;

/** P(outage | loss) = the hours of loss with the outage under way, over all the hours of loss. */
export class Posteriors implements Recorder {
  /** A row holds a site's hours of loss, and then those with each outage. */
  readonly table = new MomentTable();
  private readonly isWanted: Uint8Array;

  /** The buses that are `asked` for have posteriors in any case. */
  constructor(
    private readonly system: System,
    asked: readonly number[] = [],
    most = MOST_POSTERIORS,
  ) {
    const { outages, network } = system;
    this.isWanted = new Uint8Array(network.load.length);
    const largest = sort(network.load.keys(), (bus) => -network.load[bus]).slice(0, most / outages.length);
    for (const bus of [...largest, ...asked]) this.isWanted[bus] = 1;
  }

  record(from: number, to: number, { buses }: Curtailment, _: Curtailment, present: readonly number[]): void {
    this.recordAt(SYSTEM, to - from, present);
    for (const bus of buses) if (this.isWanted[bus]) this.recordAt(siteOf(bus), to - from, present);
  }

  endSample(likelihoodRatio: number): void {
    this.table.endSample(likelihoodRatio);
  }

  /** None where no load was lost. */
  result(): OutagePosteriors {
    const { table } = this;
    const { outages, busIds } = this.system;
    if (!table.at(SYSTEM, 0).hits) return {};
    const losing = range(busIds.length).filter((bus) => table.at(siteOf(bus), 0).hits);
    return byOutage(outages, (outage) => {
      const at = (site: number): Posterior => {
        const { share, error } = shareOf(table.at(site, 1 + outage), table.at(site, 0));
        return { posterior: share, error };
      };
      const buses = losing.filter((bus) => table.at(siteOf(bus), 1 + outage).hits);
      return { ...at(SYSTEM), buses: Object.fromEntries(buses.map((bus) => [busIds[bus], at(siteOf(bus))])) };
    });
  }

  private recordAt(site: number, hours: number, present: readonly number[]): void {
    this.table.add(site, 0, hours);
    for (const outage of present) this.table.add(site, 1 + outage, hours);
  }
}
