import type { System } from "../../engine/system/system";
import { lengthOf } from "../../engine/system/years";
import { overYears } from "../../engine/system/period-of";
import type { CapacityCreditResult, CapacityNeedResult } from "../../model/results/capacity";
import type { Study } from "../../model/study";
import type { Plot, View } from "../../model/view";
import { indicesOver } from "./indices";
import { bandAt } from "./sequential";

function curvePlot({ index, curve }: CapacityCreditResult | CapacityNeedResult, system: System, study: Study): Plot {
  const heading = indicesOver(lengthOf(overYears(system, study).period))[index];
  const points = curve.map((point) => bandAt(point.megawatts, point.index));
  return {
    kind: "plot",
    title: `${heading.label} against firm capacity`,
    x: { label: "Firm capacity added", unit: "MW" },
    y: heading,
    series: [{ label: heading.label, mark: "line", points }],
  };
}

export function creditView(result: CapacityCreditResult, _of: string[], system: System, study: Study): View {
  const headline = [
    { label: "ELCC", unit: "MW", value: result.elcc },
    { label: "EFC", unit: "MW", value: result.efc },
  ];
  return { finding: [], assumptions: [], headline, sections: [curvePlot(result, system, study)] };
}

export function needView(result: CapacityNeedResult, _target: number, system: System, study: Study): View {
  const headline = [{ label: "Firm capacity needed", unit: "MW", value: result.firmCapacity }];
  return { finding: [], assumptions: [], headline, sections: [curvePlot(result, system, study)] };
}
