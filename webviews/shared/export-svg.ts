// A chart as a file that needs no style sheet, in plain SVG 1.1 that drawing programs read.
import { rgb, select } from "d3";

const TITLE_HEIGHT = 28;
const PAINTS = ["fill", "stroke"];
const STYLES = [
  "fill-opacity",
  "stroke-opacity",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linejoin",
  "paint-order",
  "font-size",
  "font-weight",
];
/** What is left of these would mean nothing outside the page. */
const DROPPED = ["class", "style", "role", "tabindex", "aria-description"];

/** Mixed colours compute to `color(srgb r g b)`, which only browsers know. */
function plainColour(colour: string): string {
  const mixed = /^color\(srgb (\S+) (\S+) ([^\s)]+)/.exec(colour);
  return mixed ? rgb(255 * +mixed[1], 255 * +mixed[2], 255 * +mixed[3]).formatHex() : colour;
}

function copyStyles(from: Element, to: Element): void {
  const style = getComputedStyle(from);
  for (const name of DROPPED) to.removeAttribute(name);
  if (from.matches("svg, g")) return;
  for (const name of PAINTS) to.setAttribute(name, plainColour(style.getPropertyValue(name)));
  for (const name of STYLES) to.setAttribute(name, style.getPropertyValue(name));
}

export function standaloneSvg(chart: SVGSVGElement, title: string): string {
  const copy = chart.cloneNode(true) as SVGSVGElement;
  const copies = [copy, ...copy.querySelectorAll("*")];
  copy.querySelector(".cursor")?.remove();
  [chart, ...chart.querySelectorAll("*")].forEach((original, i) => copyStyles(original, copies[i]));

  const page = getComputedStyle(document.body);
  const { width, height } = chart.viewBox.baseVal;
  const root = select(copy)
    .attr("viewBox", `0 ${-TITLE_HEIGHT} ${width} ${height + TITLE_HEIGHT}`)
    .attr("height", height + TITLE_HEIGHT)
    .attr("font-family", page.fontFamily);
  root
    .insert("rect", ":first-child")
    .attr("y", -TITLE_HEIGHT)
    .attr("width", width)
    .attr("height", height + TITLE_HEIGHT)
    .attr("fill", page.backgroundColor);
  root.append("text").attr("x", 8).attr("y", -9).attr("font-size", 14).attr("fill", page.color).text(title);
  // XML forbids most control characters, and a name may hold one.
  return new XMLSerializer().serializeToString(copy).replace(/\p{Cc}/gu, " ");
}
