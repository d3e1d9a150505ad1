/** The usual seven steps that stand for a normal error in the load forecast. */
export const FORECAST_STEPS = [0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006].map((probability, i) => ({
  deviations: i - 3,
  probability,
}));
