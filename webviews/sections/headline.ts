import type { ShownAnalysis } from "../../server/src/model/report";
import { changeFrom } from "../../server/src/views/change";
import { basisOf, formatValue, formatVerdict } from "../../server/src/views/figures";
import { add } from "../shared/dom";

const SIGNS = { met: "✓", missed: "✗", unsure: "?" };

export function drawHeadline(parent: HTMLElement, { view, verdicts }: ShownAnalysis, baseline?: ShownAnalysis): void {
  const cards = add(parent, "dl", "cards");
  for (const { label, value, unit } of view.headline) {
    const card = add(cards, "div", "card");
    add(card, "dt", "muted", label);
    const text = formatValue(value, unit);
    const [, centre = text, rest = ""] = /^(.*?\d\S*)( .*)$/.exec(text) ?? [];
    add(add(card, "dd", "figure", centre), "span", "rest", rest);
    add(card, "dd", "muted", basisOf(value));

    const before = baseline?.view.headline.find((figure) => figure.label === label && figure.unit === unit);
    if (!before) continue;
    const change = changeFrom(before.value, value, unit);
    const line = add(card, "dd", change.withinError || !change.difference ? "change slight" : "change", change.text);
    line.title = `Baseline: ${formatValue(before.value, unit)}`;
  }
  if (verdicts.length === 0) return;
  const targets = add(parent, "ul", "targets");
  targets.ariaLabel = "Targets";
  for (const verdict of verdicts) {
    add(targets, "li", verdict.outcome, `${SIGNS[verdict.outcome]} ${formatVerdict(verdict)}`);
  }
}
