// Most edits to a study only change a number. Its data then follows from the last text's, without a parse.
import { isMap, isNode, isScalar, isSeq, type Document } from "yaml";
import type { Path } from "../model/diagnostic";

/** Where a number stands in a text, and in its data. */
export interface NumberPlace {
  start: number;
  end: number;
  path: Path;
}

/** It must have had no faults. */
interface LastText {
  text: string;
  data: unknown;
  tree: Document;
  edited?: NumberPlace;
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

/** The number at an offset. The tree may take a parse, so it is asked for last. */
function numberEdited(last: LastText, offset: number): NumberPlace | undefined {
  const { edited, text } = last;
  if (edited && edited.start <= offset && offset <= edited.end) return edited;
  const isByDigit = /\d/.test(text.slice(Math.max(offset - 1, 0), offset + 2));
  return isByDigit ? numberAt(last.tree.contents, offset, []) : undefined;
}

/** The data of a text that differs from the last in one number alone, and where that number now is. */
export function afterNumberEdit(last: LastText, text: string): { data: unknown; edited: NumberPlace } | undefined {
  let same = 0;
  while (same < text.length && text[same] === last.text[same]) same++;
  const place = numberEdited(last, same);
  if (!place) return undefined;
  const end = place.end + text.length - last.text.length;
  const token = text.slice(place.start, end);
  if (!isPlainNumber(token) || text.slice(end) !== last.text.slice(place.end)) return undefined;
  return { data: withValue(last.data, place.path, Number(token)), edited: { ...place, end } };
}
