// What may come next, judged by the tokens before the cursor.
import { CompletionItemKind, type CompletionItem, type Position } from "vscode-languageserver";
import { parseFuzzy } from "../../formats/rules/fuzzy";
import { cellsOf, LINE_KEYWORDS, linesOf, spellName, tablesOf, type Line } from "../../formats/rules/lines";
import { variablesOf } from "../../formats/rules/resolve";
import type { Role, Syntax, VariableSyntax } from "../../formats/rules/syntax";
import { keywordOf, type Token } from "../../formats/rules/tokens";
import { SETTINGS, SHAPES, type Setting, type ShapeKind } from "../../model/rules";
import { contains, rangeOf } from "../locations";
import { describeShapeKind } from "./hover";
import { variableNamed } from "./names";

function keywords(...words: readonly string[]): CompletionItem[] {
  return words.map((label) => ({ label, kind: CompletionItemKind.Keyword }));
}

function variables(syntax: Syntax, role: Role): CompletionItem[] {
  return variablesOf(syntax, role).map(({ name }) => ({
    label: spellName(name.text),
    kind: CompletionItemKind.Variable,
  }));
}

function terms(variable: VariableSyntax | undefined): CompletionItem[] {
  return (variable?.terms ?? []).map(({ name, shape }) => ({
    label: spellName(name.text),
    kind: CompletionItemKind.EnumMember,
    detail: shape && `${shape.kind} ${shape.parameters.join(" ")}`,
  }));
}

function shapes(): CompletionItem[] {
  return (Object.keys(SHAPES) as ShapeKind[]).map((label) => ({
    label,
    kind: CompletionItemKind.Function,
    documentation: { kind: "markdown", value: describeShapeKind(label) },
  }));
}

function inRule(before: readonly Token[], syntax: Syntax): CompletionItem[] {
  const [last, previous] = [-1, -2].map((back) => keywordOf(before.at(back)));
  const isConclusion = before.some((token) => keywordOf(token) === "then");
  const termsBack = (back: number): CompletionItem[] => terms(variableNamed(syntax, before.at(-back)?.text));
  if (last === "is") return [...termsBack(2), ...keywords("not")];
  if (last === "not" && previous === "is") return termsBack(3);
  if (["if", "and", "or", "not", "(", "then"].includes(last))
    return variables(syntax, isConclusion ? "output" : "input");
  if (last === "with" || previous === "with") return [];
  const endsClause = last === ")" || previous === "is" || (previous === "not" && keywordOf(before.at(-3)) === "is");
  if (!endsClause) return keywords("is");
  return isConclusion ? keywords("with", "and") : keywords("and", "or", "then");
}

function inTable(line: Line, before: readonly Token[], lines: readonly Line[], syntax: Syntax): CompletionItem[] {
  const [head] = tablesOf(lines).find((table) => table.includes(line)) ?? [line];
  const [side, , top] = cellsOf(head)[0].tokens;
  const column = before.filter((token) => keywordOf(token) === "|").length - 1;
  const last = keywordOf(before.at(-1));
  if (line === head && column === 0) return last === "|" || last === "\\" ? variables(syntax, "input") : [];
  if (last !== "|") return line !== head && column > 0 && keywordOf(before.at(-2)) === "|" ? keywords("with") : [];
  if (line === head) return terms(variableNamed(syntax, top?.text));
  return terms(column === 0 ? variableNamed(syntax, side?.text) : variablesOf(syntax, "output").at(0));
}

export function ruleCompletion(file: string, text: string, position: Position): CompletionItem[] {
  const lines = linesOf(file, text);
  const line = lines.find(({ number }) => number === position.line + 1);
  const column = position.character + 1;
  if (line?.comment && line.comment.at.start.column < column) return [];
  const typed = line?.tokens.find(({ kind, at }) => kind !== "symbol" && contains(rangeOf(at), position));
  const before = line?.tokens.filter((token) => token !== typed && token.at.end.column <= column) ?? [];

  const offers = (): CompletionItem[] => {
    // An indented line starts with the name of a new term.
    if (!line || !before.length) return (typed?.at.start.column ?? column) > 1 ? [] : keywords(...LINE_KEYWORDS);
    if (line.kind === "rule") return inRule(before, parseFuzzy(file, text));
    if (line.kind === "row") return inTable(line, before, lines, parseFuzzy(file, text));
    if (before.length > 1) return [];
    if (line.kind === "setting") return keywords(...SETTINGS[keywordOf(before[0]) as Setting].choices);
    return line.kind === "term" || line.kind === "unknown" ? shapes() : [];
  };
  const range = typed ? rangeOf(typed.at) : { start: position, end: position };
  return offers().map((item, i) => ({
    ...item,
    sortText: String(i).padStart(4, "0"),
    textEdit: { range, newText: item.label },
  }));
}
