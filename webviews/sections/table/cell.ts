import type { Cell, Link } from "../../../server/src/model/view";
import { changeFrom } from "../../../server/src/views/change";
import { basisOf, formatCell, formatValue, isValue } from "../../../server/src/views/figures";
import { add } from "../../shared/dom";
import type { Services } from "../context";
import { addLink } from "../link";

/** In a short table, longer text wraps, so that a printed report has all of it. */
const LONG_TEXT = 40;

function drawLinks(parent: HTMLElement, links: Link[], reveal: (link: Link) => void): void {
  links.forEach((link, i) => {
    if (i > 0) parent.append(", ");
    addLink(parent, link, reveal);
  });
}

/** `before` is the same cell in the baseline. */
export function drawCell(parent: HTMLElement, cell: Cell, before: Cell, { reveal }: Services): void {
  if (Array.isArray(cell) && reveal) drawLinks(parent, cell, reveal);
  else parent.textContent = formatCell(cell);
  if (!isValue(cell)) {
    parent.title = formatCell(cell);
    parent.classList.toggle("long", parent.title.length > LONG_TEXT);
    return;
  }
  parent.title = basisOf(cell);
  if (!isValue(before)) return;
  const { text, brief, difference, withinError } = changeFrom(before, cell);
  if (difference === 0) return;
  const mark = add(parent, "span", withinError ? "change slight" : "change", withinError ? `≈ ${brief}` : brief);
  mark.title = mark.ariaLabel = `${text}. Baseline: ${formatValue(before)}`;
}
