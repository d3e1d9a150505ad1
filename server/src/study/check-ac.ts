// What AC needs of a case, and DC does not.
import type { Problem } from "../model/diagnostic";
import type { Study } from "../model/study";

/** Paths start at an analysis that asks for AC. */
export function checkAcData({ case: { buses, generators, branches } }: Study): Problem[] {
  const path = ["network"];
  const unitsHaveNone = !generators.some(({ reactive }) => reactive);
  const loadsHaveNone = !buses.some(({ reactiveLoad }) => reactiveLoad !== undefined);
  if (unitsHaveNone && loadsHaveNone) {
    const message =
      'AC needs reactive data, and this case has none. Give the units "reactive" and the buses "reactiveLoad", or remove "network: ac".';
    return [{ path, message }];
  }
  const lines = branches.filter(({ controllable }) => !controllable);
  return [
    unitsHaveNone && 'No unit has a "reactive" range, so none gives or takes any Mvar. Add the ranges.',
    loadsHaveNone && 'No bus has a "reactiveLoad", so every load is at unity power factor. Add them, or write 0.',
    lines.length > 0 &&
      lines.every(({ resistance }) => resistance === undefined) &&
      'No branch has a "resistance", so there are no losses. Add them, or write 0.',
  ].flatMap((message) => (message ? [{ path, message, severity: "warning" }] : []));
}

/** Paths start at the case. */
export function checkImpedances({ case: { branches }, analyses }: Study): Problem[] {
  if (!Object.values(analyses).some(({ network }) => network === "ac")) return [];
  return branches.flatMap(({ id, reactance, resistance, controllable }, i) => {
    const message = `Branch "${id}" has no impedance, which AC needs. Give it a small reactance, such as 0.0001, or make its buses one.`;
    return reactance || resistance || controllable ? [] : [{ path: ["branches", i, "reactance"], message }];
  });
}
