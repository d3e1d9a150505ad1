// Works out the value of a MATLAB expression while reading it.
import { Fault, quoted } from "../places";
import { readMatrix, readTexts } from "./brackets";
import { FUNCTIONS, LEVEL, mapped, OPERATORS, range } from "./library";
import { isMatrix, only, scalar, select, transpose, Unsupported } from "./matrix";
import type { Matrix, Subscript, Value } from "./matrix";
import type { Scanner } from "./scanner";

/** A fault stands for a value that could not be worked out. */
export type Variables = Map<string, Value | Fault>;

const MAX_DEPTH = 100;
/** How many cells statements may work on: a fixed allowance, and more for each character of the file. */
const WORK = { fixed: 1_000_000, perCharacter: 4, perFailure: 500 };

export class Evaluator {
  private depth = 0;
  private work = 0;
  /** What `end` means in the subscript being read. */
  private extent: number | undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly variables: Variables,
  ) {}

  /** `inTable`: between brackets, where `1 -2` is two cells. */
  value(inTable = false, level = 0): Value {
    if (this.depth >= MAX_DEPTH) throw new Unsupported(`nesting is limited to ${MAX_DEPTH} levels`);
    this.depth++;
    try {
      let left = this.operand(inTable, level);
      for (;;) {
        const result = this.operation(left, inTable, level);
        if (!result) return left;
        left = this.charge(result);
      }
    } finally {
      this.depth--;
    }
  }

  matrix(inTable = false, level = 0): Matrix {
    return numeric(this.value(inTable, level));
  }

  /** A name with its fields, such as `mpc.bus`. */
  name(): string {
    let name = this.scanner.next().text;
    while (this.scanner.take(".")) {
      if (this.scanner.token.kind !== "name") throw this.scanner.unexpected();
      name += `.${this.scanner.next().text}`;
    }
    return name;
  }

  /** Reads from the opening parenthesis to the closing one. */
  subscripts(target?: Matrix): Subscript[] {
    const { scanner, extent } = this;
    const found: Subscript[] = [];
    scanner.next();
    try {
      while (!scanner.take(")")) {
        if (found.length && !scanner.take(",")) throw this.scanner.unexpected();
        if (target) this.extent = found.length ? target.columns : target.rows;
        if (scanner.take(":")) found.push(":");
        else found.push(this.charge(target && !found.length ? this.firstSubscript(target) : this.matrix()));
      }
      return found;
    } finally {
      this.extent = extent;
    }
  }

  /** Counts the work that a value took, so that a short file cannot keep the reader busy. */
  charge(matrix: Matrix): Matrix {
    this.work += Math.max(matrix.cells.length, matrix.rows, matrix.columns);
    if (this.isExhausted()) throw new Unsupported("the statements up to here take too much work");
    return matrix;
  }

  /** As `charge`, for a statement that was given up. */
  chargeFailure(): void {
    this.work += WORK.perFailure;
  }

  isExhausted(): boolean {
    return this.work > WORK.fixed + WORK.perCharacter * this.scanner.text.length;
  }

  /** Here `end` is the last row if a second subscript follows, and else the last cell. */
  private firstSubscript(target: Matrix): Matrix {
    const start = this.scanner.token;
    const subscript = this.matrix();
    const usesEnd = /\bend\b/.test(this.scanner.text.slice(start.start, this.scanner.token.start));
    if (!usesEnd || !this.scanner.is(")") || target.columns === 1) return subscript;
    throw new Unsupported('"end" needs both a row and a column here');
  }

  /** Applies the next operator to `left`, if there is one that binds more tightly than `level`. */
  private operation(left: Value, inTable: boolean, level: number): Matrix | undefined {
    const { scanner } = this;
    if (scanner.token.kind !== "symbol") return undefined;
    if (level < LEVEL.power && (scanner.take("'") || scanner.take(".'"))) return transpose(numeric(left));
    if (level < LEVEL.range && scanner.take(":")) {
      const second = only(this.matrix(inTable, LEVEL.range));
      const first = only(numeric(left));
      return scanner.take(":")
        ? range(first, second, only(this.matrix(inTable, LEVEL.range)))
        : range(first, 1, second);
    }
    const operator = OPERATORS.get(scanner.token.text);
    if (!operator || operator.level <= level) return undefined;
    if (inTable && scanner.is("+", "-") && scanner.token.spaced && !scanner.isSpaceNext()) return undefined;
    scanner.next();
    return operator.apply(numeric(left), this.matrix(inTable, operator.level));
  }

  private operand(inTable: boolean, level: number): Value {
    const { scanner } = this;
    const { kind, text } = scanner.token;
    if (kind === "number") return scalar(Number(scanner.next().text.replace(/d/i, "e")));
    if (kind === "text")
      return scanner
        .next()
        .text.slice(1, -1)
        .replaceAll(text[0] + text[0], text[0]);
    if (kind === "name") return this.named(inTable);
    const signed = (map: (cell: number) => number | boolean): Matrix =>
      this.charge(mapped(this.matrix(inTable, Math.max(level, LEVEL.sign)), map));
    if (scanner.take("-")) return signed((cell) => -cell);
    if (scanner.take("+")) return signed((cell) => cell);
    if (scanner.take("~") || scanner.take("!")) return signed((cell) => cell === 0);
    if (scanner.is("[")) return this.charge(readMatrix(scanner, () => this.cell()));
    if (scanner.is("{")) return readTexts(scanner, () => this.cell());
    if (!scanner.take("(")) throw this.scanner.unexpected();
    const inner = this.value();
    if (!scanner.take(")")) throw this.scanner.unexpected();
    return inner;
  }

  private cell(): Value {
    const value = this.value(true);
    return isMatrix(value) ? this.charge(value) : value;
  }

  private named(inTable: boolean): Value {
    const { scanner } = this;
    if (this.extent !== undefined && scanner.take("end")) return scalar(this.extent);
    const start = scanner.token;
    const name = this.name();
    const isCalled = scanner.is("(") && !(inTable && scanner.token.spaced);
    const variable = this.variables.get(name);
    const owner = this.variables.get(start.text);
    if (owner instanceof Fault) throw owner;
    if (variable instanceof Fault) throw variable;
    if (variable !== undefined) {
      return isCalled ? this.charge(select(numeric(variable), this.subscripts(numeric(variable)))) : variable;
    }
    const builtin = FUNCTIONS.get(name);
    const values = builtin && isCalled ? this.subscripts() : [];
    if (builtin?.length === values.length)
      return this.charge(builtin(...values.map((value) => this.charge(numeric(value)))));
    scanner.rewind(start);
    throw new Unsupported(`${quoted(name)} is not known${builtin ? " with these arguments" : ""}`);
  }
}

function numeric(value: Value): Matrix {
  if (isMatrix(value)) return value;
  throw new Unsupported("numbers are needed here");
}
