// The variable or term that a word stands for.
import type * as lsp from "vscode-languageserver";
import { parseFuzzy } from "../../formats/rules/fuzzy";
import { mentionsOf } from "../../formats/rules/resolve";
import type { Syntax, TermSyntax, VariableSyntax } from "../../formats/rules/syntax";
import type { Word } from "../../formats/rules/tokens";
import { contains, linkTo, rangeOf } from "../locations";

export interface Named {
  word: Word;
  variable: VariableSyntax;
  /** Absent when the word is the variable's own name. */
  term?: TermSyntax;
}

export function variableNamed({ variables }: Syntax, name: string | undefined): VariableSyntax | undefined {
  return variables.find((variable) => variable.name.text === name);
}

export function namedAt(syntax: Syntax, position: lsp.Position): Named | undefined {
  const isHere = ({ at }: Word): boolean => contains(rangeOf(at), position);
  for (const variable of syntax.variables) {
    const term = variable.terms.find(({ name }) => isHere(name));
    if (term || isHere(variable.name)) return { word: (term ?? variable).name, variable, term };
  }
  const mention = mentionsOf(syntax).find(({ variable, term }) => isHere(variable) || isHere(term));
  const variable = variableNamed(syntax, mention?.variable.text);
  if (!mention || !variable) return undefined;
  if (isHere(mention.variable)) return { word: mention.variable, variable };
  const term = variable.terms.find(({ name }) => name.text === mention.term.text);
  return term && { word: mention.term, variable, term };
}

export function ruleDefinition(file: string, text: string, position: lsp.Position): lsp.Location | undefined {
  const named = namedAt(parseFuzzy(file, text), position);
  return named && linkTo((named.term ?? named.variable).name.at);
}
