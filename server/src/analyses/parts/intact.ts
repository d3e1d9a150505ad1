import { evaluatorOf } from "../../engine/evaluation/evaluator-cache";
import type { System } from "../../engine/system/system";
import type { Context } from "../analysis";

/** Nothing else in a result means much if the system fails with everything in service, so say that first. */
export async function warnIfIntactFails(system: System, context: Pick<Context, "warn">): Promise<void> {
  const { total } = (await evaluatorOf(system)).curtailment([]);
  if (total === 0) return;
  const megawatts = Number(total.toPrecision(4));
  context.warn(
    `With everything in service, the system already sheds ${megawatts} MW at peak load. Check loads, capacities and ratings.`,
  );
}
