// Which parameters the spread of the indices comes from: each one's main effect, with the others at the centre.
import { flatGroup, mean, range, sort, sum } from "d3-array";
import type { ByIndex, Share, Swing } from "../../model/results/uncertainty";
import { componentId, type System } from "../system/system";
import { changeOf, type Slope } from "./derivatives";
import { hasSpread } from "./distributions";
import { strataOf } from "./hypercube";
import { mapIndices } from "./indices";
import { effectOf, type Parameter } from "./parameters";

/** With this many strata, the middles of these two are the 5 % and 95 % points. */
const STRATA = 250;
const [LOW, HIGH] = [12, 237];

interface Effect {
  /** The variance, split among the parameter's outages by their covariance with the whole. */
  variances: number[];
  low: number;
  high: number;
}

function effectsOf({ outages }: System, parameters: Parameter[], slopes: ByIndex<Slope[]>): ByIndex<Effect[]> {
  const strata = strataOf(parameters, STRATA);
  const factors = parameters.map((parameter, i) => range(STRATA).map((at) => effectOf(parameter, strata[i](at))));
  return mapIndices(slopes, (byOutage) =>
    parameters.map((parameter, i): Effect => {
      const changes = parameter.outages.map((outage) =>
        factors[i].map(({ failure, repair }) =>
          changeOf(byOutage[outage], outages[outage].unavailability, failure, repair),
        ),
      );
      const whole = range(STRATA).map((at) => sum(changes, (own) => own[at]));
      const average = mean(whole) ?? 0;
      const variances = changes.map((own) => sum(own, (change, at) => change * (whole[at] - average)) / STRATA);
      return { variances, low: whole[LOW], high: whole[HIGH] };
    }),
  );
}

/** Both lists have the largest share of EENS first. */
export function sharesOf(
  system: System,
  all: Parameter[],
  slopes: ByIndex<Slope[]>,
): { shares: Share[]; swings: Swing[] } {
  const parameters = all.filter(({ distribution }) => hasSpread(distribution));
  const byIndex = mapIndices(effectsOf(system, parameters, slopes), (effects) => {
    const total = sum(effects, ({ variances }) => sum(variances));
    return effects.map(({ variances, ...ends }) => ({
      ...ends,
      parts: variances.map((variance) => total && variance / total),
    }));
  });
  const members = parameters.map(({ key, group, outages }, i) =>
    outages.map((number, place) => {
      const outage = system.outages[number];
      const name = outage.kind === "derating" ? `derated.${key}` : key;
      return { component: componentId(outage), parameter: group ? `${name} (${group})` : name, i, place };
    }),
  );
  // A distribution in the case, and a factor on top of it, are one entry.
  const shares = flatGroup(
    members.flat(),
    ({ component }) => component,
    ({ parameter }) => parameter,
  ).map(([component, parameter, alike]) => ({
    component,
    parameter,
    ...mapIndices(byIndex, (effects) => sum(alike, ({ i, place }) => effects[i].parts[place])),
  }));
  const swings = parameters.map(({ key, group }, i): Swing => {
    const [{ component, parameter }] = members[i];
    return {
      ...(group ? { group, parameter: key } : { component, parameter }),
      ...mapIndices(byIndex, (effects) => ({
        share: sum(effects[i].parts),
        low: effects[i].low,
        high: effects[i].high,
      })),
    };
  });
  return { shares: sort(shares, ({ eens }) => -eens), swings: sort(swings, ({ eens }) => -eens.share) };
}
