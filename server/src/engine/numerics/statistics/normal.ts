import type { Random } from "./random";

/** The standard deviations in half of a 95 % interval. */
export const Z_95 = 1.959964;

/** Box and Muller's method. Unlike d3's, it keeps no spare draw, so one function serves every stream. */
export function drawNormal(random: Random): number {
  return Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
}

/** A standard normal draw, given that it exceeds `least`. Out in the tail it takes Marsaglia's method. */
export function drawNormalAbove(random: Random, least: number): number {
  const isTail = least > 0.5;
  for (;;) {
    const draw = isTail ? Math.sqrt(least ** 2 - 2 * Math.log(random())) : drawNormal(random);
    if (isTail ? random() * draw < least : draw > least) return draw;
  }
}
