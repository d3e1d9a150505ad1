/** The work grows by this much between two looks at the error. */
const GROWTH = 1.1;

/**
 * When a sample is large enough. To stop as soon as an interval is narrow would favour the runs that have missed
 * something. So, as in Stein's two-stage rule (1945), the size must be one that an earlier look asked for:
 *
 *   n ≥ n' (error' / wanted)², and error ≤ wanted, where primes mark the look before.
 *
 * Looks fall at fixed sizes, so two systems that differ little stop after the same draws.
 */
export class StoppingRule {
  private nextLook = 1;
  private needed = Infinity;

  /** The share of the work that is done after so many chunks: 1 to stop. `workRatio` is (error / wanted)². */
  progress(chunks: number, workRatio: () => number): number {
    if (chunks >= this.nextLook) {
      const wasAskedFor = this.needed <= chunks;
      this.needed = chunks * workRatio();
      this.nextLook = Math.ceil(chunks * GROWTH);
      if (wasAskedFor && this.needed <= chunks) return 1;
    }
    // `|| 0` keeps a tally that cannot tell yet from spoiling the progress.
    return chunks / Math.max(this.needed, this.nextLook) || 0;
  }
}
