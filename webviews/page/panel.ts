// The results panel in the editor: one analysis at a time, redrawn as reports arrive.
import type { AnalysisReport } from "../../server/src/model/report";
import type { DiagramFrame } from "../../server/src/model/view";
import { comparedAnalysis, counterpartOf, editsBetween } from "../../server/src/views/comparison";
import { NOTATION } from "../../server/src/views/figures";
import type { FromWebview, Shown, ToWebview } from "../../server/src/views/messages";
import { add } from "../shared/dom";
import { connect } from "../shared/vscode";
import { drawAnalysis, type Page } from "./analysis";
import { drawDiagnostics } from "./diagnostics";
import { keepingFocus } from "./focus";
import { Memory } from "./memory";
import { drawTabs } from "./tabs";
import { addToolbar } from "./toolbar";

const SAVE_DELAY_MS = 200;

export class Panel {
  private readonly editor = connect<FromWebview, ToWebview, [string, object][]>((message) => this.receive(message));
  private readonly memory = new Memory(this.editor.getState());
  private readonly choice = this.memory.recall([], { analysis: "" });
  private readonly updateToolbar = addToolbar(document.body, (message) => this.editor.postMessage(message));
  private readonly problems = add(document.body, "div");
  private readonly tabs = add(document.body, "nav", "tabs");
  private readonly main = add(document.body, "main");
  private shown: Shown = { stale: false };
  /** What `main` was last drawn from. A report that leaves it the same disturbs nothing. */
  private drawnFrom = "";
  private solving?: { key: string; resolve: (frame?: DiagramFrame) => void };
  private pendingSave = 0;

  start(): void {
    this.tabs.role = "tablist";
    this.tabs.ariaLabel = "Analyses";
    this.main.role = "tabpanel";
    for (const type of ["click", "input", "change", "keyup", "scroll", "wheel"]) {
      window.addEventListener(type, () => this.saveSoon(), { capture: true, passive: true });
    }
    window.addEventListener("scroll", () => (this.scroll().top = window.scrollY));
    this.draw();
    this.editor.postMessage({ type: "ready" });
  }

  private saveSoon(): void {
    clearTimeout(this.pendingSave);
    this.pendingSave = window.setTimeout(() => this.editor.setState(this.memory.save()), SAVE_DELAY_MS);
  }

  private analysis(): AnalysisReport | undefined {
    const analyses = this.shown.report?.analyses;
    return analyses?.find(({ name }) => name === this.choice.analysis) ?? analyses?.[0];
  }

  private scroll(): { top: number } {
    return this.memory.recall([this.analysis()?.name ?? ""], { top: 0 });
  }

  private receive(message: ToWebview): void {
    switch (message.type) {
      case "show":
        this.shown = message;
        return this.draw();
      case "status":
        this.shown = { ...this.shown, stale: message.stale, progress: message.progress };
        return this.drawStatus();
      case "select":
        return this.select(message.analysis);
      case "solved":
        if (this.solving?.key === JSON.stringify(message.out)) this.solving.resolve(message.frame);
    }
  }

  private select(analysis: string): void {
    this.choice.analysis = analysis;
    this.saveSoon();
    this.draw();
  }

  private drawStatus(): void {
    this.updateToolbar(this.shown, this.analysis());
    this.main.classList.toggle("stale", this.shown.stale);
  }

  private draw(): void {
    const { report, baseline } = this.shown;
    const own = this.analysis();
    const analysis =
      own && report && baseline
        ? comparedAnalysis(own, report.analyses, baseline, editsBetween(baseline.definitions, report.definitions))
        : own;
    const names = report?.analyses.map(({ name }) => name) ?? [];
    const { top } = this.scroll();
    this.drawStatus();
    this.problems.replaceChildren();
    drawDiagnostics(this.problems, report?.diagnostics ?? []);
    drawTabs(this.tabs, names, analysis?.name ?? "", (name) => this.select(name));

    const before = own && report && counterpartOf(own, report.analyses, baseline?.analyses);
    const drawnFrom = JSON.stringify([
      analysis?.name,
      analysis?.view,
      analysis?.verdicts,
      before?.view,
      report?.network,
    ]);
    if (drawnFrom === this.drawnFrom) return;
    this.drawnFrom = drawnFrom;
    keepingFocus(this.main, () => {
      this.main.replaceChildren();
      if (!report || !analysis) return;
      this.main.ariaLabel = analysis.name;
      drawAnalysis(this.main, analysis, this.pageFor(analysis.name, report.network), before);
      add(this.main, "p", "muted notation", NOTATION);
    });
    window.scrollTo({ top });
  }

  private pageFor(analysis: string, network: Page["network"]): Page {
    return {
      network,
      memory: this.memory,
      reveal: (link) => this.editor.postMessage({ type: "reveal", link }),
      saveChart: (name, svg) => this.editor.postMessage({ type: "saveChart", name, svg }),
      solve: (out) =>
        new Promise((resolve) => {
          this.solving = { key: JSON.stringify(out), resolve };
          this.editor.postMessage({ type: "solve", out, analysis });
        }),
    };
  }
}
