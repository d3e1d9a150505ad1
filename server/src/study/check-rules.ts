// Warnings about a rule base that works, but perhaps not as its author meant.
import { findGaps } from "../engine/inference/coverage";
import { warningAt } from "../formats/places";
import { mentionsOf, variablesOf, type LocatedRules } from "../formats/rules/resolve";
import type { Diagnostic } from "../model/diagnostic";
import type { Condition } from "../model/rules";
import { describeInputs } from "./apply-rules";

/** The same for conditions that differ only in the order of their parts. */
function keyOf(condition: Condition): string {
  if ("not" in condition) return `not ${keyOf(condition.not)}`;
  if ("join" in condition) return `${condition.join}(${condition.parts.map(keyOf).sort().join()})`;
  return `${condition.variable}:${condition.term}`;
}

function repeatedRules({ base, syntax }: LocatedRules): Diagnostic[] {
  const firsts = new Map<string, number>();
  return base.rules.flatMap(({ condition, conclusion }, rule) => {
    const key = `${keyOf(condition)} ${conclusion.variable}`;
    const first = firsts.get(key) ?? rule;
    firsts.set(key, first);
    if (first === rule) return [];
    const earlier = base.rules[first].conclusion;
    const isSame = earlier.term === conclusion.term && earlier.negated === conclusion.negated;
    // "High" and "not Low" agree with each other.
    if (!isSame && earlier.term !== conclusion.term && (earlier.negated || conclusion.negated)) return [];
    const { line } = syntax.rules[first].at.start;
    const message = isSame
      ? `This rule repeats the one on line ${line}. Remove one.`
      : `This rule contradicts the one on line ${line}, which has the same condition. Keep one.`;
    return [warningAt(syntax.rules[rule].at, message)];
  });
}

function unusedTerms({ syntax }: LocatedRules): Diagnostic[] {
  const used = new Set(mentionsOf(syntax).map(({ variable, term }) => `${variable.text}\n${term.text}`));
  return syntax.variables.flatMap(({ name: variable, terms }) =>
    terms
      .filter(({ name }) => !used.has(`${variable.text}\n${name.text}`))
      .map(({ name }) => warningAt(name.at, `No rule uses "${name.text}" of ${variable.text}. Use it or remove it.`)),
  );
}

function gaps({ base, syntax }: LocatedRules): Diagnostic[] {
  const points = findGaps(base);
  return variablesOf(syntax, "output").flatMap(({ name, fallback }, output) => {
    const point = points[output];
    if (!point || fallback !== undefined) return [];
    const place = describeInputs(base.inputs, point);
    return [warningAt(name.at, `No rule gives ${name.text} at ${place}. Add a rule for it, or widen a term.`)];
  });
}

export function checkRules(located: LocatedRules): Diagnostic[] {
  return [...repeatedRules(located), ...unusedTerms(located), ...gaps(located)];
}
