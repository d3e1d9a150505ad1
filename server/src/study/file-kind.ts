// Which files are Gridrel's own. The extension asks too, so this loads no parser.
export type FileKind = "study" | "case" | "rules";

const BLOCK_ENTRY = /^( *)["']?(\w+)["']?[ \t]*:(.*)/gm;
/** A key with the start of its value, other text in quotes, a comment, or a bracket. */
const FLOW_TOKEN = /"?\b(\w{1,40})"?\s*:(?=(.{0,20}))|"(?:[^"\\\n]|\\.){0,9999}"|#.*|[{}[\]]/g;
const VERSION = /^\s*["']?\d+["']?\s*(?:[,}#]|$)/;

export const isStructured = (file: string): boolean => /\.(ya?ml|json)$/i.test(file);

export function kindByName(file: string): FileKind | undefined {
  if (/\.(fuzzy|fis|fcl)$/i.test(file)) return "rules";
  return /\.(study|case)\.(ya?ml|json)$/i.exec(file)?.[1].toLowerCase() as FileKind | undefined;
}

/** The outermost keys of YAML or JSON, however faulty, each with the start of its value. */
export function outerKeys(text: string): Map<string, string> {
  const [, margin, first] = /^([ \t]*)(?!---)([^\s#%])/m.exec(text) ?? [];
  if (first !== "{") {
    const outermost = [...text.matchAll(BLOCK_ENTRY)].filter(([, indent]) => indent === margin);
    return new Map(outermost.map(([, , key, value]) => [key, value]));
  }
  const keys = new Map<string, string>();
  let depth = 0;
  for (const [token, key, value] of text.matchAll(FLOW_TOKEN)) {
    if (key && depth === 1) keys.set(key, value);
    else if (token === "{" || token === "[") depth++;
    else if (token === "}" || token === "]") depth--;
  }
  return keys;
}

/** By its name, or else because it declares `gridrel: 1`. Exported results declare that too, and are not read. */
export function kindOf(file: string, text: string): FileKind | undefined {
  const named = kindByName(file);
  if (named || !text.includes("gridrel")) return named;
  const keys = outerKeys(text);
  if (!VERSION.test(keys.get("gridrel") ?? "") || keys.has("results")) return undefined;
  return keys.has("buses") && !keys.has("analyses") ? "case" : "study";
}
