// What an FCL file means where it leaves things unsaid.
import { clausesOf, isFormula, type Clause } from "../../model/rules";
import { unknown } from "../nearest";
import { warn, type Syntax } from "./syntax";
import type { Word } from "./tokens";

/** More rules than this with an undefined conclusion are errors: the file is not just slightly wrong. */
const MAX_LEFT_OUT = 10;

/** A file may give only one of "and" and "or". The other is then its partner under De Morgan's laws. */
const PARTNERS = [
  ["product", "probabilistic-sum"],
  ["bounded-difference", "bounded-sum"],
];

/** Without an ACCU, the standard's basic level takes the strongest of a term's rules, but fuzzylite adds them. */
export function completeSettings(syntax: Syntax, isFromFuzzylite: boolean): void {
  const { settings, variables } = syntax;
  for (const [and, or] of PARTNERS) {
    if (settings.and?.text === and) settings.or ??= { ...settings.and, text: or };
    if (settings.or?.text === or) settings.and ??= { ...settings.or, text: and };
  }
  const singleton = variables.flatMap(({ terms }) => terms).find(({ shape }) => shape && isFormula(shape));
  if (!singleton) return;
  const { at } = settings.defuzzifier ?? singleton.name;
  settings.inference = { text: "sugeno", at };
  if (settings.defuzzifier?.text === "centroid") delete settings.defuzzifier;
  if (settings.aggregation || isFromFuzzylite) return;
  settings.aggregation = { text: "max", at };
  const conclusions = syntax.rules.map(({ conclusion }) => `${conclusion.variable.text} ${conclusion.term.text}`);
  if (new Set(conclusions).size < conclusions.length) {
    warn(syntax, at, 'No ACCU is given, so rules with the same term count by the strongest. "ACCU : NSUM;" adds them.');
  }
}

/** Finds what a word names. Its letter case matters only if two names differ in nothing else. */
function finder<T extends { name: Word }>(items: readonly T[]): (word: Word) => T | undefined {
  const exact = new Map(items.map((item) => [item.name.text, item]));
  const folded = new Map(items.map((item) => [item.name.text.toLowerCase(), item]));
  return ({ text }) => exact.get(text) ?? folded.get(text.toLowerCase());
}

/**
 * Spells each name in a rule as it is defined. A rule that concludes an undefined term is left out with a
 * warning, as other tools leave it out: the widely copied container crane has one.
 */
export function matchNames(syntax: Syntax): void {
  const findVariable = finder(syntax.variables.map((variable) => ({ ...variable, findTerm: finder(variable.terms) })));
  const respell = ({ variable, term }: Clause<Word>): void => {
    const found = findVariable(variable);
    variable.text = found?.name.text ?? variable.text;
    term.text = found?.findTerm(term)?.name.text ?? term.text;
  };
  let leftOut = 0;
  syntax.rules = syntax.rules.filter(({ condition, conclusion }) => {
    [...clausesOf(condition), conclusion].forEach(respell);
    const output = findVariable(conclusion.variable);
    if (output?.role !== "output" || output.findTerm(conclusion.term) || ++leftOut > MAX_LEFT_OUT) return true;
    const terms = output.terms.map(({ name }) => name.text);
    const { message, replacement } = unknown(`${output.name.text} term`, conclusion.term.text, terms);
    warn(syntax, conclusion.term.at, `This rule is left out. ${message}`, replacement);
    return false;
  });
}
