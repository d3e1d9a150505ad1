// Turns words into a rule base, with the errors that are the same in every format.
import { startOf, type Location, type Parsed } from "../../model/diagnostic";
import { clausesOf, defaultSettings, isFormula } from "../../model/rules";
import type { Clause, Condition, RuleBase, Settings, Variable } from "../../model/rules";
import { Fault } from "../places";
import { shapeFault } from "./check-shape";
import {
  MAX_VARIABLES,
  unknownWord,
  type Mention,
  type Role,
  type Syntax,
  type TermSyntax,
  type VariableSyntax,
} from "./syntax";
import { attempt, type Word } from "./tokens";

export interface LocatedRules {
  base: RuleBase;
  /** Its variables, terms and rules are in the order of the base's. */
  syntax: Syntax;
}

export function variablesOf({ variables }: Syntax, role: Role): VariableSyntax[] {
  return variables.filter((variable) => variable.role === role);
}

/** Every use of a term, once each. */
export function mentionsOf({ headings, rules }: Syntax): Mention[] {
  const all = rules.flatMap(({ condition, conclusion }): Mention[] => [
    ...clausesOf(condition).map((clause) => ({ ...clause, role: "input" as const })),
    { ...conclusion, role: "output" },
  ]);
  return [...new Map([...headings, ...all].map((mention) => [mention.term, mention])).values()];
}

class Resolver {
  private readonly settings: Settings;
  private readonly inputCount: number;
  /** An input may then serve the formula alone, and need no terms. */
  private readonly hasLinearTerm: boolean;
  /** Where each variable comes among those of its role, and each term among its variable's. */
  private readonly positions: Record<Role, Map<string, { variable: number; terms: Map<string, number> }>> = {
    input: new Map(),
    output: new Map(),
  };

  constructor(private readonly syntax: Syntax) {
    const given = Object.entries(syntax.settings).map(([setting, { text }]) => [setting, text]);
    const inference = syntax.settings.inference?.text === "sugeno" ? "sugeno" : "mamdani";
    this.settings = { ...defaultSettings(inference), ...(Object.fromEntries(given) as Partial<Settings>) };
    this.inputCount = variablesOf(syntax, "input").length;
    this.hasLinearTerm = syntax.variables.some(({ terms }) => terms.some(({ shape }) => shape?.kind === "linear"));
  }

  resolve(): RuleBase | undefined {
    const { syntax } = this;
    this.check(() => this.checkDefuzzifier());
    const inputs = variablesOf(syntax, "input").map((variable, i) => this.variable(variable, i));
    const outputs = variablesOf(syntax, "output").map((variable, i) => this.variable(variable, i));
    for (const mention of mentionsOf(syntax)) this.check(() => this.clause(mention, mention.role));
    if (this.isSound()) this.check(() => this.checkWhole());
    if (!this.isSound()) return undefined;
    const rules = syntax.rules.map(({ condition, conclusion, weight }) => ({
      condition: this.condition(condition),
      conclusion: { ...this.clause(conclusion, "output"), negated: conclusion.negated },
      weight,
    }));
    return { ...this.settings, inputs, outputs, rules };
  }

  private isSound(): boolean {
    return this.syntax.errors.length === 0;
  }

  private check(step: () => unknown): void {
    attempt(this.syntax.errors, step);
  }

  private checkDefuzzifier(): void {
    const { inference, defuzzifier } = this.settings;
    const written = this.syntax.settings.defuzzifier;
    if (!written || defuzzifier.startsWith("weighted") === (inference === "sugeno")) return;
    const usual = defaultSettings(inference).defuzzifier;
    throw new Fault(written.at, `${defuzzifier} does not fit ${inference} inference. Use ${usual}.`);
  }

  private checkWhole(): void {
    const { syntax } = this;
    const missing = (["input", "output"] as const).find((role) => !this.positions[role].size);
    if (missing || !syntax.rules.length) {
      throw new Fault(startOf(syntax.file), `This rule base has no ${missing ?? "rule"}. Add one.`);
    }
    const extra = syntax.variables.at(MAX_VARIABLES);
    if (extra) throw new Fault(extra.name.at, `A rule base is limited to ${MAX_VARIABLES} variables. Split it.`);
    const negated = syntax.rules.find(({ conclusion }) => conclusion.negated);
    if (negated && this.settings.inference === "sugeno") {
      throw new Fault(negated.at, "A Sugeno conclusion is a number, so it cannot be negated. Give a term.");
    }
  }

  private variable({ role, name, range, unit, fallback, terms }: VariableSyntax, position: number): Variable {
    const termPositions = new Map<string, number>();
    this.check(() => {
      if (this.positions.input.has(name.text) || this.positions.output.has(name.text)) throw definedTwice(name);
      this.positions[role].set(name.text, { variable: position, terms: termPositions });
      if (range && range.low >= range.high) throw new Fault(range.at, "A range runs from low to high. Correct it.");
      if (!terms.length && !(role === "input" && this.hasLinearTerm))
        throw new Fault(name.at, `"${name.text}" has no terms. Define some below it.`);
    });
    terms.forEach((term, i) =>
      this.check(() => {
        if (termPositions.has(term.name.text)) throw definedTwice(term.name);
        termPositions.set(term.name.text, i);
        this.checkShape(term, role);
      }),
    );
    return {
      name: name.text,
      range: [range?.low ?? 0, range?.high ?? 0],
      unit,
      fallback,
      terms: terms.flatMap(({ name: { text }, shape }) =>
        shape ? [{ name: text, shape: { kind: shape.kind, parameters: shape.parameters } }] : [],
      ),
    };
  }

  private checkShape({ name, shape }: TermSyntax, role: Role): void {
    if (!shape) return;
    const needsFormula = role === "output" && this.settings.inference === "sugeno";
    if (needsFormula !== isFormula(shape)) {
      const message = needsFormula
        ? "The terms of a Sugeno output are constant or linear. Change this one, or use Mamdani inference."
        : `Only a Sugeno output has ${shape.kind} terms. Give this one a shape, or use Sugeno inference.`;
      throw new Fault(name.at, message);
    }
    const fault = shapeFault(shape, this.inputCount);
    if (fault) throw new Fault(shape.at, fault);
  }

  private clause({ variable, term }: Clause<Word>, role: Role): Clause {
    const found = this.positions[role].get(variable.text);
    if (!found) throw unknownWord(role, variable, this.positions[role].keys());
    const position = found.terms.get(term.text);
    if (position === undefined) throw unknownWord(`${variable.text} term`, term, found.terms.keys());
    return { variable: found.variable, term: position };
  }

  private condition(condition: Condition<Word>): Condition {
    if ("not" in condition) return { not: this.condition(condition.not) };
    if ("join" in condition) return { ...condition, parts: condition.parts.map((part) => this.condition(part)) };
    return this.clause(condition, "input");
  }
}

function definedTwice({ text, at }: Word): Fault {
  return new Fault(at, `"${text}" is defined twice. Rename or remove one.`);
}

export function resolve(syntax: Syntax): Parsed<LocatedRules> {
  const base = new Resolver(syntax).resolve();
  // The input in a table's corner is met again in each of its headings.
  const keyOf = ({ start }: Location, message: string): string => `${start.line}:${start.column} ${message}`;
  const distinct = new Map([...syntax.errors, ...syntax.warnings].map((fault) => [keyOf(fault, fault.message), fault]));
  return { value: base && { base, syntax }, diagnostics: [...distinct.values()] };
}
