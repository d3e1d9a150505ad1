// One analysis on the page: its headline, and then each section under its title.
import type { ShownAnalysis, NetworkOutline } from "../../server/src/model/report";
import type { Note, Section } from "../../server/src/model/view";
import { drawBars } from "../sections/bars";
import { drawBlockDiagram } from "../sections/block-diagram";
import { ChosenOutage, type Context, type Services } from "../sections/context";
import { drawDiagram } from "../sections/diagram/diagram";
import { drawDominance } from "../sections/dominance";
import { drawFinding } from "../sections/finding";
import { drawHeadline } from "../sections/headline";
import { drawHeatMap } from "../sections/heat-map";
import { drawMarkovChain } from "../sections/markov-chain";
import { drawPlot } from "../sections/plot";
import { drawPossibility } from "../sections/possibility";
import { drawRegret } from "../sections/regret";
import { drawTable } from "../sections/table/table";
import { add } from "../shared/dom";
import { standaloneSvg } from "../shared/export-svg";
import { addButton } from "../shared/toolkit";
import type { Memory } from "./memory";

export interface Page extends Services {
  network: NetworkOutline;
  memory: Memory;
  saveChart: (name: string, svg: string) => void;
}

function drawContent(parent: HTMLElement, section: Exclude<Section, Note>, context: Context, baseline?: Section): void {
  switch (section.kind) {
    case "table":
      return drawTable(parent, section, context, baseline?.kind === "table" ? baseline : undefined);
    case "plot":
      return drawPlot(parent, section);
    case "bars":
      return drawBars(parent, section, context);
    case "heat-map":
      return drawHeatMap(parent, section);
    case "possibility":
      return drawPossibility(parent, section, context);
    case "regret":
      return drawRegret(parent, section, context);
    case "dominance":
      return drawDominance(parent, section, context);
    case "block-diagram":
      return drawBlockDiagram(parent, section);
    case "markov-chain":
      return drawMarkovChain(parent, section);
    case "diagram":
      return drawDiagram(parent, section, context);
  }
}

/** A table of outages has the diagram just under it, so that both are in view. */
function arranged(sections: Section[]): Section[] {
  const table = sections.find((section) => section.kind === "table" && section.outageColumn !== undefined);
  if (!table) return sections;
  const diagram = sections.find(({ kind }) => kind === "diagram") ?? { kind: "diagram", title: "Network", frames: [] };
  return sections
    .filter((section) => section !== diagram)
    .flatMap((section) => (section === table ? [table, diagram] : section));
}

/** Titles may hold counts, such as "87 cut sets", which differ from run to run. */
function matching(sections: Section[], wanted: Exclude<Section, Note>): Section | undefined {
  const alike = sections.filter((section): section is typeof wanted => section.kind === wanted.kind);
  const stem = (title: string): string => title.replace(/[\d,]+/g, "");
  const sameStem = alike.filter(({ title }) => stem(title) === stem(wanted.title));
  return alike.find(({ title }) => title === wanted.title) ?? (sameStem.length === 1 ? sameStem[0] : undefined);
}

function addSaveButton(header: HTMLElement, chart: SVGSVGElement, analysis: string, title: string, page: Page): void {
  const words = `${analysis} ${title}`.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["chart"];
  const name = `${words.join("-").slice(0, 80)}.svg`;
  const save = (): void => page.saveChart(name, standaloneSvg(chart, title));
  addButton(header, "Save SVG", save, { appearance: "icon", label: `Save ${title} as SVG` });
}

export function drawAnalysis(parent: HTMLElement, analysis: ShownAnalysis, page: Page, baseline?: ShownAnalysis): void {
  const recall =
    (...names: string[]): Context["remember"] =>
    (defaults) =>
      page.memory.recall([analysis.name, ...names], defaults);
  drawFinding(parent, analysis, { ...page, remember: recall("finding") });
  drawHeadline(parent, analysis, baseline);
  const sections = add(parent, "div", "sections");
  const outage = new ChosenOutage();
  for (const section of arranged(analysis.view.sections)) {
    if (section.kind === "note") {
      add(sections, "p", "note", section.text);
      continue;
    }
    const { kind, title } = section;
    const element = add(sections, "section", kind);
    const header = add(element, "header");
    element.ariaLabel = title;
    add(header, "h3", "", title);
    const remember = recall(kind, title);
    drawContent(element, section, { ...page, outage, remember }, matching(baseline?.view.sections ?? [], section));
    const chart = element.querySelector<SVGSVGElement>("svg.chart");
    if (chart) addSaveButton(header, chart, analysis.name, title, page);
  }
}
