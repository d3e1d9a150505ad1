// How the result of `decision` is shown.
import type { DecisionResult, Ranking } from "../../model/results/decision";
import { amount, say } from "../../model/sentence";
import type { Axis, Section, Sentence, View } from "../../model/view";
import { overlaid } from "./fuzzy";

function verdictOn(criterion: string, { order, byMeanRegret, byCentroid, agree, transitive }: Ranking): string {
  const sentences = [`For ${criterion}, the least regret comes first: ${order.join(", ")}.`];
  if (!agree) {
    sentences.push(
      `Take care: the ranking depends on the measure. The regrets' means give ${byMeanRegret.join(", ")}.`,
      `The values' own centroids give ${byCentroid.join(", ")}.`,
    );
  }
  if (!transitive) sentences.push("The pairwise preferences run in a circle, so no order satisfies all of them.");
  return sentences.join(" ");
}

function criterionSections(axis: Axis, result: DecisionResult): Section[] {
  const { label: criterion, unit } = axis;
  const alternatives = result.ranking[criterion].order;
  const cells = alternatives.map((a) => alternatives.map((b) => (a === b ? null : result.regret[criterion][a][b])));
  return [
    { kind: "note", text: verdictOn(criterion, result.ranking[criterion]) },
    overlaid(`Alternatives by ${criterion}`, axis, Object.entries(result.criteria[criterion])),
    { kind: "regret", title: `Regret in ${criterion}`, axis: { label: "Regret", unit }, alternatives, cells },
  ];
}

function dominanceSections(axes: Axis[], { criteria, dominance }: DecisionResult): Section[] {
  const rows = Object.entries(dominance).flatMap(([a, others]) =>
    Object.entries(others).flatMap(([b, alpha]) => (alpha === null ? [] : [[a, b, alpha]])),
  );
  const columns = [{ label: "Alternative" }, { label: "Surely dominates" }, { label: "From alpha" }];
  const summary: Section = rows.length
    ? { kind: "table", title: "Dominance", columns, rows }
    : { kind: "note", text: "No alternative dominates another at any level." };
  const plots = axes.slice(1).map((y): Section => {
    const [x] = axes;
    const alternatives = Object.keys(dominance).map((name) => ({
      label: name,
      x: criteria[x.label][name],
      y: criteria[y.label][name],
    }));
    return { kind: "dominance", title: `Dominance in ${x.label} and ${y.label}`, x, y, alternatives };
  });
  return [summary, ...plots];
}

function findingOf(axes: Axis[], { criteria, ranking, dominance }: DecisionResult): Sentence[] {
  const choices = axes.map(({ label: criterion, unit }) => {
    const { order, agree, transitive } = ranking[criterion];
    const [best, next] = order.map((name) => amount(criteria[criterion][name], unit));
    const doubt = agree && transitive ? "" : " That ranking depends on the measure.";
    return say`For ${criterion}, "${order[0]}" would be regretted least: ${best}, against ${next} for "${order[1]}".${doubt}`;
  });
  const winner = Object.entries(dominance).find(([, others]) => Object.values(others).every((alpha) => alpha !== null));
  if (!winner) return [...choices, say`No alternative is surely better than all the others.`];
  const alpha = Math.max(...Object.values(winner[1]).map((level) => level ?? 0));
  const when =
    alpha === 0
      ? "whatever values the data take"
      : `but only if the data stay within their ranges at alpha ${Number(alpha.toFixed(2))}`;
  return [...choices, say`"${winner[0]}" is no worse than the others in every criterion, ${when}.`];
}

/** Each axis is labelled with the name of its criterion. */
export function decisionView(result: DecisionResult, axes: Axis[]): View {
  const headline = axes.map(({ label: criterion, unit = "" }) => {
    const [best] = result.ranking[criterion].order;
    return { label: `Best ${criterion} (${best})`, value: result.criteria[criterion][best], unit };
  });
  const rows = Object.keys(result.dominance).map((name) => [
    name,
    ...axes.map(({ label: criterion }) => result.criteria[criterion][name]),
  ]);
  return {
    finding: findingOf(axes, result),
    assumptions: [
      {
        topic: "Model",
        text: "Every criterion is minimised. Alternatives vary independently, even where they share fuzzy data.",
      },
      {
        topic: "Data",
        text: "Those written in the analysis. A figure from another analysis brings that one's assumptions, and enters by its value, without its error.",
      },
    ],
    headline,
    sections: [
      { kind: "table", title: "Alternatives", columns: [{ label: "Alternative" }, ...axes], rows },
      ...axes.flatMap((axis) => criterionSections(axis, result)),
      ...dominanceSections(axes, result),
    ],
  };
}
