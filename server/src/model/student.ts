import { deviation } from "d3-array";

/**
 * The 97.5 % point of Student's t, by the expansion in Abramowitz and Stegun, 26.7.5. From four degrees of freedom it is
 * within 0.001. The panel would otherwise have to load a library of special functions.
 */
export function student(degrees: number): number {
  const z = 1.959964;
  const terms = [
    z,
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
    (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / 92160,
  ];
  return terms.reduce((total, term, power) => total + term / degrees ** power, 0);
}

/** Half of the 95 % interval on the mean of n independent figures with the deviation s: t s / √n. */
export function errorOfMean(figures: number[]): number {
  return (student(figures.length - 1) * (deviation(figures) ?? 0)) / Math.sqrt(figures.length);
}
