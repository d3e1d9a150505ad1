// Jang's hybrid learning: a gradient step on the terms, then least squares on the planes, in turn.
import type { Point } from "./clusters";
import { fitPlanes, LEAST_SD, outputOf, respond, squaredError, type Premise, type SugenoRule } from "./sugeno";

const EPOCHS = 60;
const FIRST_STEP = 0.02;

/** Half the slope of the squared error in each centre and sd. */
export function gradientOf(points: readonly Point[], rules: readonly SugenoRule[]): Premise[] {
  const gradient = rules.map(({ centre }) => ({ centre: centre.map(() => 0), sd: centre.map(() => 0) }));
  for (const point of points) {
    const { shares, planes, output } = respond(point, rules);
    const error = output - outputOf(point);
    rules.forEach(({ centre, sd, slopes }, rule) => {
      const perLogStrength = error * shares[rule] * (planes[rule] - output);
      centre.forEach((at, axis) => {
        const distance = (point[axis] - at) / sd[axis];
        // A plane is anchored at its centre, so it moves too.
        gradient[rule].centre[axis] += (perLogStrength * distance) / sd[axis] - error * shares[rule] * slopes[axis];
        gradient[rule].sd[axis] += (perLogStrength * distance ** 2) / sd[axis];
      });
    });
  }
  return gradient;
}

function descend(rules: readonly Premise[], gradient: readonly Premise[], step: number): Premise[] {
  const length = Math.hypot(...gradient.flatMap(({ centre, sd }) => [...centre, ...sd])) || 1;
  return rules.map(({ centre, sd }, rule) => ({
    centre: centre.map((at, axis) => at - (step * gradient[rule].centre[axis]) / length),
    sd: sd.map((width, axis) => Math.max(width - (step * gradient[rule].sd[axis]) / length, LEAST_SD)),
  }));
}

/** Tunes on `fitting`, and keeps the epoch that does best on `checking`, so that it does not learn the noise. */
export function anfis(fitting: readonly Point[], checking: readonly Point[], start: SugenoRule[]): SugenoRule[] {
  let current = { rules: start, error: squaredError(fitting, start) };
  let best = { rules: start, error: squaredError(checking, start) };
  let step = FIRST_STEP;
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    const rules = fitPlanes(fitting, descend(current.rules, gradientOf(fitting, current.rules), step));
    const error = squaredError(fitting, rules);
    step *= error < current.error ? 1.2 : 0.5;
    if (error >= current.error) continue;
    current = { rules, error };
    const checked = squaredError(checking, rules);
    if (checked < best.error) best = { rules, error: checked };
  }
  return fitPlanes([...fitting, ...checking], best.rules);
}
