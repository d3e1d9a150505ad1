import { distance } from "fastest-levenshtein";

/** The known word that `word` most likely misspells. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const edits = distance(word.slice(0, 100).toLowerCase(), candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** The message for a name that is not defined. Only a close match is offered as a replacement. */
export function unknown(
  kind: string,
  word: string,
  known: Iterable<string>,
): { message: string; replacement?: string } {
  const best = nearest(word, known);
  if (best === undefined) return { message: `Unknown ${kind} "${word}". Define it first.` };
  const [typed, meant] = [word.slice(0, 100).toLowerCase(), best.toLowerCase()];
  const isClose =
    distance(typed, meant) <= Math.max(2, meant.length / 2) || meant.includes(typed) || typed.includes(meant);
  if (isClose) return { message: `Unknown ${kind} "${word}". Did you mean "${best}"?`, replacement: best };
  return { message: `Unknown ${kind} "${word}". Correct or remove it: the nearest is "${best}".` };
}
