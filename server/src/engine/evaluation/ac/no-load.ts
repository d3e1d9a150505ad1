// A start for a network at rest. Level angles and voltages will not do: across a transformer of small impedance,
// they would drive a vast flow. These come from two least-squares problems, with y a branch's series admittance:
//   minimise Σ |y| (θ_from - θ_to - shift)²,   and   Σ |y| (ln V_from - ln V_to - ln tap)² + Σ (ln V - ln V_middle)².
import { Laplacian } from "../../numerics/laplacian";
import type { Network } from "../../system/network";

/** Each bus's angle and voltage, in turn. */
export function noLoadVoltages({ buses = [], branches }: Network): number[] {
  const lines = branches.flatMap(({ from, to, shift, pi, controllable }) =>
    pi && !controllable ? [{ from, to, shift, tap: pi.tap, weight: 1 / Math.hypot(pi.resistance, pi.reactance) }] : [],
  );
  const angles = new Float64Array(buses.length);
  // One more node, at 1 pu, draws each bus towards the middle of its range.
  const earth = buses.length;
  const logs = new Float64Array(buses.length + 1);
  const pull = (values: Float64Array, from: number, to: number, amount: number): void => {
    values[from] += amount;
    values[to] -= amount;
  };
  for (const { from, to, shift, tap, weight } of lines) {
    pull(angles, from, to, weight * shift);
    pull(logs, from, to, weight * Math.log(tap));
  }
  buses.forEach(({ voltage: [least, greatest] }, bus) => pull(logs, bus, earth, Math.log((least + greatest) / 2)));
  new Laplacian(buses.length, lines).solve(angles);
  new Laplacian(logs.length, [...lines, ...buses.map((_, from) => ({ from, to: earth, weight: 1 }))]).solve(logs);
  return buses.flatMap((_, bus) => [angles[bus], Math.exp(logs[bus] - logs[earth])]);
}
