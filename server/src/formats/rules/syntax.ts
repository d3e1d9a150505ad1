// What each reader makes of its text, however faulty: a rule base whose names are still words.
import type { Diagnostic, Location } from "../../model/diagnostic";
import type { Clause, Rule, Setting, Shape, ShapeKind } from "../../model/rules";
import { unknown } from "../nearest";
import { Fault, warningAt } from "../places";
import { Misspelling, type Word } from "./tokens";

export const MAX_VARIABLES = 100;

export type Role = "input" | "output";

export interface TermSyntax {
  name: Word;
  /** Absent after a fault. The term still counts as defined, so that its uses raise no more. */
  shape?: Shape & { at: Location };
}

export interface VariableSyntax {
  role: Role;
  name: Word;
  range?: { low: number; high: number; at: Location };
  unit?: string;
  fallback?: number;
  terms: TermSyntax[];
}

export interface RuleSyntax extends Rule<Word> {
  at: Location;
}

export interface Mention extends Clause<Word> {
  role: Role;
}

export interface Syntax {
  file: string;
  /** Each value is in the words of `.fuzzy`, at the place of what the file has. */
  settings: Partial<Record<Setting, Word>>;
  variables: VariableSyntax[];
  rules: RuleSyntax[];
  /** Terms named outside any rule: the headings of tables. */
  headings: Mention[];
  errors: Diagnostic[];
  warnings: Diagnostic[];
}

export function emptySyntax(file: string): Syntax {
  return { file, settings: {}, variables: [], rules: [], headings: [], errors: [], warnings: [] };
}

export function warn({ warnings }: Syntax, at: Location, message: string, replacement?: string): void {
  warnings.push({ ...warningAt(at, message), replacement });
}

export function unknownWord(kind: string, { text, at }: Word, known: Iterable<string>): Fault {
  const { message, replacement } = unknown(kind, text, known);
  return new Misspelling(at, message, replacement);
}

/** What a format's word stands for, in either case. */
export function lookUp<T>(kind: string, word: Word, meanings: Readonly<Record<string, T>>): T {
  const known = Object.keys(meanings);
  const key = known.find((name) => name.toLowerCase() === word.text.toLowerCase());
  if (key !== undefined) return meanings[key];
  const { replacement } = unknown(kind, word.text, known);
  throw new Misspelling(word.at, `Unknown ${kind} "${word.text}". Use one of ${known.join(", ")}.`, replacement);
}

export function setOnce({ settings }: Syntax, setting: Setting, value: Word): void {
  const earlier = settings[setting];
  if (earlier && earlier.text !== value.text) {
    const message = `"${setting}" is already ${earlier.text}, from line ${earlier.at.start.line}. Use one throughout.`;
    throw new Fault(value.at, message);
  }
  settings[setting] ??= value;
}

/** Another format's shape: ours, and where each of our numbers comes in its list if the order differs. */
export type ForeignShape = [kind: ShapeKind, order?: number[]];

export function shapeFrom([kind, order]: ForeignShape, values: number[]): Shape {
  return { kind, parameters: order?.length === values.length ? order.map((i) => values[i]) : values };
}
