// What the fuzzy charts share: a figure's outline, and its range at the slider's alpha.
import { line, scaleLinear } from "d3";
import type { Fuzzy } from "../../server/src/model/result";
import { formatRange } from "../../server/src/views/figures";
import type { Scale } from "../shared/axes";
import { addSlider } from "../shared/slider";
import type { Context } from "./context";

/** Straight between the levels on either side. */
export function rangeAt({ levels }: Fuzzy, alpha: number): [lower: number, upper: number] {
  const alphas = levels.map((level) => level.alpha);
  const endAt = (end: "lower" | "upper"): number => {
    const ends = levels.map((level) => level[end]);
    return levels.length === 1 ? ends[0] : scaleLinear(alphas, ends)(alpha);
  };
  return [endAt("lower"), endAt("upper")];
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

export function addAlphaSlider(parent: HTMLElement, context: Context, onInput: (alpha: number) => void): void {
  const settings = context.remember({ alpha: 0.5 });
  addSlider(parent, {
    label: "Alpha",
    min: 0,
    max: 1,
    step: 0.01,
    value: settings.alpha,
    describe: (alpha) => alpha.toFixed(2),
    onInput: (alpha) => {
      settings.alpha = alpha;
      onInput(alpha);
    },
  });
}
