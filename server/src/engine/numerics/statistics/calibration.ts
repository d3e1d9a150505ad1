/** A quantity's value at each point of a sample, and its true weighted sum. */
export interface Control {
  values: Float64Array;
  total: number;
}

/** A control adds nothing once those before it explain all but this share of its square. */
const DEPENDENT = 1e-8;

/**
 * The weights nearest to those given, in least squares, under which each control has its true sum. Any other
 * sum then errs only by the part of it that the controls do not explain. Weights may come out negative.
 */
export function calibrate(weights: readonly number[], controls: readonly Control[]): number[] {
  const dot = (a: Float64Array, b: Float64Array): number =>
    weights.reduce((sum, weight, i) => sum + weight * a[i] * b[i], 0);
  const orthonormal: Control[] = [];
  for (const control of controls) {
    const values = control.values.slice();
    let total = control.total;
    for (const earlier of orthonormal) {
      const overlap = dot(values, earlier.values);
      for (let i = 0; i < values.length; i++) values[i] -= overlap * earlier.values[i];
      total -= overlap * earlier.total;
    }
    const square = dot(values, values);
    if (square <= DEPENDENT * dot(control.values, control.values)) continue;
    const norm = Math.sqrt(square);
    orthonormal.push({ values: values.map((value) => value / norm), total: total / norm });
  }
  return weights.map(
    (weight, i) => weight * orthonormal.reduce((sum, { values, total }) => sum + values[i] * total, 0),
  );
}
