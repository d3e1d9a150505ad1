import type { ShownAnalysis } from "../../server/src/model/report";
import { changeFrom } from "../../server/src/views/change";
import { matchingFigure } from "../../server/src/views/comparison";
import { formatMarkedVerdict, formatValue, readingOf } from "../../server/src/views/figures";
import { add } from "../shared/dom";

export function drawHeadline(parent: HTMLElement, { view, verdicts }: ShownAnalysis, baseline?: ShownAnalysis): void {
  const cards = add(parent, "dl", "cards");
  cards.style.setProperty("--cards", String(view.headline.length));
  for (const figure of view.headline) {
    const { label, value, unit, range } = figure;
    const card = add(cards, "div", "card");
    add(card, "dt", "muted", label);
    const { text, remark } = readingOf(figure);
    const [, centre = text, rest = ""] = (range ? /^(.*\d)( \D*)$/ : /^(.*?\d\S*)( .*)$/).exec(text) ?? [];
    add(add(card, "dd", "figure", centre), "span", "rest", rest);
    add(card, "dd", "muted", remark);

    const before = matchingFigure(figure, baseline);
    if (!before) continue;
    const change = changeFrom(before.value, value, unit);
    const line = add(card, "dd", change.withinError || !change.difference ? "change slight" : "change", change.text);
    line.title = `Baseline: ${formatValue(before.value, unit)}`;
  }
  if (verdicts.length === 0) return;
  const targets = add(parent, "ul", "targets");
  targets.ariaLabel = "Targets";
  for (const verdict of verdicts) {
    add(targets, "li", verdict.outcome, formatMarkedVerdict(verdict));
  }
}
