import gamma from "@stdlib/math-base-special-gamma";
import { randomGamma } from "d3-random";
import { HOURS_PER_YEAR } from "../../model/quantity";
import { drawNormal, drawNormalAbove } from "../numerics/statistics/normal";
import type { Random } from "../numerics/statistics/random";
import type { Outage } from "../system/system";

/** Draws the hours that repairs take. */
export interface Repair {
  /** What is left of a repair that has lasted `age` hours: at age 0, a whole one. */
  remaining(random: Random, age: number): number;
  /** What is left of a repair met at a random moment, which is more likely to be a long one. */
  met(random: Random): number;
  /** The mean of that: E[D²] / 2 E[D], for a repair time D. */
  meanResidual: number;
}

function exponential(mean: number): Repair {
  const draw = (random: Random): number => -mean * Math.log(random());
  return { remaining: draw, met: draw, meanResidual: mean };
}

function lognormal(logMean: number, logSd: number): Repair {
  return {
    remaining(random, age) {
      const end = drawNormalAbove(random, (Math.log(age) - logMean) / logSd);
      return Math.max(Math.exp(logMean + logSd * end) - age, 0);
    },
    met: (random) => random() * Math.exp(logMean + logSd ** 2 + logSd * drawNormal(random)),
    meanResidual: Math.exp(logMean + 1.5 * logSd ** 2) / 2,
  };
}

function weibull(scale: number, shape: number): Repair {
  return {
    remaining(random, age) {
      const hazard = (age / scale) ** shape;
      return hazard === Infinity ? 0 : Math.max(scale * (hazard - Math.log(random())) ** (1 / shape) - age, 0);
    },
    met: (random) => random() * scale * randomGamma.source(random)(1 + 1 / shape)() ** (1 / shape),
    meanResidual: (scale * gamma(1 + 2 / shape)) / (2 * gamma(1 + 1 / shape)),
  };
}

export function repairOf({ data: { repairLaw }, repairRate }: Pick<Outage, "data" | "repairRate">): Repair {
  if (!repairLaw) return exponential(HOURS_PER_YEAR / repairRate);
  return "lognormal" in repairLaw ? lognormal(...repairLaw.lognormal) : weibull(...repairLaw.weibull);
}
