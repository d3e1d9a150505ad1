import { group, max } from "d3";
import type { MarkovChain } from "../../server/src/model/view";
import { formatCentre, formatValue } from "../../server/src/views/figures";
import type { Group } from "../shared/frame";
import { shorten, textWidth } from "../shared/text";
import { addScrollingFrame, BOX_HEIGHT, drawBoxes, widthFor, type Box } from "./boxes";

const ROW_PITCH = 120;
const WIDEST_LABEL = 120;
/** How far an arrow's control point lies to its left, so that a move and its return stay apart. */
const BEND = 34;

/** States in columns, by the fewest transitions between each and the first, in either direction. */
export function columnsOf({ states, transitions }: Pick<MarkovChain, "states" | "transitions">): string[][] {
  const ends = transitions.flatMap(({ from, to }) => [
    [from, to],
    [to, from],
  ]);
  const neighbours = group(ends, ([state]) => state);
  const depths = new Map(states.slice(0, 1).map(({ name }) => [name, 0]));
  // A map's iterator reaches what is added as it goes. A chain with one steady state is connected.
  for (const [state, depth] of depths) {
    for (const [, next] of neighbours.get(state) ?? []) if (!depths.has(next)) depths.set(next, depth + 1);
  }
  return [...group(depths.keys(), (state) => depths.get(state)).values()];
}

/** Where the line from a box's centre towards a point leaves the box. */
function edgeOf({ x, y, width }: Box, [towardsX, towardsY]: number[]): number[] {
  const [dx, dy] = [towardsX - x, towardsY - y];
  const share = Math.min((width / 2 + 2) / Math.abs(dx), (BOX_HEIGHT / 2 + 2) / Math.abs(dy));
  return [x + share * dx, y + share * dy];
}

function drawArrow(area: Group, from: Box, to: Box, label: string): void {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy);
  // Within a column, an arrow must go round the states between its ends.
  const bend = dx === 0 && length > 1.5 * ROW_PITCH ? from.width + BEND : BEND;
  const control = [from.x + dx / 2 + (bend * dy) / length, from.y + dy / 2 - (bend * dx) / length];
  const [start, end] = [edgeOf(from, control), edgeOf(to, control)];
  area.append("path").attr("class", "wire").attr("d", `M${start.join()}Q${control.join()} ${end.join()}`);
  const angle = (Math.atan2(end[1] - control[1], end[0] - control[0]) * 180) / Math.PI;
  area
    .append("path")
    .attr("class", "solid")
    .attr("d", "M0,0l-9,4v-8Z")
    .attr("transform", `translate(${end.join()}) rotate(${angle})`);

  const [x, y] = [0, 1].map((i) => (start[i] + 2 * control[i] + end[i]) / 4);
  const anchor = Math.abs(dy) < length / 4 ? "middle" : dy > 0 ? "start" : "end";
  area
    .append("text")
    .attr("class", "halo")
    .attr("text-anchor", anchor)
    .attr("x", x + (5 * dy) / length)
    .attr("y", y + 4 - (10 * dx) / length)
    .text(shorten(label, WIDEST_LABEL));
}

export function drawMarkovChain(parent: HTMLElement, chain: MarkovChain): void {
  const { title, states, transitions } = chain;
  const columns = columnsOf(chain);
  const leaving = group(transitions, ({ from }) => from);
  const probabilities = new Map(states.map(({ name, probability }) => [name, probability]));
  const width = widthFor(...states.flatMap(({ name, probability }) => [name, formatCentre(probability)]));
  const room = Math.min(max(transitions, ({ rate }) => textWidth(rate.label)) ?? 0, WIDEST_LABEL);
  const rows = max(columns, ({ length }) => length) ?? 1;
  const [pitch, height] = [width + room + (rows > 1 ? 100 : 50), (rows - 1) * ROW_PITCH + BOX_HEIGHT + BEND];
  const frame = addScrollingFrame(
    parent,
    title,
    (columns.length - 1) * pitch + width + (rows > 1 ? room + BEND : 0),
    height,
  );

  const boxes = columns.flatMap((names, column) =>
    names.map((name, row): Box => {
      const probability = probabilities.get(name) ?? 0;
      const moves = (leaving.get(name) ?? []).map(
        ({ to, rate }) => ` To ${to} by ${rate.label}: ${formatValue(rate.value, rate.unit)}.`,
      );
      const [x, y] = [column * pitch + width / 2, height / 2 + (row - (names.length - 1) / 2) * ROW_PITCH];
      const reading = `${name}: probability ${formatValue(probability)}.${moves.join("")}`;
      return { x, y, width, name, figure: formatCentre(probability), reading };
    }),
  );
  const boxOf = new Map(boxes.map((box) => [box.name, box]));
  for (const from of boxes) {
    for (const [name, moves] of group(leaving.get(from.name) ?? [], ({ to }) => to)) {
      const to = boxOf.get(name);
      if (to) drawArrow(frame.area, from, to, moves.map(({ rate }) => rate.label).join(" + "));
    }
  }
  drawBoxes(parent, frame, boxes);
}
