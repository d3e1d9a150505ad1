// The sums of an hourly simulation, and the effort that it may have.
import type { AdequacyIndices } from "../../model/results/adequacy";
import { changesPerHour, effortOf } from "../chronology/effort";
import { EVENTS, LOSS_DAYS, Indices } from "../chronology/recorders";
import { SimulationTally, type Plan } from "../chronology/tally";
import { SYSTEM } from "../estimation/figures";
import { costOf } from "../evaluation/models";
import { isAc, isCopperPlate } from "../system/network";
import { siteOfYear } from "../system/sites";
import type { System } from "../system/system";
import { lengthOf } from "../system/years";
import { HourlyLosses } from "./hourly-losses";

/** Events and days with loss may be this many times as far off as hours and energy. */
const COUNT_TOLERANCE = 2.5;
/** In microseconds: a sample's start, a change of state, and an hour. */
const WORK = { start: 2, change: 0.03, hour: 0.005 };
/** The share of its hours that a DC network is expected to dispatch. */
const DISPATCHED = 0.02;

export function planOf(system: System, tolerance: number): Plan {
  const { network, outages, period } = system;
  const hours = lengthOf(period);
  const changes = Math.min(changesPerHour(system), outages.length) * hours;
  const dispatched = isCopperPlate(network) ? 0 : isAc(network) ? 1 : DISPATCHED;
  const work = WORK.start + WORK.change * changes + hours * (WORK.hour + dispatched * costOf(network));
  const effort = effortOf(system, hours, changes, tolerance, work);
  return { system, hours, changes, tolerance, eventTolerance: COUNT_TOLERANCE * tolerance, effort, heaviest: 1 };
}

export type IndexRecorders = { indices: Indices; losses: HourlyLosses };

export function indexRecordersOf(system: System): IndexRecorders {
  const losses = new HourlyLosses(system.period);
  return { indices: new Indices(system, undefined, losses.dayOf), losses };
}

export class HourlyTally<Own extends IndexRecorders> extends SimulationTally<Own> {
  /** Only the system and its weather years have a daily LOLE, since that needs each hour's losses. */
  override indicesAt(site: number): AdequacyIndices {
    const lossDays = this.index(site, LOSS_DAYS);
    const year = site - siteOfYear(this.plan.system, 0);
    const { losses } = this.recorders;
    const hasDaily = site === SYSTEM || year >= 0;
    const dailyLole = hasDaily
      ? losses.dailyLole(this.samples, lossDays, site === SYSTEM ? undefined : year)
      : undefined;
    return { ...super.indicesAt(site), dailyLole, lossDays };
  }

  protected override counts(): number[] {
    return [EVENTS, LOSS_DAYS];
  }
}
