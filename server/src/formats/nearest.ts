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

/** The message for a name that is not defined, with the nearest one as its remedy. */
export function unknown(
  kind: string,
  word: string,
  known: Iterable<string>,
): { message: string; replacement?: string } {
  const replacement = nearest(word, known);
  const remedy = replacement === undefined ? "Define it first." : `Did you mean "${replacement}"?`;
  return { message: `Unknown ${kind} "${word}". ${remedy}`, replacement };
}
