// Most edits to a study only change a number. Its data then follows from the last text's, without a parse.
import { isMap, isNode, isScalar, isSeq, type Document } from "yaml";
import type { Path } from "../model/diagnostic";

/** Where a number stands in a text, and in its data. */
export interface NumberPlace {
  start: number;
  end: number;
  path: Path;
}

/** Spelled as JavaScript spells it, and so read as a number by YAML and JSON alike. */
const isPlainNumber = (token: string): boolean => /^-?\d/.test(token) && String(Number(token)) === token;

/** Undefined where there is none, or an alias may repeat it. */
function numberAt(node: unknown, offset: number, path: Path): NumberPlace | undefined {
  if (!isNode(node) || !node.range || node.anchor || node.tag) return undefined;
  const [start, end] = node.range;
  if (offset < start || offset > end) return undefined;
  if (isScalar(node)) return typeof node.value === "number" ? { start, end, path } : undefined;
  const children = isMap(node)
    ? node.items.map(({ key, value }) => ({ step: isScalar(key) ? key.source : undefined, value }))
    : (isSeq(node) ? node.items : []).map((value, step) => ({ step, value }));
  for (const { step, value } of children) {
    const found = step === undefined || step === "<<" ? undefined : numberAt(value, offset, [...path, step]);
    if (found) return found;
  }
  return undefined;
}

function withValue(data: unknown, [step, ...rest]: Path, value: number): unknown {
  if (step === undefined) return value;
  if (Array.isArray(data)) return data.with(Number(step), withValue(data[Number(step)], rest, value));
  return { ...(data as object), [step]: withValue((data as Record<string, unknown>)[step], rest, value) };
}

/**
 * The data of a text that differs from the last in one number alone, and where that number now is. The last must have
 * had no faults. Its tree is asked for only when the number is another than the one last `edited`.
 */
export function afterNumberEdit(
  last: { text: string; data: unknown; tree: Document; edited?: NumberPlace },
  text: string,
): { data: unknown; edited: NumberPlace } | undefined {
  let same = 0;
  while (same < text.length && text[same] === last.text[same]) same++;
  const isSame = last.edited && last.edited.start <= same && same <= last.edited.end;
  const place = isSame
    ? last.edited
    : /\d/.test(last.text.slice(Math.max(same - 1, 0), same + 2)) && numberAt(last.tree.contents, same, []);
  if (!place) return undefined;
  const end = place.end + text.length - last.text.length;
  const token = text.slice(place.start, end);
  if (!isPlainNumber(token) || text.slice(end) !== last.text.slice(place.end)) return undefined;
  return { data: withValue(last.data, place.path, Number(token)), edited: { ...place, end } };
}
