import { greatest } from "d3-array";
import type { AcDispatch } from "../../engine/evaluation/evaluator";
import { solveState } from "../../engine/evaluation/solving-job";
import type { System } from "../../engine/system/system";
import { listed } from "../../formats/places";
import type { Context } from "../analysis";

const AC_REMEDY = "Check voltage limits, reactive ranges, taps and shunts";

function remedyInAc({ binding }: AcDispatch, { busIds }: System): string {
  const lowest = greatest(
    binding.filter(({ limit }) => limit === "low-voltage"),
    ({ price }) => price,
  );
  const why = lowest ? `It cannot otherwise hold the voltage at bus "${busIds[lowest.index]}". ` : "";
  return `${why}${AC_REMEDY}, as well as loads, capacities and ratings.`;
}

/** Nothing else in a result means much if the system fails with everything in service, so say that first. */
export async function warnIfIntactFails(system: System, context: Pick<Context, "warn" | "runner">): Promise<void> {
  const intact = await solveState({ system, down: [] }, context.runner);
  if (!intact?.dispatch) return;
  const megawatts = Number(intact.curtailment.total.toPrecision(4));
  const { ac } = intact.dispatch;
  if (ac?.unsolved.length) {
    const buses = listed(ac.unsolved.map((bus) => system.busIds[bus]));
    return context.warn(
      `With everything in service, no dispatch was found that holds the voltages at buses ${buses}, so ${megawatts} MW counts as lost. ${AC_REMEDY}.`,
    );
  }
  const remedy = ac ? remedyInAc(ac, system) : "Check loads, capacities and ratings.";
  context.warn(`With everything in service, the system already sheds ${megawatts} MW at peak load. ${remedy}`);
}
