// The top of the panel: the study's name, what can be done with it, and how current the results are.
import type { AnalysisReport } from "../../server/src/model/report";
import { stageShare, type FromWebview, type Shown } from "../../server/src/views/messages";
import { add } from "../shared/dom";
import { addButton } from "../shared/toolkit";

function noticesOf({ stale, progress, baseline, report }: Shown, analysis?: AnalysisReport): string[] {
  const notices = [];
  if (!report && !progress) notices.push("This study has not run yet.");
  if (stale && report) notices.push("Stale: the files have changed since this run.");
  if (analysis?.partial) notices.push(progress ? "Partial: these figures are still changing." : "Stopped early.");
  if (baseline) notices.push("Changes are from the pinned baseline. ≈ marks one within the error.");
  return notices;
}

/** Gives the function that brings the toolbar up to date. */
export function addToolbar(
  parent: HTMLElement,
  send: (message: FromWebview) => void,
): (shown: Shown, analysis?: AnalysisReport) => void {
  const bar = add(parent, "header", "toolbar");
  const title = add(bar, "h1");
  let running = false;
  const run = addButton(bar, "Run", () => send({ type: running ? "cancel" : "run" }), { appearance: "primary" });
  const pin = addButton(bar, "Pin Baseline", () => send({ type: "pinBaseline" }));
  const unpin = addButton(bar, "Clear Baseline", () => send({ type: "clearBaseline" }));
  const save = addButton(bar, "Export", () => send({ type: "export" }));
  const status = add(parent, "div", "status");
  const notices = add(status, "span");
  const stage = add(status, "span", "muted");
  const meter = add(status, "progress");
  notices.role = "status";
  meter.ariaLabel = "Progress";

  return (shown, analysis) => {
    const { report, baseline, progress, stale } = shown;
    const text = noticesOf(shown, analysis).join(" ");
    running = progress !== undefined;
    title.textContent = report?.title ?? "Results";
    run.textContent = running ? "Cancel" : "Run";
    pin.hidden = save.hidden = !report?.analyses.length;
    unpin.hidden = !baseline;
    if (notices.textContent !== text) notices.textContent = text;
    notices.className = stale || analysis?.partial ? "warning" : "muted";
    stage.textContent = progress ? `Running ${progress.analysis}` : "";
    meter.hidden = !progress;
    const share = stageShare(progress);
    if (share) meter.value = share;
    else meter.removeAttribute("value");
  };
}
