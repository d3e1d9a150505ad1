// Works out the value of a MATLAB expression while reading it.
import { Fault, quoted } from "../places";
import { FUNCTIONS, LEVEL, mapped, OPERATORS, range } from "./library";
import { only, scalar, select, stack, transpose, Unsupported, type Matrix, type Subscript } from "./matrix";
import type { Scanner, Token } from "./scanner";

/** A list of texts stands for a cell array. A fault stands for a value that could not be worked out. */
export type Value = Matrix | string | string[];
export type Variables = Map<string, Value | Fault>;

const MAX_DEPTH = 100;
/** How many cells statements may work on: a fixed allowance, and more for each character of the file. */
const WORK = { fixed: 5_000_000, perCharacter: 10 };

export const isMatrix = (value: Value | Fault | undefined): value is Matrix =>
  typeof value === "object" && "cells" in value;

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
      if (this.scanner.token.kind !== "name") throw this.unexpected();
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
        if (found.length && !scanner.take(",")) throw this.unexpected();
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
    this.work += matrix.cells.length;
    if (this.isExhausted()) throw new Unsupported("the statements up to here take too much work");
    return matrix;
  }

  isExhausted(): boolean {
    return this.work > WORK.fixed + WORK.perCharacter * this.scanner.text.length;
  }

  unexpected(): Unsupported {
    const { kind, text } = this.scanner.token;
    if (kind === "end") return new Unsupported("the file ends in the middle of it");
    return new Unsupported(`${text === "\n" ? "the line's end" : quoted(text)} is not expected here`);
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
    if (scanner.is("[")) return this.charge(stack(this.rows("]", (cells, start) => this.row(cells, start))));
    if (scanner.is("{"))
      return this.rows("}", (cells) => cells.map(([cell]) => (typeof cell === "string" ? cell : ""))).flat();
    if (!scanner.take("(")) throw this.unexpected();
    const inner = this.value();
    if (!scanner.take(")")) throw this.unexpected();
    return inner;
  }

  private named(inTable: boolean): Value {
    const { scanner } = this;
    if (this.extent !== undefined && scanner.take("end")) return scalar(this.extent);
    const start = scanner.token;
    const name = this.name();
    const isCalled = scanner.is("(") && !(inTable && scanner.token.spaced);
    const variable = this.variables.get(name);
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

  /** Reads from an opening bracket to the closing one, and passes each row's cells and their offsets to `join`. */
  private rows<T>(close: string, join: (cells: [Value, number][], start: Token) => T): T[] {
    const { scanner } = this;
    const opening = scanner.next();
    const rows: T[] = [];
    let width: number | undefined;
    while (!scanner.take(close)) {
      if (scanner.take(";") || scanner.take("\n")) continue;
      const start = scanner.token;
      const cells: [Value, number][] = [];
      while (!scanner.is(";", "\n", close)) {
        const offset = scanner.token.start;
        if (scanner.token.kind === "end") throw scanner.fault(`This table is never closed. Add "${close}".`, opening);
        cells.push([this.value(true), offset]);
        const isParted = scanner.take(",") || scanner.token.spaced || scanner.is(";", "\n", close, "");
        if (!isParted) throw this.unexpected();
      }
      const columns = cells.reduce((count, [cell]) => count + (isMatrix(cell) ? cell.columns : 1), 0);
      width ||= columns;
      if (columns && columns !== width) {
        throw scanner.fault(
          `This row has ${columns} values, and the first has ${width}. Give each row as many.`,
          start,
        );
      }
      rows.push(join(cells, start));
    }
    return rows;
  }

  private row(cells: [Value, number][], start: Token): Matrix {
    if (cells.some(([cell]) => !isMatrix(cell)))
      throw this.scanner.fault("This row has text in it. Give numbers.", start);
    const parts = cells.map(([cell]) => cell as Matrix);
    if (parts.some((part) => part.cells.length !== 1)) {
      return transpose(stack(parts.map((part) => transpose(this.charge(part)))));
    }
    return {
      rows: 1,
      columns: parts.length,
      cells: parts.map(only),
      origins: cells.map(([, offset]) => offset),
      isMask: parts.every(({ isMask }) => isMask),
    };
  }
}

function numeric(value: Value): Matrix {
  if (isMatrix(value)) return value;
  throw new Unsupported("numbers are needed here");
}
