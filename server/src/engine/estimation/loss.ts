// What one state loses over the period.
import type { CurtailmentCurve } from "../evaluation/curtailment-curve";
import type { CachedEvaluator } from "../evaluation/evaluator-cache";
import { NO_CURTAILMENT, SHED_THRESHOLD, type Curtailment } from "../evaluation/curtailment";
import type { State } from "../system/network";
import { conditionsAt, dailyPeaks, isUniform, forecastsOf } from "../system/period";
import type { System } from "../system/system";
import { HOURS_PER_YEAR } from "../../model/quantity";
import { SYSTEM } from "./figures";
import { levelsOf, type Levels, type Span } from "./levels";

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
  /** The system first, and then the buses that shed. Empty when the state never fails. */
  sites: readonly SiteLoss[];
  /** As in `Curtailment`. */
  scarce?: readonly number[];
}

export const NO_LOSS: Loss = { sites: [] };

/**
 * The period as moments, each with its share of the time. Where one factor drives every load, a state's
 * curve covers all hours at once and there is a single moment. Otherwise each hour and forecast is one.
 */
export interface Losses {
  shares: readonly number[];
  /** Without `chronology`, `days` and `entries` may be left at 0. */
  of(down: State, moment: number, chronology: boolean): Loss;
}

const ALWAYS: Span[] = [[0, 1]];

function lossOfShed(shed: Curtailment, hour = -1): Loss {
  if (shed === NO_CURTAILMENT) return NO_LOSS;
  const sites = [{ site: SYSTEM, lolp: 1, epns: shed.total, when: ALWAYS, days: 0, entries: 0, hour }];
  for (let i = 0; i < shed.buses.length; i++) {
    sites.push({
      site: shed.buses[i] + 1,
      lolp: 1,
      epns: shed.amounts[i],
      when: ALWAYS,
      days: 0,
      entries: 0,
      hour: -1,
    });
  }
  return { sites, scarce: shed.scarce };
}

/** A curve's corners, with the share of time above each and its moment. */
interface Corners {
  corners: readonly number[];
  shares: number[];
  moments: number[];
}

function lossAlong(
  { corners, shares, moments }: Corners,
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
    epns += (shed[i] - slope * corners[i]) * (shares[i] - shares[i + 1]) + slope * (moments[i] - moments[i + 1]);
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

function curveLosses(levels: Levels, evaluator: CachedEvaluator, isHourly: boolean): Losses {
  const known = new WeakMap<CurtailmentCurve, Loss>();
  const integrate = (curve: CurtailmentCurve): Loss => {
    // The first piece includes the lowest level itself.
    const edges = curve.levels.with(0, -Infinity);
    const corners = {
      corners: curve.levels,
      shares: edges.map((level) => levels.share(level)),
      moments: edges.map((level) => levels.moment(level)),
    };
    const sites = curve.series.map((shed, i) => lossAlong(corners, shed, i && curve.buses[i - 1] + 1, levels));
    if (!isHourly) sites[0].hour = -1;
    const loss = { sites };
    known.set(curve, loss);
    return loss;
  };
  return {
    shares: [1],
    of(down) {
      const curve = evaluator.curve(down, levels.top, levels.bottom);
      return curve.levels.length ? (known.get(curve) ?? integrate(curve)) : NO_LOSS;
    },
  };
}

function hourlyLosses(system: System, evaluator: CachedEvaluator): Losses {
  const { hours, spread } = system.period;
  const forecasts = forecastsOf(spread);
  const peaks = dailyPeaks(system);
  const shedAt = (down: State, hour: number, factor: number): Curtailment => {
    const { level = 1, load, output } = conditionsAt(system, hour);
    return evaluator.curtailment(down, { load, level: level * factor, output });
  };
  return {
    shares: forecasts.flatMap(({ probability }) => Array<number>(hours).fill(probability / hours)),
    of(down, moment, chronology) {
      const [hour, { factor }] = [moment % hours, forecasts[Math.floor(moment / hours)]];
      const loss = lossOfShed(shedAt(down, hour, factor), moment);
      if (loss === NO_LOSS || !chronology) return loss;
      const before = shedAt(down, (hour || hours) - 1, factor);
      for (const lost of loss.sites) {
        const wasLost = lost.site === SYSTEM ? before !== NO_CURTAILMENT : before.buses.includes(lost.site - 1);
        lost.entries = wasLost ? 0 : HOURS_PER_YEAR;
        lost.days = peaks[hour] * hours;
      }
      return loss;
    },
  };
}

/** The same losses on each of these networks. */
export function lossesOf(system: System, networks: CachedEvaluator[]): Losses[] {
  const { period } = system;
  if (!isUniform(period)) return networks.map((evaluator) => hourlyLosses(system, evaluator));
  if (!period.levels && !period.duration && !period.spread) {
    return networks.map((evaluator) => ({ shares: [1], of: (down) => lossOfShed(evaluator.curtailment(down)) }));
  }
  const levels = levelsOf(system);
  return networks.map((evaluator) => curveLosses(levels, evaluator, period.levels !== undefined));
}
