/** All in MW. */
export interface StateResult {
  shed: number;
  buses: Record<string, number>;
  flows: Record<string, number>;
}
