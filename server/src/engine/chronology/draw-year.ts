import { keyedUniform, keyOfId, sampleKeyOf } from "../numerics/statistics/random";
import { forecastsOf, type Period } from "../system/period";
import { yearsIn } from "../system/years";

const [YEAR_KEY, FORECAST_KEY] = ["\nweather year", "\nforecast"].map(keyOfId);
/** Its multiples spread evenly, so each weather year gets its share of any run of samples. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function pick(chances: number[], uniform: number): number {
  let [place, rest] = [0, uniform];
  while (place < chances.length - 1 && (rest -= chances[place]) >= 0) place++;
  return place;
}

/** A sample's place among the weather years, and its forecast error as a factor on every load. */
export function drawYear(period: Period, seed: number, sample: number): { year: number; forecast: number } {
  const forecasts = forecastsOf(period.spread);
  const weights = yearsIn(period).map(({ weight }) => weight);
  const chances = forecasts.map(({ probability }) => probability);
  return {
    year: pick(weights, (keyedUniform(sampleKeyOf(seed, 0), YEAR_KEY) + sample * GOLDEN) % 1),
    forecast: forecasts[pick(chances, keyedUniform(sampleKeyOf(seed, sample), FORECAST_KEY))].factor,
  };
}
