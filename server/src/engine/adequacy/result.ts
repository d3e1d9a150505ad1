// Estimates in the terms of the result format.
import { HOURS_PER_YEAR } from "../../model/quantity";
import { halfWidth, quotient, scaled, type Estimate, type Posterior } from "../../model/result";
import type { AdequacyIndices, AnalyticResult, ComponentResult, Sensitivity } from "../../model/results/adequacy";
import type { Rates } from "../probability/outage";
import type { NetworkBranch } from "../system/network";
import { demandsOf } from "../system/sites";
import { hasFrequencies, type System } from "../system/system";
import { lengthOf } from "../system/years";
import { DAILY, EPNS, figureOf, FREQUENCY, INDICES, LOLP, SYSTEM } from "../estimation/figures";
import type { Estimates } from "../estimation/estimates";
import { lolpByHour } from "../estimation/lolp-by-hour";
import { priceOfRating, priceOfSupply } from "../estimation/prices";
import type { SolvedStates } from "../estimation/solved-states";
import { bySite, withPpm } from "./site-indices";

export function indicesAt(
  site: number,
  estimates: Estimates,
  system: System,
  withFrequency = hasFrequencies(system),
): AdequacyIndices {
  const { levels, busLevels } = system.period;
  const hours = lengthOf(system.period);
  const [lolp, epns] = [estimates.estimate(site, LOLP), estimates.estimate(site, EPNS)];
  const lole = scaled(lolp, hours);
  const lolf = withFrequency ? scaled(estimates.estimate(site, FREQUENCY), hours / HOURS_PER_YEAR) : undefined;
  const indices = {
    lolp,
    lole,
    lolf,
    duration: lolf && quotient(lole, lolf),
    epns,
    eens: scaled(epns, hours),
    dailyLole: (levels ?? busLevels) && estimates.estimate(site, DAILY),
  };
  return withPpm(indices, demandsOf(system)[site]);
}

/** A value and its half-width. */
type Measured = [value: number, error: number];

/** Undefined when the divisor cannot be told from zero. */
function ratio([top, topError]: Measured, [bottom, bottomError]: Measured): Measured | undefined {
  if (bottom <= bottomError) return undefined;
  return [top / bottom, (topError + Math.abs(top / bottom) * bottomError) / (bottom - bottomError)];
}

/** An index is linear in each unavailability, so it all follows from the index and its slope. */
function sensitivityOf(index: Estimate, [slope, slopeError]: Measured, rates: Rates, most: number): Sensitivity {
  const { unavailability, failureRate, repairRate } = rates;
  const whole: Measured = [index.value, index.basis === "bounds" ? index.upper - index.lower : halfWidth(index)];
  const times = (factor: number): Measured => [factor * slope, Math.abs(factor) * slopeError];
  const given = (change: number): Measured => {
    const value = index.value + change * slope;
    // What is left of an index that one outage makes up entirely is rounding.
    return [value < 1e-12 * index.value ? 0 : Math.min(value, most), whole[1] + Math.abs(change) * slopeError];
  };
  const [ifUp, ifDown] = [given(-unavailability), given(1 - unavailability)];
  const cycle = (failureRate + repairRate) ** 2;
  const figures: Record<string, Measured | undefined> = {
    ifUp,
    ifDown,
    perFailureRate: cycle ? times(repairRate / cycle) : undefined,
    perRepairRate: cycle ? times(-failureRate / cycle) : undefined,
    birnbaum: times(1),
    fussellVesely: ratio(times(unavailability), whole),
    achievementWorth: ratio(ifDown, whole),
    reductionWorth: ratio(whole, ifUp),
  };
  const [values, errors]: Record<string, number>[] = [{}, {}];
  for (const name in figures) {
    const figure = figures[name];
    if (!figure) continue;
    values[name] = figure[0] + 0;
    errors[name] = figure[1] + 0;
  }
  return { ...values, errors } as Sensitivity;
}

function componentOf(outage: number, states: SolvedStates, estimates: Estimates): ComponentResult {
  const { system, figures } = states.analytic;
  const { unavailability, failureRate, repairRate } = estimates.sums.likelihood;
  const rates = {
    unavailability: unavailability[outage],
    failureRate: failureRate[outage],
    repairRate: repairRate[outage],
  };
  const sensitivity = (site: number, index: typeof LOLP | typeof EPNS): Sensitivity => {
    const scale = index === EPNS ? lengthOf(system.period) : 1;
    const { value, error } = estimates.slope(figureOf(site, index), outage);
    const whole = scaled(estimates.estimate(site, index), scale);
    return sensitivityOf(whole, [scale * value, scale * error], rates, index === LOLP ? 1 : Infinity);
  };
  const posteriorFrom = ({ achievementWorth, errors }: Sensitivity): Posterior | undefined => {
    if (achievementWorth === undefined) return undefined;
    const error = rates.unavailability * (errors.achievementWorth ?? 0);
    return { posterior: Math.min(rates.unavailability * achievementWorth, 1), error };
  };
  const atBuses = figures.wanted.sloped.flatMap((figure): [string, Posterior][] => {
    const site = Math.floor(figure / INDICES);
    const posterior = site === SYSTEM ? undefined : posteriorFrom(sensitivity(site, LOLP));
    return posterior ? [[system.busIds[site - 1], posterior]] : [];
  });
  const lolp = sensitivity(SYSTEM, LOLP);
  return {
    unavailability: rates.unavailability,
    lolp,
    eens: sensitivity(SYSTEM, EPNS),
    ...posteriorFrom(lolp),
    buses: atBuses.length ? Object.fromEntries(atBuses) : undefined,
  };
}

/** The system's indices alone, which are quick enough to show while a run goes on. */
export function previewOf(states: SolvedStates, estimates = states.estimates[0]): AnalyticResult {
  const { system, isExact } = states.analytic;
  return {
    method: isExact ? "convolution" : states.draws ? "sampling" : "enumeration",
    hours: lengthOf(system.period),
    states: states.count,
    system: indicesAt(SYSTEM, estimates, system),
    unsolved: estimates.unsolved(),
    buses: {},
    components: {},
  };
}

const isRated = ({ rating, reverseRating = rating }: NetworkBranch): boolean =>
  Math.min(rating, reverseRating) < Infinity;

export function resultOf(states: SolvedStates, estimates = states.estimates[0]): AnalyticResult {
  const { system, figures } = states.analytic;
  const { network, outages, busIds } = system;
  const hours = lengthOf(system.period);
  const withFrequency = hasFrequencies(system);
  const failing = outages.flatMap(({ id, kind, unavailability }, outage) =>
    unavailability > 0 ? [{ id, isCause: kind === "cause", result: componentOf(outage, states, estimates) }] : [],
  );
  const byId = (causes: boolean): Record<string, ComponentResult> =>
    Object.fromEntries(failing.filter(({ isCause }) => isCause === causes).map(({ id, result }) => [id, result]));
  const { prices } = figures.wanted;
  const sites = bySite(system, (site) => indicesAt(site, estimates, system, withFrequency));
  const buses = busIds.map((id, bus) => {
    const eensPerMw = prices ? scaled(priceOfSupply(estimates, bus), hours) : undefined;
    return [id, { ...sites.buses[id], eensPerMw }] as const;
  });
  const rated = prices
    ? outages.filter(({ kind, index }) => kind === "branch" && isRated(network.branches[index]))
    : [];
  const limits = rated.map(
    ({ id, index }) => [id, { eensPerMw: scaled(priceOfRating(estimates, index), hours) }] as const,
  );
  return {
    ...previewOf(states, estimates),
    ...sites,
    buses: Object.fromEntries(buses),
    components: byId(false),
    causes: failing.some(({ isCause }) => isCause) ? byId(true) : undefined,
    limits: prices ? Object.fromEntries(limits) : undefined,
    hourly: figures.firstPrice > figures.firstHour ? lolpByHour(estimates) : undefined,
  };
}
