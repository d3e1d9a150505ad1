// The sentences that several analyses' findings share.
import { max, sort, sum } from "d3-array";
import type { Estimate } from "../../model/result";
import type { OutagePosteriors } from "../../model/results/simulation";
import { amount, counted, inTurn, say, wholePercent } from "../../model/sentence";
import type { Phrase, Sentence } from "../../model/view";
import type { Heading } from "./indices";
import { busLink, outageLink } from "./links";

/** A sentence names no more than this many buses or outages. */
export const NAMED = 3;
/** It stops naming buses once they bear this share. */
const MOST = 0.9;

/** `when` opens the sentence, as "Over the next 24 h, " does. */
export function howMuch(
  { lole, eens }: Record<"lole" | "eens", Estimate>,
  headings: Record<"lole" | "eens", Heading>,
  when = "",
): Sentence {
  const start = (words: string): string => (when ? when + words.toLowerCase() : words);
  if (eens.upper === 0) return say`${start("No")} load is lost.`;
  const [time, energy] = [amount(lole, headings.lole.unit), amount(eens, headings.eens.unit)];
  if (eens.value === 0) return say`${start("No")} loss of load was found, which leaves room for an EENS of ${energy}.`;
  return say`${start("Expect")} to lose load for ${time} (LOLE), and to leave ${energy} unsupplied (EENS).`;
}

/** Nothing where there is one bus, or no loss. */
export function where(amounts: [bus: string, amount: number][], what = "the energy"): Sentence[] {
  const total = sum(amounts, ([, amount]) => amount);
  if (amounts.length < 2 || !(total > 0)) return [];
  const ranked = sort(
    amounts.filter(([, amount]) => amount > 0),
    ([, amount]) => -amount,
  );
  const shareOf = (count: number): number => sum(ranked.slice(0, count), ([, amount]) => amount) / total;
  const named = ranked.slice(0, NAMED).filter((_, i) => shareOf(i) < MOST);
  if (ranked.length === 1) return [say`All of ${what} is lost at bus ${busLink(ranked[0][0])}.`];
  const places = inTurn(named.map(([id, amount]) => say`bus ${busLink(id)} (${wholePercent(amount / total)})`));
  return shareOf(named.length) > 0.5
    ? [say`Most of ${what} is lost at ${places}.`]
    : [say`The loss is spread over ${counted(ranked.length, "bus", "buses")}, led by ${places}.`];
}

export function whereEnergyIsLost(buses: Record<string, { eens: Estimate }>): Sentence[] {
  return where(Object.entries(buses).map(([id, { eens }]) => [id, eens.value]));
}

/** The largest shares that their errors tell from zero, as "G1 (45 %) and L9 (19 %)". None is far below a doubtful one. */
export function leaders(shares: { name: Phrase | Phrase[]; share: number; error?: number }[]): Sentence | undefined {
  const doubtful = max(shares, ({ share, error = 0 }) => (share > error ? 0 : share)) ?? 0;
  const sure = shares.filter(({ share, error = 0 }) => share > Math.max(error, 0.005) && share + error >= doubtful);
  const first = sort(sure, ({ share }) => -share).slice(0, NAMED);
  return first.length
    ? inTurn(first.map(({ name, share }) => say`${name} (${wholePercent(Math.min(share, 1))})`))
    : undefined;
}

export function whatIsOut({ causes, posteriors }: OutagePosteriors): Sentence[] {
  const all = Object.entries({ ...causes, ...posteriors });
  const outages = leaders(all.map(([id, { posterior, error }]) => ({ name: outageLink(id), share: posterior, error })));
  return outages ? [say`While load is lost, what is most often out is ${outages}.`] : [];
}
