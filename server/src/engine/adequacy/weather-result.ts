// The result under two-state weather, from the likelihoods that `weatherRequest` asks for.
import { halfWidth, within, type Estimate } from "../../model/result";
import type { AdequacyIndices, AnalyticResult, Sensitivity } from "../../model/results/adequacy";
import { feelsWeather } from "../probability/weather";
import { pooled } from "../numerics/statistics/replicates";
import { figureOf, LOLP, SYSTEM, type Index } from "../estimation/figures";
import { Estimates } from "../estimation/estimates";
import { indicesAt, resultOf } from "./result";
import type { SolvedStates } from "../estimation/solved-states";
import { FIRST_REPLICATE, TAKEN_OUT, WITHOUT_WEATHER } from "./weather";

/** Adds the error of the joint law itself, which its replicates show, to that of the states. */
class WithReplicates extends Estimates {
  private readonly replicates: Estimates[];

  constructor(states: SolvedStates, { sums }: Estimates) {
    super(states, sums);
    this.replicates = states.companions.slice(FIRST_REPLICATE);
  }

  override get basis(): Estimate["basis"] {
    return "confidence";
  }

  override estimate(site: number, index: Index): Estimate {
    const estimate = super.estimate(site, index);
    if (halfWidth(estimate) === 0 && estimate.value === 0) return estimate;
    const { value, lower, upper } = estimate;
    const widened = (error: number): Estimate =>
      within(value, this.combined(error, figureOf(site, index)), this.basis, index === LOLP ? 1 : Infinity);
    return { ...estimate, ...widened(upper - value), lower: widened(value - lower).lower };
  }

  override slope(figure: number, outage: number): { value: number; error: number } {
    const { value, error } = super.slope(figure, outage);
    return { value, error: this.combined(error, this.states.analytic.figures.slopes[figure] + outage) };
  }

  /** Two independent random errors add in squares. A bound adds in full. */
  private combined(error: number, figure: number): number {
    const ofLaw = pooled(this.replicates.map((replicate) => replicate.mean(figure))).error;
    return this.states.draws ? Math.hypot(error, ofLaw) : error + ofLaw;
  }
}

/**
 * An exposed branch is mostly out in bad weather, so an index is not linear in its unavailability. What it costs
 * and what taking it out would do come from different slopes, and its rates have no slope that follows from either.
 */
function exposedSensitivity(failing: Sensitivity, takenOut: Sensitivity, index: Estimate, most: number): Sensitivity {
  const { ifUp, fussellVesely, reductionWorth, errors } = failing;
  const ifDown = Math.min(ifUp + takenOut.birnbaum, most);
  const ifDownError = (errors.ifUp ?? 0) + (takenOut.errors.birnbaum ?? 0);
  const worth = index.lower > 0 ? ifDown / index.value : undefined;
  return {
    ifUp,
    ifDown,
    birnbaum: takenOut.birnbaum,
    fussellVesely,
    achievementWorth: worth,
    reductionWorth,
    errors: {
      ifUp: errors.ifUp,
      ifDown: ifDownError,
      birnbaum: takenOut.errors.birnbaum,
      fussellVesely: errors.fussellVesely,
      achievementWorth: worth && (ifDown + ifDownError) / index.lower - worth,
      reductionWorth: errors.reductionWorth,
    },
  };
}

/** The estimates with every error that they have. Without replicates, or without weather, they are unchanged. */
export function weatherEstimatesOf(states: SolvedStates, estimates = states.estimates[0]): Estimates {
  return states.companions.length > FIRST_REPLICATE ? new WithReplicates(states, estimates) : estimates;
}

export function weatherResultOf(states: SolvedStates): AnalyticResult & { withoutWeather: AdequacyIndices } {
  const { system } = states.analytic;
  const estimates = weatherEstimatesOf(states);
  const result = resultOf(states, estimates);
  const { components } = resultOf(states, weatherEstimatesOf(states, states.companions[TAKEN_OUT]));
  for (const { id } of system.outages.filter(feelsWeather)) {
    const { unavailability, lolp, eens } = result.components[id];
    result.components[id] = {
      unavailability,
      lolp: exposedSensitivity(lolp, components[id].lolp, result.system.lolp, 1),
      eens: exposedSensitivity(eens, components[id].eens, result.system.eens, Infinity),
    };
  }
  return {
    ...result,
    withoutWeather: indicesAt(SYSTEM, states.companions[WITHOUT_WEATHER], system),
  };
}
