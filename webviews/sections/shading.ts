// Values as shades, for the heat map and the diagram.
import type { Axis } from "../../server/src/model/view";
import { isDrawable, scaleOver, type Scale } from "../shared/axes";
import { tint } from "../shared/theme";

/** A logarithmic scale spans no more than this ratio, or specks of risk would take most of the shades. */
const WIDEST_RATIO = 1e4;

export interface Shades {
  scale: Scale;
  /** Every value is zero, so there is nothing to explain. */
  isBlank: boolean;
  /** From 0 to 1. It is 0 for a value that the scale has no place for. */
  shareOf: (value: number | undefined) => number;
}

export function shadeScale(axis: Axis, values: number[]): Shades {
  const scale = scaleOver(axis, [0, ...values], [0, 1]).clamp(true);
  const [low, high] = scale.domain();
  if (axis.log) scale.domain([Math.max(low, high / WIDEST_RATIO), high]);
  else scale.nice(4);
  return { scale, isBlank: !values.some(Boolean), shareOf: (value) => (isDrawable(axis, value) ? scale(value) : 0) };
}

export function riskColour(share: number): string {
  return tint(0.04 + 0.96 * share);
}
