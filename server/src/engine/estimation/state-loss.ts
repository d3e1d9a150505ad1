// What one state loses over the period.
import { HOURS_PER_YEAR } from "../../model/quantity";
import { NO_CURTAILMENT, SHED_THRESHOLD, type Curtailment, type Prices } from "../evaluation/curtailment";
import type { CurtailmentCurve } from "../evaluation/curtailment-curve";
import type { CachedEvaluator } from "../evaluation/evaluator-cache";
import { propertiesOf } from "../evaluation/models";
import { levelsOf, type Levels, type Span } from "../system/load-levels";
import type { State } from "../system/network";
import { forecastsOf, isConstant, isHourly, isUniform } from "../system/period";
import { areaSiteOf, shedByArea, siteOf, siteOfArea, siteOfYear } from "../system/sites";
import type { System } from "../system/system";
import { hourBefore, lengthOf, placeAt, yearsIn } from "../system/years";
import { riskiestHours } from "./copt/riskiest-hours";
import { SYSTEM } from "./figures";
import { momentsOf, WHOLE_PERIOD, type Moments } from "./moments-of-period";

export interface SiteLoss {
  site: number;
  lolp: number;
  epns: number;
  /** When it fails, as ranges of the share of time with a higher load. Two states' ranges tell their overlap. */
  when: readonly Span[];
  days: number;
  /** Events a year that a change of load starts. */
  entries: number;
  /** Its place among the hourly figures; -1 for none. */
  hour: number;
}

export interface Loss {
  /** The sites that shed, in rising order. Empty when the state never fails. */
  sites: readonly SiteLoss[];
  /** As in `Curtailment`. */
  scarce?: readonly number[];
  unsolved?: true;
  /** The prices that hold in turn, each with its share of the time. */
  prices?: { share: number; prices?: Prices }[];
}

export const NO_LOSS: Loss = { sites: [] };

export interface StateLosses {
  moments: Moments;
  /** Without `chronology`, `days` and `entries` may be left at 0. */
  of(down: State, moment: number, chronology: boolean): Loss;
  /** The system's loss alone, where that is quicker. */
  ofSystem?(down: State): Loss;
}

/** Whether one factor drives every load, and a few solves give a state's curtailment at all its levels. */
export function followsCurves(system: System): boolean {
  return !isConstant(system.period) && isUniform(system.period) && propertiesOf(system.network).piecewiseLinear;
}

/** At how many moments a listed state is solved. */
export function listedMomentsOf(system: System): number {
  const { period } = system;
  if (followsCurves(system)) return 1;
  return period.duration ? Infinity : (isHourly(period) ? period.hours : 1) * forecastsOf(period.spread).length;
}

const ALWAYS: Span[] = [[0, 1]];

/** A site's loss while it sheds so many MW. */
export function steadyLoss(site: number, epns: number, hour = -1): SiteLoss {
  return { site, lolp: 1, epns, when: ALWAYS, days: 0, entries: 0, hour };
}

function lossOf(system: System, curtailment: Curtailment, moment?: number): Loss {
  if (curtailment === NO_CURTAILMENT) return NO_LOSS;
  const { total, buses, amounts, scarce, prices, unsolved } = curtailment;
  const sites = [steadyLoss(SYSTEM, total, moment)];
  for (let i = 0; i < buses.length; i++) sites.push(steadyLoss(siteOf(buses[i]), amounts[i]));
  const { areas, period } = system;
  if (areas) {
    shedByArea(areas, curtailment).forEach(
      (shed, area) => shed && sites.push(steadyLoss(siteOfArea(system, area), shed)),
    );
  }
  if (period.years && moment !== undefined)
    sites.push(steadyLoss(siteOfYear(system, placeAt(period.years, moment % period.hours)), total));
  return { sites, scarce, unsolved, prices: [{ share: 1, prices }] };
}

/** A curve's corners, with the share of time above each and its first moment. */
interface Corners {
  corners: readonly number[];
  shares: number[];
  firstMoments: number[];
}

/** On a piece where the MW shed are a + b × level, EPNS gains a × P(level in piece) + b × E[level; level in piece]. */
function lossAlong(
  { corners, shares, firstMoments }: Corners,
  shed: readonly number[],
  site: number,
  levels: Levels,
): SiteLoss {
  const last = corners.length - 1;
  const spans: Span[] = shed[0] > SHED_THRESHOLD ? [[-Infinity, Infinity]] : [];
  let epns = 0;
  for (let i = 0; i < last; i++) {
    if (!shed[i] && !shed[i + 1]) continue;
    const slope = (shed[i + 1] - shed[i]) / (corners[i + 1] - corners[i] || 1);
    epns +=
      (shed[i] - slope * corners[i]) * (shares[i] - shares[i + 1]) + slope * (firstMoments[i] - firstMoments[i + 1]);
    if (shed[i] > SHED_THRESHOLD === shed[i + 1] > SHED_THRESHOLD) continue;
    const crossing = corners[i] + (SHED_THRESHOLD - shed[i]) / slope;
    if (slope > 0) spans.push([crossing, Infinity]);
    else spans[spans.length - 1][1] = crossing;
  }
  const loss = { site, lolp: 0, epns, when: [] as Span[], days: 0, entries: levels.entries(spans), hour: -1 };
  for (const [low, high] of spans) {
    const [most, least] = [levels.share(low), levels.share(high)];
    loss.when.push([least, most]);
    loss.lolp += most - least;
    loss.days += levels.days(low) - levels.days(high);
  }
  if (site === SYSTEM) loss.hour = levels.rank(spans[0][0]);
  return loss;
}

/** The MW that each area sheds at a curve's corners, by site. */
function areasOn({ buses, series }: CurtailmentCurve, system: System): [site: number, shed: number[]][] {
  const sums = new Map<number, number[]>();
  buses.forEach((bus, i) => {
    const site = areaSiteOf(system, bus);
    if (site)
      sums.set(
        site,
        series[i + 1].map((shed, corner) => shed + (sums.get(site)?.[corner] ?? 0)),
      );
  });
  return [...sums].sort(([a], [b]) => a - b);
}

function curveLosses(system: System, evaluator: CachedEvaluator): StateLosses {
  const levels = levelsOf(system);
  const known = new WeakMap<CurtailmentCurve, Loss>();
  const integrate = (curve: CurtailmentCurve): Loss => {
    // The first piece includes the lowest level itself.
    const edges = curve.levels.with(0, -Infinity);
    const cornersIn = (some: Levels): Corners => ({
      corners: curve.levels,
      shares: edges.map((level) => some.share(level)),
      firstMoments: edges.map((level) => some.firstMoment(level)),
    });
    const corners = cornersIn(levels);
    const { shares } = corners;
    const sites = [
      ...curve.series.map((shed, i) => lossAlong(corners, shed, i && siteOf(curve.buses[i - 1]), levels)),
      ...areasOn(curve, system).map(([site, shed]) => lossAlong(corners, shed, site, levels)),
      ...levels.byYear.map((some, year) => lossAlong(cornersIn(some), curve.series[0], siteOfYear(system, year), some)),
    ];
    if (!isHourly(system.period)) sites[0].hour = -1;
    const loss = { sites, prices: curve.prices.map((prices, i) => ({ share: shares[i] - shares[i + 1], prices })) };
    known.set(curve, loss);
    return loss;
  };
  return {
    moments: WHOLE_PERIOD,
    of(down) {
      const curve = evaluator.curve(down, levels.top, levels.bottom);
      return curve.levels.length ? (known.get(curve) ?? integrate(curve)) : NO_LOSS;
    },
  };
}

/** The plain way, which solves a state at one moment at a time. */
function momentLosses(system: System, evaluator: CachedEvaluator): StateLosses {
  const { hours } = system.period;
  const moments = momentsOf(system);
  const at = (down: State, moment: number): Curtailment => evaluator.curtailment(down, moments.conditions(moment));
  if (!isHourly(system.period)) return { moments, of: (down, moment) => lossOf(system, at(down, moment)) };
  const isRiskiest = riskiestHours(system);
  const [years, length] = [yearsIn(system.period), lengthOf(system.period)];
  return {
    moments,
    of(down, moment, chronology) {
      const loss = lossOf(system, at(down, moment), moment);
      if (loss === NO_LOSS || !chronology) return loss;
      const hour = moment % hours;
      const earlier = moment - hour + hourBefore(years, hour);
      const before = lossOf(system, at(down, earlier), earlier).sites;
      let place = 0;
      for (const lost of loss.sites) {
        while (place < before.length && before[place].site < lost.site) place++;
        lost.entries = before.at(place)?.site === lost.site ? 0 : HOURS_PER_YEAR;
        lost.days = isRiskiest[hour] * length;
      }
      return loss;
    },
  };
}

/** The system's loss alone, without the events that a change of load starts. */
function totalLosses(system: System, evaluator: CachedEvaluator): StateLosses {
  const { period } = system;
  const moments = momentsOf(system);
  const isRiskiest = riskiestHours(system);
  return {
    moments,
    of(down, moment) {
      const { total, unsolved } = evaluator.curtailment(down, { ...moments.conditions(moment), isTotalOnly: true });
      const days = isHourly(period) ? isRiskiest[moment % period.hours] * lengthOf(period) : 0;
      return total ? { sites: [{ ...steadyLoss(SYSTEM, total), days }], unsolved } : NO_LOSS;
    },
  };
}

/** The evaluator may be another than the system's own, and then keeps to the system's moments. */
export function stateLossesOf(system: System, evaluator: CachedEvaluator, isTotalOnly?: boolean): StateLosses {
  // A curve needs every bus, and at constant load the cache has them.
  if (isTotalOnly && !followsCurves(system) && !isConstant(system.period)) return totalLosses(system, evaluator);
  const ofSystem = (down: State): Loss => {
    const { total } = evaluator.curtailment(down, { isTotalOnly: true });
    return total ? { sites: [steadyLoss(SYSTEM, total)] } : NO_LOSS;
  };
  if (isConstant(system.period)) {
    return {
      moments: WHOLE_PERIOD,
      of: (down) => lossOf(system, evaluator.curtailment(down)),
      // Only a linear program has ties, which are what makes a split dear.
      ofSystem: evaluator.properties.piecewiseLinear ? ofSystem : undefined,
    };
  }
  return followsCurves(system) ? curveLosses(system, evaluator) : momentLosses(system, evaluator);
}
