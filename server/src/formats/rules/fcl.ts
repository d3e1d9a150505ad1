// The Fuzzy Control Language of IEC 61131-7.
import { Fault } from "../places";
import { completeSettings, matchNames } from "./fcl-meaning";
import { extentOf, METHODS, readFclShape } from "./fcl-terms";
import { readIfThen } from "./if-then";
import { emptySyntax, lookUp, setOnce, warn } from "./syntax";
import type { Role, Syntax, TermSyntax, VariableSyntax } from "./syntax";
import { attempt, Cursor, isCode, keywordOf, scan, spanOf, type Word } from "./tokens";

const COMMENT = /\(\*[^]*?(?:\*\)|$)|\/\*[^]*?(?:\*\/|$)|(?:\/\/|#)[^\r\n]*/;
const WORD = /[^\s:;,()/#]+?(?=\.\.|[\s:;,()/#]|$)/;
const TOKEN = new RegExp(`(?<comment>${COMMENT.source})|:=|\\.\\.|[:;,()/]|(?<word>${WORD.source})`, "g");

const BLOCKS = ["var_input", "var_output", "var", "fuzzify", "defuzzify", "ruleblock", "option", "options"];
const STATEMENTS = ["term", "range", "default", "rule", ...Object.keys(METHODS)];

class FclReader {
  private readonly declared: Word[] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly syntax: Syntax,
  ) {}

  read(): void {
    const { cursor, syntax } = this;
    cursor.expect("function_block");
    if (!cursor.sees(...BLOCKS)) cursor.name("a name");
    while (!cursor.accept("end_function_block")) this.readBlock();
    const more = cursor.peek();
    if (more) throw new Fault(more.at, "Only one function block is read. Move what follows it to another file.");
    if (syntax.errors.length) return;

    const defined = new Set(syntax.variables.map(({ name }) => name.text.toLowerCase()));
    for (const { text, at } of this.declared.filter((name) => !defined.has(name.text.toLowerCase()))) {
      warn(syntax, at, `"${text}" has no FUZZIFY or DEFUZZIFY block, so it is left out.`);
    }
    // Slopes go by the order of declaration, which need not be that of the blocks.
    const order = new Map(this.declared.map(({ text }, i) => [text.toLowerCase(), i]));
    const placeOf = ({ name }: VariableSyntax): number => order.get(name.text.toLowerCase()) ?? order.size;
    syntax.variables.sort((a, b) => placeOf(a) - placeOf(b));
  }

  private readBlock(): void {
    const { cursor } = this;
    if (!cursor.sees(...BLOCKS)) throw cursor.expected("a block or END_FUNCTION_BLOCK");
    const opening = cursor.name("a block");
    const block = keywordOf(opening);
    const end = block.startsWith("var") ? "end_var" : `end_${block}`;
    if (block === "var_input" || block === "var_output") this.readDeclarations();
    else if (block === "fuzzify") this.readVariable("input", end);
    else if (block === "defuzzify") this.readVariable("output", end);
    else if (block === "ruleblock") {
      if (!cursor.sees(end, ...STATEMENTS)) cursor.name("a name");
      this.readStatements(end);
    } else if (cursor.until(end).length) {
      warn(this.syntax, opening.at, `${opening.text} is not read, and has no effect here.`);
    }
    if (!cursor.accept(end)) throw cursor.expected(end.toUpperCase());
  }

  private readDeclarations(): void {
    const { cursor } = this;
    while (cursor.peek() && !cursor.sees("end_var")) {
      do this.declared.push(cursor.name("a variable"));
      while (cursor.accept(","));
      cursor.until(";", "end_var");
      cursor.accept(";");
    }
  }

  private readVariable(role: Role, end: string): void {
    const variable: VariableSyntax = { role, name: this.cursor.name("a variable"), terms: [] };
    this.syntax.variables.push(variable);
    this.readStatements(end, variable);
    if (variable.range || this.syntax.errors.length) return;
    const { at } = variable.name;
    const corners = extentOf(variable.terms.flatMap(({ shape }) => shape ?? []));
    if (!corners) throw new Fault(at, "These terms do not show the range. Add RANGE := (low .. high);");
    variable.range = { low: corners[0], high: corners[1], at };
  }

  private readStatements(end: string, variable?: VariableSyntax): void {
    const { cursor } = this;
    const bounds = [end, "end_function_block", ...BLOCKS];
    while (cursor.peek() && !cursor.sees(...bounds)) {
      const isRead = attempt(this.syntax.errors, () => {
        this.readStatement(variable);
        // fuzzylite ends its rules without a semicolon.
        if (!cursor.sees(";", "rule", end)) throw cursor.expected('";"');
      });
      if (!isRead) cursor.until(";", ...bounds);
      cursor.accept(";");
    }
  }

  private readStatement(variable?: VariableSyntax): void {
    const { cursor, syntax } = this;
    const keyword = cursor.name("a statement");
    const statement = keywordOf(keyword);
    if (Object.hasOwn(METHODS, statement)) {
      const [setting, meanings] = METHODS[statement];
      cursor.expect(":");
      const method = cursor.name("a method");
      setOnce(syntax, setting, { text: lookUp("method", method, meanings), at: method.at });
    } else if (statement === "rule" && !variable) {
      cursor.name("the rule's number");
      cursor.expect(":");
      readIfThen(cursor).forEach((rule) => syntax.rules.push(rule));
    } else if (statement === "term" && variable) readTerm(cursor, variable);
    else if (statement === "range" && variable) variable.range = readRange(cursor);
    else if (statement === "default" && variable?.role === "output") variable.fallback = readDefault(cursor);
    else throw new Fault(keyword.at, `"${keyword.text}" does not belong in this block. Correct or remove it.`);
  }
}

function readTerm(cursor: Cursor, { role, terms }: VariableSyntax): void {
  const term: TermSyntax = { name: cursor.name("the name of a term") };
  terms.push(term);
  cursor.expect(":=");
  const start = cursor.peek() ?? cursor.last;
  const shape = readFclShape(cursor);
  const at = spanOf([start, cursor.last]);
  const [x] = shape.parameters;
  const isSpike = role === "input" && shape.kind === "constant";
  term.shape = isSpike ? { kind: "triangle", parameters: [x, x, x], at } : { ...shape, at };
}

function readRange(cursor: Cursor): VariableSyntax["range"] {
  const start = cursor.last;
  cursor.expect(":=");
  cursor.expect("(");
  const low = cursor.number();
  cursor.expect("..");
  const high = cursor.number();
  cursor.expect(")");
  return { low, high, at: spanOf([start, cursor.last]) };
}

/** "NC" keeps a controller's last output. Here there is none, so it is as if there were no default. */
function readDefault(cursor: Cursor): number | undefined {
  cursor.expect(":=");
  const value = cursor.accept("nc") || cursor.accept("nan") ? undefined : cursor.number();
  if (cursor.accept("|")) cursor.expect("nc");
  return value;
}

export function parseFcl(file: string, text: string): Syntax {
  const syntax = emptySyntax(file);
  const tokens = scan(file, text, TOKEN).filter(isCode);
  if (tokens.length) attempt(syntax.errors, () => new FclReader(new Cursor(tokens), syntax).read());
  matchNames(syntax);
  completeSettings(syntax, text.startsWith("//Code automatically generated with fuzzylite"));
  return syntax;
}
