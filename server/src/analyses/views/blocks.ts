// How the result of `blocks` is shown.
import type { Block as Component } from "../../engine/fuzzy/blocks";
import { levelOf } from "../../engine/fuzzy/number";
import type { Structure } from "../../engine/fuzzy/structure";
import type { BlocksResult } from "../../model/results/fuzzy";
import { amount, inTurn, say } from "../../model/sentence";
import type { Amount, Block, Plot, Sentence, Series, View } from "../../model/view";
import { NAMED } from "./finding";
import { centreOf, fuzzyAmount, possibilityOf, type FuzzyFigure } from "./fuzzy";

export const BAND_LEVELS = [0, 0.5, 1];

function bandOf(survival: NonNullable<BlocksResult["survival"]>, mission?: number): Plot {
  const series = BAND_LEVELS.slice(0, -1).map((alpha): Series => {
    const points = survival.map(({ hours, reliability }) => {
      return { x: hours, y: centreOf(reliability), ...levelOf(reliability, alpha) };
    });
    return { label: `Alpha ${alpha}`, mark: "line", points };
  });
  return {
    kind: "plot",
    title: "Reliability over time",
    x: { label: "Time", unit: "h" },
    y: { label: "R(t)" },
    series,
    rules: mission === undefined ? [] : [{ label: "Mission", x: mission }],
  };
}

interface Written {
  components: Record<string, Component>;
  structure: Structure;
  hours?: number;
}

function dataOf(component: Component): Amount {
  if ("reliability" in component) return fuzzyAmount(component.reliability, "");
  return "mttf" in component ? fuzzyAmount(component.mttf, "h") : fuzzyAmount(component.failureRate, "/yr");
}

function blockOf(structure: Structure, components: Written["components"]): Block {
  if (typeof structure === "string") return { label: structure, ...dataOf(components[structure]) };
  const group = (layout: "series" | "parallel", parts: Structure[], label?: string): Block => ({
    layout,
    parts: parts.map((part) => blockOf(part, components)),
    label,
  });
  if ("series" in structure) return group("series", structure.series);
  if ("parallel" in structure) return group("parallel", structure.parallel);
  if ("of" in structure)
    return group("parallel", structure.of, `At least ${structure.atLeast} of ${structure.of.length}`);
  const path = (label: string, rest: Structure): Block => ({
    layout: "series",
    parts: [group("series", [structure.given], label), blockOf(rest, components)],
  });
  return {
    layout: "parallel",
    parts: [path("While it works", structure.then), path("Once it has failed", structure.else)],
  };
}

/** The components that lie on every path, as far as the series around them shows. */
function essentials(structure: Structure): string[] {
  if (typeof structure === "string") return [structure];
  return "series" in structure ? structure.series.flatMap(essentials) : [];
}

function findingOf({ reliability, mttf }: BlocksResult, { structure, hours }: Written): Sentence[] {
  const single = [...new Set(essentials(structure))];
  const mission = hours === undefined ? "" : say` for ${amount(hours, "h")}`;
  const sentences = [
    reliability && say`The system works${mission} with a probability of ${amount(reliability)}.`,
    mttf && say`The system's mean time to failure is ${amount(mttf, "h")}.`,
    !reliability && !mttf && say`Give the mission's "hours" to get a reliability.`,
    single.length > 0 &&
      say`It fails as soon as ${single.length > NAMED ? `any of ${single.length} blocks in series` : inTurn(single, " or ")} does.`,
  ];
  return sentences.filter((sentence) => Array.isArray(sentence));
}

export function blocksView(result: BlocksResult, written: Written): View {
  const { reliability, mttf, survival } = result;
  const headline: FuzzyFigure[] = [];
  if (reliability) headline.push({ label: "Reliability", value: reliability, unit: "" });
  if (mttf) headline.push({ label: "MTTF", value: mttf, unit: "h" });
  return {
    finding: findingOf(result, written),
    assumptions: [
      {
        topic: "Model",
        text: "Blocks fail independently, and are not repaired. A name that is used twice is one component.",
      },
      {
        topic: "Data",
        text: `Those written in the analysis${survival ? ", with constant failure rates" : ""}. No network or load is used.`,
      },
    ],
    headline,
    sections: [
      { kind: "block-diagram", title: "Block diagram", structure: blockOf(written.structure, written.components) },
      ...headline.map(possibilityOf),
      ...(survival ? [bandOf(survival, written.hours)] : []),
    ],
  };
}
