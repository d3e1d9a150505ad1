// The .fis files of MATLAB's Fuzzy Logic Toolbox, as Octave and fuzzylite also write them.
import type { Condition } from "../../model/rules";
import { errorAt, Fault } from "../places";
import { METHODS, readFisShape, readList } from "./fis-terms";
import { readWeight } from "./if-then";
import { emptySyntax, lookUp, setOnce, warn } from "./syntax";
import type { Role, RuleSyntax, Syntax, TermSyntax, VariableSyntax } from "./syntax";
import { attempt, byLine, Cursor, isCode, isNumber, keywordOf, scan, spanOf } from "./tokens";
import type { Token, Word } from "./tokens";

const TOKEN = /(?<comment>[%#][^\r\n]*)|(?<quoted>(?:'[^'\r\n]*')+)|[[\]=:,()']|(?<word>[^\s[\]=:,()'%#]+)/g;

interface Section {
  title: Word;
  lines: Token[][];
}

class FisReader {
  private readonly variables: Record<Role, VariableSyntax[]> = { input: [], output: [] };
  /** What the file says that it holds, to be compared at the end: a file cut short must not pass. */
  private readonly counts: { key: Word; declared: number; found: () => number }[] = [];
  private ruleLines = 0;

  constructor(private readonly syntax: Syntax) {}

  read(sections: readonly Section[]): void {
    const { errors, settings } = this.syntax;
    for (const section of sections) attempt(errors, () => this.readSection(section));
    // The toolbox always sums a Sugeno system's rules, whatever its file says.
    if (settings.inference?.text === "sugeno") delete settings.aggregation;
    for (const { key, declared, found } of errors.length ? [] : this.counts) {
      const message = `${key.text} is ${declared}, but the file has ${found()}. Check that it is whole.`;
      if (declared !== found()) errors.push(errorAt(key.at, message));
    }
  }

  private readSection({ title, lines }: Section): void {
    const name = title.text.toLowerCase();
    const role = (["input", "output"] as const).find((kind) => name === `${kind}${this.variables[kind].length + 1}`);
    if (role) this.readVariable(role, { title, lines });
    else if (name === "system") this.readPairs(lines, (key, cursor) => this.readSystemKey(key, cursor));
    else if (name !== "rules") {
      throw new Fault(title.at, "Expected [System], [Rules], or the next [Input] or [Output] by number.");
    } else if (!this.syntax.errors.length) {
      for (const line of lines) attempt(this.syntax.errors, () => this.readRule(line));
    }
  }

  private readPairs(lines: readonly Token[][], read: (key: Token, cursor: Cursor) => void): void {
    for (const line of lines) {
      attempt(this.syntax.errors, () => {
        const cursor = new Cursor(line);
        const key = cursor.name("a key");
        cursor.expect("=");
        read(key, cursor);
        cursor.finish();
      });
    }
  }

  private ignore(key: Token, cursor: Cursor): void {
    warn(this.syntax, key.at, `"${key.text}" is not read, and has no effect here.`);
    cursor.until();
  }

  private readSystemKey(key: Token, cursor: Cursor): void {
    const name = keywordOf(key);
    const count = (found: () => number): unknown => this.counts.push({ key, declared: cursor.number(), found });
    if (name === "numinputs") count(() => this.variables.input.length);
    else if (name === "numoutputs") count(() => this.variables.output.length);
    else if (name === "numrules") count(() => this.ruleLines);
    else if (name === "name" || name === "version" || cursor.peek()?.text === "") cursor.until();
    else if (Object.hasOwn(METHODS, name)) {
      const [setting, meanings] = METHODS[name];
      const value = cursor.name("a method");
      setOnce(this.syntax, setting, { text: lookUp(key.text, value, meanings), at: value.at });
    } else this.ignore(key, cursor);
  }

  private readVariable(role: Role, { title, lines }: Section): void {
    const variable: VariableSyntax = { role, name: title, terms: [] };
    const taken = new Set<string>();
    this.variables[role].push(variable);
    this.syntax.variables.push(variable);
    this.readPairs(lines, (key, cursor) => {
      const name = keywordOf(key);
      if (name === "name") variable.name = cursor.name("a name");
      else if (name === "range") variable.range = readRange(key, cursor);
      else if (name === "nummfs") this.counts.push({ key, declared: cursor.number(), found: () => taken.size });
      else if (name === "default" && role === "output" && isNumber(cursor.peek())) variable.fallback = cursor.number();
      else if (/^mf\d+$/.test(name)) readTerm(key, cursor, variable, taken, this.variables.input.length);
      else this.ignore(key, cursor);
    });
    if (!variable.range && !this.syntax.errors.length) throw new Fault(title.at, "This has no Range. Add one.");
  }

  /** `1 -2 0, 3 (0.5) : 1` has a term's number for each variable (negative: not; 0: any), a weight, and 1 for and. */
  private readRule(line: readonly Token[]): void {
    const cursor = new Cursor(line);
    const at = spanOf(line);
    this.ruleLines++;
    const clauses = this.variables.input.flatMap((input) => readClause(cursor, input));
    cursor.accept(",");
    const conclusions = this.variables.output.flatMap((output) => readClause(cursor, output));
    cursor.expect("(");
    const weight = readWeight(cursor);
    cursor.expect(")");
    cursor.expect(":");
    const connection = cursor.number();
    if (connection !== 1 && connection !== 2) throw new Fault(cursor.last.at, 'Expected 1 for "and" or 2 for "or".');
    cursor.finish();
    if (!clauses.length) throw new Fault(at, "This rule names no input. Give it a condition.");
    const parts = clauses.map(({ negated, ...clause }): Condition<Word> => (negated ? { not: clause } : clause));
    const condition = parts.length > 1 ? ({ join: connection === 1 ? "and" : "or", parts } as const) : parts[0];
    for (const conclusion of conclusions) this.syntax.rules.push({ condition, conclusion, weight, at });
  }
}

function readRange(key: Word, cursor: Cursor): VariableSyntax["range"] {
  const values = readList(cursor);
  const at = spanOf([key, cursor.last]);
  if (values.length !== 2) throw new Fault(at, "A range has two numbers, as in [0 10].");
  return { low: values[0], high: values[1], at };
}

function readTerm(key: Token, cursor: Cursor, { terms }: VariableSyntax, taken: Set<string>, inputs: number): void {
  const number = terms.length + 1;
  const term: TermSyntax = { name: cursor.name("a name") };
  // Rules go by number here, so two terms may share a name.
  if (taken.has(term.name.text)) term.name = { ...term.name, text: `${term.name.text}_${number}` };
  taken.add(term.name.text);
  terms.push(term);
  if (keywordOf(key) !== `mf${number}`) throw new Fault(key.at, `Expected MF${number}. Number the terms in order.`);
  cursor.expect(":");
  const start = cursor.peek() ?? key;
  term.shape = { ...readFisShape(cursor, inputs), at: spanOf([start, cursor.last]) };
}

function readClause(cursor: Cursor, { name, terms }: VariableSyntax): RuleSyntax["conclusion"][] {
  const number = cursor.number(`the number of a term of ${name.text}`);
  const { at } = cursor.last;
  if (number === 0) return [];
  if (!Number.isInteger(number)) throw new Fault(at, "Hedges are not supported. Define a term for this one.");
  const term = terms.at(Math.abs(number) - 1);
  if (!term) throw new Fault(at, `${name.text} has no term ${Math.abs(number)}. Use one up to ${terms.length}.`);
  return [{ variable: { ...name, at }, term: { ...term.name, at }, negated: number < 0 }];
}

export function parseFis(file: string, text: string): Syntax {
  const syntax = emptySyntax(file);
  const sections: Section[] = [];
  attempt(syntax.errors, () => {
    for (const line of byLine(scan(file, text, TOKEN).filter(isCode))) {
      if (line.length === 3 && keywordOf(line[0]) === "[") sections.push({ title: line[1], lines: [] });
      else if (sections.length) sections[sections.length - 1].lines.push(line);
      else throw new Fault(spanOf(line), "A .fis file starts with [System]. Check that this is one.");
    }
  });
  new FisReader(syntax).read(sections);
  return syntax;
}
