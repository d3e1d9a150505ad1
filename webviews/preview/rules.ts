// The rules, each with how strongly it fires.
import type { RuleDrawing } from "../../server/src/model/rule-preview";
import { formatNumber } from "../../server/src/views/numbers";
import { add } from "../shared/dom";

/** Of more rules than this, only those that fire are listed. */
const MAX_LISTED = 100;

export function drawRules(parent: HTMLElement, rules: RuleDrawing["rules"], reveal: (line: number) => void): void {
  const listed = rules.length > MAX_LISTED ? rules.filter(({ strength }) => strength > 0) : rules;
  const list = add(parent, "ol", "rule-list");
  for (const { text, line, strength } of listed) {
    const item = add(list, "li", strength > 0 ? "fires" : "muted");
    const bar = add(item, "progress");
    bar.value = strength;
    bar.ariaHidden = "true";
    add(item, "span", "strength", formatNumber(strength, 2));
    const link = add(item, "button", "", text);
    link.title = `Go to line ${line}`;
    link.ariaLabel = text;
    link.addEventListener("click", () => reveal(line));
  }
  if (listed !== rules) add(parent, "p", "muted", `${listed.length} of ${rules.length} rules fire.`);
}
