// "if wind is High and rain is not Low then multiplier is High with 0.8", in .fuzzy and in FCL.
import type { Condition } from "../../model/rules";
import { Fault } from "../places";
import { MAX_VARIABLES, type RuleSyntax } from "./syntax";
import { spanOf, type Cursor, type Word } from "./tokens";

const MAX_DEPTH = 100;

/** These are names only in quotes. */
export const RULE_WORDS = ["if", "is", "not", "and", "or", "then", "with"];

function readName(cursor: Cursor, what: string): Word {
  if (cursor.sees(...RULE_WORDS)) throw cursor.expected(what);
  return cursor.name(what);
}

function readClause(cursor: Cursor, what: string): RuleSyntax["conclusion"] {
  const variable = readName(cursor, what);
  cursor.expect("is");
  const negated = cursor.accept("not");
  return { variable, term: readName(cursor, "a term"), negated };
}

function readFactor(cursor: Cursor, depth: number): Condition<Word> {
  if (depth > MAX_DEPTH) throw new Fault(cursor.last.at, `Nesting is limited to ${MAX_DEPTH} levels. Flatten it.`);
  if (cursor.accept("not")) return { not: readFactor(cursor, depth + 1) };
  if (cursor.accept("(")) {
    const inner = readCondition(cursor, depth + 1);
    cursor.expect(")");
    return inner;
  }
  const { negated, ...clause } = readClause(cursor, "an input");
  return negated ? { not: clause } : clause;
}

/** `and` binds tighter than `or`. */
function readCondition(cursor: Cursor, depth: number): Condition<Word> {
  const joined = (join: "and" | "or", readPart: () => Condition<Word>): Condition<Word> => {
    const parts = [readPart()];
    while (cursor.accept(join)) parts.push(readPart());
    return parts.length > 1 ? { join, parts } : parts[0];
  };
  return joined("or", () => joined("and", () => readFactor(cursor, depth)));
}

export function readWeight(cursor: Cursor): number {
  const weight = cursor.number("a weight");
  if (weight < 0 || weight > 1) throw new Fault(cursor.last.at, `A weight must be from 0 to 1, not ${weight}.`);
  return weight;
}

/** One rule for each conclusion. Those joined by `and` share a weight; after FCL's comma, each has its own. */
export function readIfThen(cursor: Cursor): RuleSyntax[] {
  cursor.expect("if");
  const start = cursor.last;
  const condition = readCondition(cursor, 0);
  cursor.expect("then");
  const rules: RuleSyntax[] = [];
  do {
    const conclusions = [readClause(cursor, "an output")];
    while (cursor.accept("and")) conclusions.push(readClause(cursor, "an output"));
    const weight = cursor.accept("with") ? readWeight(cursor) : 1;
    const at = spanOf([start, cursor.last]);
    conclusions.forEach((conclusion) => rules.push({ condition, conclusion, weight, at }));
    if (rules.length > MAX_VARIABLES)
      throw new Fault(at, `A rule is limited to ${MAX_VARIABLES} conclusions. Split it.`);
  } while (cursor.accept(","));
  return rules;
}
