// The preview of a rule base. It sends the reader's choices to the extension, and draws what comes back.
import type { FromPreview, PreviewChoice, RuleDrawing, RulePreview } from "../server/src/model/rule-preview";
import { keepingFocus } from "./page/focus";
import { Controls } from "./preview/controls";
import sheet from "./preview/preview.css" with { type: "text" };
import { drawRules } from "./preview/rules";
import { drawSurface } from "./preview/surface";
import { describeValue, drawTerms } from "./preview/terms";
import { add, addReadout } from "./shared/dom";
import { applyTheme } from "./shared/theme";
import { connect } from "./shared/vscode";

applyTheme(sheet);
const editor = connect<FromPreview, RulePreview, PreviewChoice>(show);
const reveal = (line: number): void => editor.postMessage({ type: "reveal", line });

const header = add(document.body, "header");
const fault = add(header, "p", "fault");
fault.role = "alert";
fault.hidden = true;
const result = addReadout(header);
result.className = "result";
const controls = new Controls(header, editor.getState() ?? { values: [] }, (choice) => {
  editor.setState(choice);
  editor.postMessage({ type: "choose", choice });
});
const main = add(document.body, "main");

function addSection(title: string): HTMLElement {
  const section = add(main, "section");
  section.ariaLabel = title;
  add(section, "h2", "", title);
  return section;
}

function draw(drawing: RuleDrawing): void {
  main.replaceChildren();
  const inputs = addSection("Inputs");
  for (const input of drawing.inputs) drawTerms(inputs, input);
  const outputs = addSection("Rules and outputs");
  for (const output of drawing.outputs) drawTerms(outputs, output);
  drawRules(outputs, drawing.rules, reveal);
  drawSurface(addSection("Response surface"), drawing, (change) => controls.choose(change));
}

/** While the text has an error, the last drawing stays, dimmed. */
function show(preview: RulePreview): void {
  fault.hidden = "drawing" in preview;
  document.body.classList.toggle("stale", !fault.hidden);
  if ("fault" in preview) {
    fault.textContent = `Line ${preview.fault.line}: ${preview.fault.message}`;
    return;
  }
  result.textContent = preview.drawing.outputs.map(describeValue).join("; ");
  controls.fit(preview.drawing.inputs);
  keepingFocus(main, () => draw(preview.drawing));
}

controls.choose({});
