// Gridrel's own rule language. A fault costs only the line that it is on.
import { SETTINGS, SHAPES, type Setting, type ShapeKind } from "../../model/rules";
import { nearest } from "../nearest";
import { Fault } from "../places";
import { readIfThen } from "./if-then";
import { LINE_KEYWORDS, linesOf, tablesOf, type Line } from "./lines";
import { emptySyntax, setOnce, unknownWord } from "./syntax";
import type { Role, Syntax, TermSyntax, VariableSyntax } from "./syntax";
import { readTable } from "./table";
import { attempt, Cursor, keywordOf, spanOf, spell, type Token } from "./tokens";

function readChoice(cursor: Cursor, kind: string, choices: readonly string[]): Token {
  const word = cursor.name(`one of ${choices.join(", ")}`);
  const text = word.text.toLowerCase();
  if (!choices.includes(text)) throw unknownWord(kind, word, choices);
  return { ...word, text };
}

function readSetting(cursor: Cursor, syntax: Syntax): void {
  const setting = keywordOf(cursor.name("a setting")) as Setting;
  setOnce(syntax, setting, readChoice(cursor, "method", SETTINGS[setting].choices));
}

function readVariable(cursor: Cursor, { variables }: Syntax): void {
  const keyword = cursor.name('"input" or "output"');
  const role = nearest(keyword.text, ["input", "output"]) as Role;
  const variable: VariableSyntax = { role, name: cursor.name("a name"), terms: [] };
  // Even after a fault, the terms below are this variable's.
  variables.push(variable);
  if (keywordOf(keyword) !== role) throw unknownWord("keyword", keyword, [role]);
  const low = cursor.number("a range, such as 0..100");
  const start = cursor.last;
  cursor.expect("..");
  const high = cursor.number("the top of the range");
  variable.range = { low, high, at: spanOf([start, cursor.last]) };
  variable.unit = spell(cursor.until()) || undefined;
}

function readTerm(cursor: Cursor, { variables }: Syntax): void {
  const term: TermSyntax = { name: cursor.name("the name of a term") };
  const variable = variables.at(-1);
  if (!variable) throw new Fault(term.name.at, 'A term belongs to a variable. Add an "input" line above it.');
  variable.terms.push(term);
  const kind = readChoice(cursor, "shape", Object.keys(SHAPES));
  const first = cursor.peek() ?? kind;
  const parameters: number[] = [];
  while (cursor.peek()) parameters.push(cursor.number());
  term.shape = { kind: kind.text as ShapeKind, parameters, at: spanOf([first, cursor.last]) };
}

function readDefault(cursor: Cursor, { variables }: Syntax): void {
  cursor.expect("default");
  const variable = variables.at(-1);
  if (variable?.role !== "output" || variable.fallback !== undefined) {
    throw new Fault(cursor.last.at, "Only an output has a default, and only one. Move or remove this line.");
  }
  variable.fallback = cursor.number();
}

const READERS: Partial<Record<Line["kind"], (cursor: Cursor, syntax: Syntax) => void>> = {
  setting: readSetting,
  variable: readVariable,
  term: readTerm,
  default: readDefault,
  rule: (cursor, { rules }) => readIfThen(cursor).forEach((rule) => rules.push(rule)),
  unknown: (cursor) => {
    throw unknownWord("keyword", cursor.name("a keyword"), LINE_KEYWORDS);
  },
};

export function parseFuzzy(file: string, text: string): Syntax {
  const syntax = emptySyntax(file);
  const lines = linesOf(file, text);
  for (const { kind, tokens } of lines) {
    const read = READERS[kind];
    if (!read) continue;
    attempt(syntax.errors, () => {
      const cursor = new Cursor(tokens);
      read(cursor, syntax);
      cursor.finish();
    });
  }
  for (const table of tablesOf(lines)) attempt(syntax.errors, () => readTable(table, syntax));
  syntax.rules.sort((a, b) => a.at.start.line - b.at.start.line);
  return syntax;
}
