// What a word that is not known was meant to be.
import { distance } from "fastest-levenshtein";

const MAX_COMPARED = 100;
/** In a word no longer than this, one other letter makes another word, as in mttr and mttf. */
const SHORT_WORD = 4;

/** The known word that `word` most likely misspells. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const edits = distance(word.slice(0, MAX_COMPARED).toLowerCase(), candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** Without letter case, leading zeros, or the marks between its parts. A mark between two numbers stays. */
export function bare(word: string): string {
  return word
    .toLowerCase()
    .replace(/(?<!\d)0+(?=\d)/g, "")
    .replace(/(?<=\p{L})[\s_-]+|[\s_-]+(?=\p{L})/gu, "");
}

/** The numbers and lone letters in a name, which tell it from its neighbours: L6 from L66, and unitA from unitB. */
function marksOf(word: string): string {
  return bare(word.match(/\d+|(?<!\p{L})\p{L}(?!\p{L})|(?<=\p{Ll})\p{Lu}(?!\p{Ll})/gu)?.join() ?? "");
}

/** Whether one letter was dropped, added, mistyped or swapped with the next. */
function isSlip(word: string, known: string): boolean {
  const [typed, meant] = [bare(word), bare(known)];
  if (typed[0] !== meant[0] || marksOf(word) !== marksOf(known)) return false;
  // A letter at the end may be a unit or a qualifier.
  if (typed.startsWith(meant)) return typed === `${meant}s`;
  const at = [...typed].findIndex((letter, i) => letter !== meant[i]);
  if (at > 0 && typed.slice(0, at) + typed[at + 1] + typed[at] + typed.slice(at + 2) === meant) return true;
  return distance(typed, meant) === 1 && (typed.length !== meant.length || meant.length > SHORT_WORD);
}

/** The known words that `word` can only be a spelling of, or a slip for. One alone is safe to put in its place. */
export function spellingsOf(word: string, known: readonly string[]): string[] {
  if (word.length > MAX_COMPARED) return [];
  const typed = bare(word);
  const same = known.filter((candidate) => bare(candidate) === typed);
  if (same.length) return same;
  const close = known.filter((candidate) => distance(typed, bare(candidate)) <= 2);
  const slips = close.filter((candidate) => isSlip(word, candidate));
  // Among longer words, one that is two letters away is a rival too: repairTate may be a time or a rate.
  return slips.length && typed.length > SHORT_WORD ? close : slips;
}

/** The message for a name that is not defined. A close match is suggested, and only a sure one is a replacement. */
export function unknown(
  kind: string,
  word: string,
  known: Iterable<string>,
): { message: string; replacement?: string } {
  const names = [...known];
  const fault = `Unknown ${kind} "${word}".`;
  const parts = word.split(/\s+/);
  if (parts.length > 1 && parts.every((part) => names.includes(part))) {
    return { message: `${fault} If these are several, put a comma between them.` };
  }
  const [sure, ...rivals] = spellingsOf(word, names) as (string | undefined)[];
  if (sure !== undefined && !rivals.length) return { message: `${fault} Did you mean "${sure}"?`, replacement: sure };
  const best = nearest(word, names);
  if (best === undefined) return { message: `${fault} Define it first.` };
  const [typed, meant] = [word.slice(0, MAX_COMPARED).toLowerCase(), best.toLowerCase()];
  const isClose =
    distance(typed, meant) <= Math.max(2, meant.length / 2) || meant.includes(typed) || typed.includes(meant);
  return {
    message: `${fault} ${isClose ? `Did you mean "${best}"?` : `Correct or remove it: the nearest is "${best}".`}`,
  };
}
