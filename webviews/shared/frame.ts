// The SVG element of a chart. Everything that explains it is drawn inside, so that it exports whole.
import { select, type Selection } from "d3";

export type Group = Selection<SVGGElement, unknown, null, undefined>;

interface Margin {
  top: number;
  right: number;
  bottom: number;
  left: number;
}

export interface Frame {
  svg: SVGSVGElement;
  /** Its origin is the top left of the plotting area, whose size follows. */
  area: Group;
  width: number;
  height: number;
  margin: Margin;
}

interface FrameOptions {
  /** What a screen reader calls the chart. */
  label: string;
  /** With the margins. */
  width?: number;
  /** Without the margins. */
  height?: number;
  margin?: Partial<Margin>;
}

export const CHART_WIDTH = 560;

export function addFrame(parent: Element, options: FrameOptions): Frame {
  const { label, width = CHART_WIDTH, height = 220 } = options;
  const margin = { top: 14, right: 24, bottom: 44, left: 72, ...options.margin };
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  const area = select(parent.appendChild(svg))
    .attr("class", "chart")
    .attr("role", "img")
    .attr("aria-label", label)
    .append("g")
    .attr("transform", `translate(${margin.left},${margin.top})`);
  resize(svg, width, height + margin.top + margin.bottom);
  return { svg, area, width: width - margin.left - margin.right, height, margin };
}

function resize(svg: SVGSVGElement, width: number, height: number): void {
  select(svg).attr("viewBox", `0 0 ${width} ${height}`).attr("width", width).attr("height", height);
}

/** Makes the chart taller, and gives the new strip. Its origin is under the left edge of the plotting area. */
export function addStrip({ svg, margin }: Frame, extra: number): Group {
  const { width, height } = svg.viewBox.baseVal;
  resize(svg, width, height + extra);
  return select(svg).append("g").attr("transform", `translate(${margin.left},${height})`);
}
