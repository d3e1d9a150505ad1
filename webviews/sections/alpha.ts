// What the fuzzy charts share: a figure's outline, and its range at the slider's alpha.
import { line } from "d3";
import type { Fuzzy } from "../../server/src/model/result";
import { formatRange } from "../../server/src/views/figures";
import type { Scale } from "../shared/axes";
import type { Frame } from "../shared/frame";
import { addSlider } from "../shared/slider";
import type { Context } from "./context";

/** Every fuzzy figure has a level at each of these steps. Between them a range may jump, so none is made up. */
const ALPHA_STEP = 0.1;

export function rangeAt({ levels }: Fuzzy, alpha: number): [lower: number, upper: number] {
  const { lower, upper } = levels.findLast((level) => level.alpha <= alpha + 1e-9) ?? levels[0];
  return [lower, upper];
}

export function formatRangeAt(value: Fuzzy, alpha: number, unit = ""): string {
  return `${formatRange(...rangeAt(value, alpha))} ${unit}`.trimEnd();
}

export function supportOf({ levels: [widest] }: Fuzzy): number[] {
  return [widest.lower, widest.upper];
}

/** Up the lower ends and down the upper ones. `x` must clamp, in case an end is off its scale. */
export function outlineOf({ levels }: Fuzzy, x: Scale, y: Scale): string | null {
  const rising = levels.map(({ alpha, lower }): [number, number] => [x(lower), y(alpha)]);
  const falling = levels.map(({ alpha, upper }): [number, number] => [x(upper), y(alpha)]);
  return line()([...rising, ...falling.reverse()].filter(([left]) => Number.isFinite(left)));
}

export function addAlphaSlider(
  parent: HTMLElement,
  frame: Frame,
  context: Context,
  onInput: (alpha: number) => void,
): void {
  const settings = context.remember({ alpha: 0.5 });
  // Written on the chart too, for when it is saved or printed.
  const caption = frame.area.append("g").attr("class", "axis").append("text").attr("text-anchor", "end");
  caption.attr("x", frame.width).attr("y", frame.height + frame.margin.bottom - 8);
  addSlider(parent, {
    label: "Alpha",
    min: 0,
    max: 1,
    step: ALPHA_STEP,
    value: settings.alpha,
    describe: (alpha) => alpha.toFixed(1),
    onInput: (alpha) => {
      settings.alpha = alpha;
      caption.text(`α = ${alpha.toFixed(1)}`);
      onInput(alpha);
    },
  });
}
