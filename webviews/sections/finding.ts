// What an analysis opens with: a few sentences, and the assumptions behind them.
import type { ShownAnalysis } from "../../server/src/model/report";
import type { Phrase } from "../../server/src/model/view";
import { findingOf, formatPhrase } from "../../server/src/views/sentences";
import { add, onKeys } from "../shared/dom";
import type { Context } from "./context";
import { addLink } from "./link";

function drawPhrase(parent: HTMLElement, phrase: Phrase, reveal: Context["reveal"]): void {
  if (typeof phrase === "string") parent.append(phrase.replaceAll(" %", "\u00a0%"));
  else if (!("id" in phrase)) add(parent, "strong", "", formatPhrase(phrase));
  else if (!reveal) parent.append(phrase.id);
  else {
    const anchor = addLink(parent, phrase, reveal);
    anchor.tabIndex = 0;
    anchor.ariaLabel = phrase.id;
    onKeys(anchor, { Enter: () => reveal(phrase) });
  }
}

export function drawFinding(
  parent: HTMLElement,
  analysis: ShownAnalysis,
  { reveal, remember }: Pick<Context, "reveal" | "remember">,
): void {
  const opening = add(parent, "section", "opening");
  opening.ariaLabel = "Finding";
  const finding = add(opening, "ul", "finding");
  for (const sentence of findingOf(analysis)) {
    const item = add(finding, "li");
    for (const phrase of sentence) drawPhrase(item, phrase, reveal);
  }

  const settings = remember({ open: true });
  const details = add(opening, "details", "assumptions");
  details.open = settings.open;
  details.addEventListener("toggle", () => (settings.open = details.open));
  add(details, "summary", "", "Assumptions").ariaLabel = "Assumptions";
  const list = add(details, "dl", "readings muted");
  for (const { topic, text } of analysis.view.assumptions) {
    add(list, "dt", "", topic);
    add(list, "dd", "", text);
  }
}
