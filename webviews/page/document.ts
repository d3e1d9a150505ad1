// The HTML report: every analysis in turn, in place of the plain tables that it shows without scripts.
import type { Report, ShownAnalysis } from "../../server/src/model/report";
import { counterpartOf } from "../../server/src/views/comparison";
import { add } from "../shared/dom";
import { drawAnalysis } from "./analysis";
import { drawDiagnostics } from "./diagnostics";
import { Memory } from "./memory";

function saveChart(name: string, svg: string): void {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  link.click();
  URL.revokeObjectURL(link.href);
}

export function drawDocument(
  main: HTMLElement,
  { analyses, diagnostics, network, comparison }: Report<ShownAnalysis>,
): void {
  main.replaceChildren();
  drawDiagnostics(main, diagnostics);
  const page = { network, memory: new Memory(), saveChart };
  for (const analysis of analyses) {
    const article = add(main, "article");
    const heading = add(article, "h2", "", `${analysis.name} `);
    add(heading, "span", "muted", analysis.partial ? `${analysis.type}, stopped early` : analysis.type);
    drawAnalysis(article, analysis, page, counterpartOf(analysis, analyses, comparison?.baseline.analyses));
  }
  window.addEventListener("beforeprint", () => {
    for (const table of main.querySelectorAll(".scroller")) table.dispatchEvent(new Event("print"));
  });
}
