// The lines of a .fuzzy file, and what kind each is. The parser, the formatter and completion all start here.
import { SETTINGS, SHAPES } from "../../model/rules";
import { RULE_WORDS } from "./if-then";
import { byLine, isCode, keywordOf, scan, type Token } from "./tokens";

const TOKEN =
  /(?<comment>#[^\r\n]*)|(?<quoted>(?:"[^"\r\n]*")+)|\.\.|[|\\()"]|(?<word>[^\s|\\()"#]+?(?=\.\.|[\s|\\()"#]|$))/g;

export const LINE_KEYWORDS = ["input", "output", "if", "default", ...Object.keys(SETTINGS)];

export interface Line {
  kind: "variable" | "term" | "default" | "setting" | "rule" | "row" | "comment" | "unknown";
  number: number;
  /** Without the comment. */
  tokens: Token[];
  comment?: Token;
}

function kindOf(tokens: readonly Token[]): Line["kind"] {
  const [first, second] = tokens;
  if (!first) return "comment";
  const keyword = keywordOf(first);
  if (keyword === "|") return "row";
  if (keyword === "if") return "rule";
  if (keyword === "default") return "default";
  if (keyword === "input" || keyword === "output" || keywordOf(tokens[3]) === "..") return "variable";
  if (Object.hasOwn(SETTINGS, keyword)) return "setting";
  return first.at.start.column > 1 || Object.hasOwn(SHAPES, keywordOf(second)) ? "term" : "unknown";
}

/** Blank lines are left out. */
export function linesOf(file: string, text: string): Line[] {
  return byLine(scan(file, text, TOKEN)).map((all) => {
    const tokens = all.filter(isCode);
    return { kind: kindOf(tokens), number: all[0].at.start.line, tokens, comment: all[tokens.length] };
  });
}

/** A table runs on over comments, and ends at a blank line or a line of another kind. */
export function tablesOf(lines: readonly Line[]): Line[][] {
  const tables: Line[][] = [];
  let isOpen = false;
  lines.forEach((line, i) => {
    if (line.number !== lines[i - 1]?.number + 1) isOpen = false;
    if (line.kind === "row" && isOpen) tables[tables.length - 1].push(line);
    else if (line.kind === "row") tables.push([line]);
    if (line.kind !== "comment") isOpen = line.kind === "row";
  });
  return tables;
}

export interface Cell {
  tokens: Token[];
  /** The bar before it. */
  bar: Token;
}

/** The bar that ends a row may be left out. */
export function cellsOf({ tokens }: Line): Cell[] {
  const cells: Cell[] = [];
  for (const token of tokens) {
    if (keywordOf(token) === "|") cells.push({ tokens: [], bar: token });
    else cells[cells.length - 1].tokens.push(token);
  }
  return cells.length > 1 && !cells[cells.length - 1].tokens.length ? cells.slice(0, -1) : cells;
}

/** Whether it is the row of dashes under a table's heading. */
export function isDivider(cells: readonly Cell[]): boolean {
  return cells.every(({ tokens }) => tokens.length === 1 && /^:?-+:?$/.test(tokens[0].source));
}

/** A name as it must be written: in quotes if it would not read back as one word. */
export function spellName(name: string): string {
  const isKeyword = [...LINE_KEYWORDS, ...RULE_WORDS].includes(name.toLowerCase());
  return isKeyword || /[\s|\\()"#]|\.\.|^:?-*:?$/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;
}
