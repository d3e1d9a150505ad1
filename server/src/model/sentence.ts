// Sentences as data, so that each format rounds their figures and links their names in its own way.
import type { Amount, Phrase, Sentence } from "./view";

/** A template tag. A list, such as another sentence, is set in place. */
export function say(texts: TemplateStringsArray, ...parts: (Phrase | Phrase[])[]): Sentence {
  return texts.flatMap((text, i) => [text, parts[i] ?? ""].flat()).filter((phrase) => phrase !== "");
}

export function amount(value: Amount["value"], unit = ""): Amount {
  return { value, unit };
}

/** Such as "A, B and C". */
export function inTurn(items: (Phrase | Phrase[])[], last = " and "): Sentence {
  return items.flatMap((item, i) => [i === 0 ? [] : i < items.length - 1 ? ", " : last, item].flat());
}

/** A share in whole per cent, which never reads as none or all unless it is. */
export function wholePercent(share: number): string {
  if (share > 0 && share < 0.005) return "under 1 %";
  return share >= 0.995 && share < 1 - 1e-9 ? "over 99 %" : `${Math.round(100 * share).toLocaleString("en")} %`;
}

/** Such as `1 bus` or `1,175 buses`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}
