/**
 * Shares a total so that the highest level falls first, down to the next, and so on:
 *
 *   share(i) = min(max((level(i) − z) · width(i), 0), most(i)),   with z such that Σ share = total.
 *
 * With a store's hours left as its level, that leaves the least energy unserved in a shortage (Evans, Tindemans and
 * Angeli, IEEE Transactions on Power Systems, 2019). The total must be less than Σ most.
 */
export function shareByLevel(
  total: number,
  levels: Float64Array,
  widths: Float64Array,
  most: Float64Array,
  shares: Float64Array,
): void {
  // Σ share is straight between the levels at which a share begins or ends.
  const corners: { level: number; width: number }[] = [];
  for (let i = 0; i < most.length; i++) {
    if (!most[i]) continue;
    corners.push({ level: levels[i], width: widths[i] }, { level: levels[i] - most[i] / widths[i], width: -widths[i] });
  }
  corners.sort((a, b) => b.level - a.level);
  let [z, width, left] = [corners[0].level, 0, total];
  for (const corner of corners) {
    if (width * (z - corner.level) > left) {
      z -= left / width;
      break;
    }
    left -= width * (z - corner.level);
    z = corner.level;
    width += corner.width;
  }
  for (let i = 0; i < most.length; i++)
    shares[i] = most[i] && Math.min(Math.max((levels[i] - z) * widths[i], 0), most[i]);
}
