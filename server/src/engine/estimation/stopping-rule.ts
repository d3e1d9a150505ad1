/** How many looks at the error, evenly spaced, fall in each doubling of the work. */
const LOOKS = 32;
/** An earlier look counts once the work has grown by this much. */
const LAG = 1.1;

/**
 * When a sample is large enough. To stop as soon as an interval is narrow would favour the runs that have missed
 * something. So, as in Stein's two-stage rule (1945), the size must be one that an earlier look asked for:
 *
 *   n ≥ n' (error' / wanted)², and error ≤ wanted, where primes mark the earlier look.
 *
 * Looks fall at fixed sizes, so two systems that differ little stop after the same draws, even if the chunks of
 * one are twice the size.
 */
export class StoppingRule {
  private readonly looks: { chunks: number; needed: number }[] = [];
  private nextLook = 1;

  /** The share of the work that is done after so many chunks: 1 to stop. `workRatio` is (error / wanted)². */
  progress(chunks: number, workRatio: () => number): number {
    const { looks } = this;
    if (chunks >= this.nextLook) {
      const earlier = looks.findLast((look) => look.chunks * LAG <= chunks)?.needed ?? Infinity;
      const needed = chunks * workRatio();
      if (earlier <= chunks && needed <= chunks) return 1;
      looks.push({ chunks, needed });
      this.nextLook = chunks + Math.ceil(2 ** Math.floor(Math.log2(chunks)) / LOOKS);
    }
    // `|| 0` keeps a tally that cannot tell yet from spoiling the progress.
    return chunks / Math.max(looks[looks.length - 1].needed, this.nextLook) || 0;
  }
}
