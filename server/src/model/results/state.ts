/** What can hold load back in AC. A voltage is a bus's, a rating a branch's, and the rest are a unit's. */
export type Limit = "low-voltage" | "high-voltage" | "thermal" | "reactive-supply" | "reactive-absorption" | "capacity";

export interface BindingLimit {
  id: string;
  limit: Limit;
  /** The MW of shedding saved by easing it: for each pu of voltage, MVA of rating, Mvar or MW. */
  price: number;
}

/** All in MW. */
export interface StateResult extends Partial<AcState> {
  shed: number;
  buses: Record<string, number>;
  flows: Record<string, number>;
}

export interface AcState {
  /** Per unit. A dead bus has 0. */
  voltages: Record<string, number>;
  /** MVA, at the end that carries more. */
  apparentFlows: Record<string, number>;
  losses: number;
  binding: BindingLimit[];
  /** The buses that are lost because their island has no solution. */
  unsolved: string[];
  /** What the same state sheds in DC. Absent when DC has no answer. */
  shedInDc?: number;
}

export function hasVoltages(result: StateResult): result is StateResult & AcState {
  return result.voltages !== undefined;
}

export function isAtBus(limit: Limit): boolean {
  return limit === "low-voltage" || limit === "high-voltage";
}
