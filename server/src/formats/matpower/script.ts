// Follows the statements of a case file. Nothing is executed: an assignment is either worked out here, or its
// variable is marked as unknown, which is an error as soon as the network depends on it.
import { Fault } from "../places";
import { Evaluator, type Variables } from "./expression";
import { COLUMN_NAMES } from "./library";
import { isMatrix, remove, scalar, store, Unsupported, type Matrix, type Value } from "./matrix";
import type { Scanner, Token } from "./scanner";

/** The fields that make the network. */
const DATA = ["baseMVA", "bus", "gen", "branch", "dcline"];
/** Commands that change no variable. Any other may be a script that does. */
const HARMLESS =
  /^(disp|display|fprintf|printf|warning|error|assert|format|clc|close|tic|toc|addpath|more|break|continue)$/;
const REACHES_VARIABLES = /^(eval|evalc|evalin|assignin)$/;
const BLOCK_START = /^(if|for|parfor|while|switch|try)$/;
const BLOCK_END = /^end(if|for|while|switch|function|_try_catch)?$/;
const REMEDY = "Put its result in the tables, or save the case again with MATPOWER's savecase.";

/** Statements are followed, passed over, or in doubt for the reason that a fault gives. */
type Mode = "follow" | "skip" | Fault;

interface Block {
  start: Token;
  mode: Mode;
  /** The mode that is left for an `else`. */
  rest: Mode;
}

export interface Field {
  value: Value | Fault;
  /** The start of the statement that first gave it a value. */
  start: Token;
}

export class Script {
  /** The name of the file's function. */
  name: string | undefined;
  /** What comes before the names of the case's fields. Version 1 of the format has plain variables. */
  private prefix = "mpc.";
  private readonly variables: Variables = new Map();
  private readonly starts = new Map<string, Token>();
  private readonly blocks: Block[] = [];
  private readonly evaluator: Evaluator;

  constructor(private readonly scanner: Scanner) {
    this.evaluator = new Evaluator(scanner, this.variables);
  }

  /** The case's fields by name, as they are at the end of the file. */
  fields(): Map<string, Field> {
    const { scanner } = this;
    while (scanner.isStatementEnd() && scanner.token.kind !== "end") scanner.next();
    if (scanner.take("function")) this.header();
    while (scanner.token.kind !== "end" && !this.hasReturned()) {
      if (scanner.isStatementEnd()) scanner.next();
      else this.statement();
    }
    const open = this.blocks.at(-1);
    if (open && scanner.token.kind === "end") throw scanner.fault('This block is never closed. Add "end".', open.start);
    const names = [...this.starts].filter(([name]) =>
      this.prefix ? name.startsWith(this.prefix) : DATA.includes(name),
    );
    return new Map(
      names.map(([name, start]) => [name.slice(this.prefix.length), { value: this.variables.get(name) ?? "", start }]),
    );
  }

  private get mode(): Mode {
    return this.blocks.at(-1)?.mode ?? "follow";
  }

  private hasReturned(): boolean {
    const { scanner } = this;
    return scanner.is("function") || (scanner.is("return") && this.mode === "follow");
  }

  private header(): void {
    const { outputs, rest } = this.outline();
    if (outputs.length) this.prefix = outputs.length === 1 ? `${outputs[0]}.` : "";
    this.name = rest[0];
  }

  private statement(): void {
    const { scanner } = this;
    const start = scanner.token;
    if (BLOCK_END.test(start.text)) {
      scanner.next();
      this.blocks.pop();
    } else if (BLOCK_START.test(start.text)) {
      this.blocks.push({ start, mode: this.mode, rest: this.mode });
      this.branch();
    } else if (scanner.is("elseif", "else", "case", "otherwise", "catch")) this.branch();
    else if (this.mode === "skip") this.outline();
    else {
      const fault = this.mode instanceof Fault ? this.mode : this.attempt(() => this.follow());
      if (fault) this.giveUp(start, fault);
    }
  }

  /** Enters the next part of a block. Only the conditions of `if` are worked out. */
  private branch(): void {
    const { scanner } = this;
    const keyword = scanner.next();
    const block = this.blocks.at(-1);
    if (!block) throw scanner.fault(`"${keyword.text}" is outside any block. Remove it.`, keyword);
    block.mode = block.rest;
    if (keyword.text === "else") return;
    const start = scanner.token;
    if (block.mode === "follow") {
      const fault = this.attempt(() => {
        if (!keyword.text.endsWith("if")) throw new Unsupported(`"${keyword.text}" is not supported`);
        const { cells } = this.evaluator.charge(this.evaluator.matrix());
        if (cells.length && cells.every((cell) => cell !== 0)) block.rest = "skip";
        else block.mode = "skip";
      }, keyword);
      if (!fault) return;
      block.mode = block.rest = fault;
      scanner.rewind(start);
    }
    // A loop assigns to its counter, and a statement may follow a condition on the same line.
    const { outputs } = this.outline();
    if (block.mode instanceof Fault) for (const name of outputs) this.forget(name, keyword, block.mode);
  }

  private attempt(work: () => void, blame?: Token): Fault | undefined {
    try {
      work();
      return undefined;
    } catch (error) {
      if (error instanceof Fault) return error;
      if (!(error instanceof Unsupported)) throw error;
      return this.scanner.fault(`The statement cannot be worked out: ${error.message}. ${REMEDY}`, blame);
    }
  }

  private follow(): void {
    const { scanner, evaluator } = this;
    const start = scanner.token;
    if (scanner.take("define_constants")) {
      for (const [name, column] of [...COLUMN_NAMES.values()].flat()) this.set(name, scalar(column), start);
    } else if (scanner.is("[")) this.nameColumns();
    else if (start.kind === "name") this.assign(evaluator.name(), start);
    else throw scanner.unexpected();
  }

  /** `[PQ, PV, ...] = idx_bus`, which gives its numbers by position. */
  private nameColumns(): void {
    const start = this.scanner.token;
    const { outputs, rest } = this.outline();
    const columns = COLUMN_NAMES.get(rest[0]);
    if (!columns || outputs.length > columns.length) {
      this.scanner.rewind(start);
      throw new Unsupported("only idx_bus, idx_gen and idx_brch can give several results");
    }
    outputs.forEach((name, i) => this.set(name, scalar(columns[i][1]), start));
  }

  private assign(name: string, start: Token): void {
    const { scanner, evaluator } = this;
    const target = this.variables.get(name);
    if (target instanceof Fault && scanner.is("(")) throw target;
    const subscripts = isMatrix(target) && scanner.is("(") ? evaluator.subscripts(target) : undefined;
    if (!scanner.take("=")) {
      scanner.rewind(start);
      throw new Unsupported("it is not a plain assignment");
    }
    const isStruct = !subscripts && scanner.take("struct") && (!scanner.take("(") || scanner.take(")"));
    const value = isStruct ? [] : evaluator.value();
    if (!scanner.isStatementEnd()) throw scanner.unexpected();

    const end = scanner.token;
    // From here, a fault is the whole statement's.
    scanner.rewind(start);
    if (!subscripts) this.set(name, isMatrix(value) ? this.copy(value) : value, start);
    else if (!isMatrix(target) || !isMatrix(value)) throw new Unsupported("numbers are needed here");
    else if (value.rows + value.columns === 0) this.variables.set(name, evaluator.charge(remove(target, subscripts)));
    else evaluator.charge(store(target, subscripts, value === target ? this.copy(value) : value));
    scanner.rewind(end);
  }

  private copy(matrix: Matrix): Matrix {
    return this.evaluator.charge({ ...matrix, cells: [...matrix.cells], origins: matrix.origins?.slice() });
  }

  private set(name: string, value: Value | Fault, start: Token): void {
    if (`${name}.` === this.prefix && this.starts.has(`${name}.bus`))
      throw new Unsupported("it replaces the whole case");
    this.variables.set(name, value);
    if (!this.starts.has(name)) this.starts.set(name, start);
  }

  /** Passes over a statement that was not worked out, unless it could change the network. */
  private giveUp(start: Token, fault: Fault): void {
    this.evaluator.chargeFailure();
    if (this.evaluator.isExhausted()) throw fault;
    this.scanner.rewind(start);
    const { outputs, rest } = this.outline();
    const onlyShows = (this.variables.has(rest[0]) || this.isData(rest[0])) && rest.length === 1;
    const isHarmless = HARMLESS.test(start.text) || onlyShows;
    const clearsNothing = /^clear(vars)?$/.test(start.text) && !rest.some((name) => this.isData(name));
    if (!outputs.length && !isHarmless && !clearsNothing) throw fault;
    if (rest.some((name) => REACHES_VARIABLES.test(name))) throw fault;
    for (const name of outputs) this.forget(name, start, fault);
  }

  private forget(name: string, start: Token, fault: Fault): void {
    if (!this.isData(name)) return this.set(name, fault, start);
    const place = this.scanner.locate(start);
    const line = fault.location.start.line;
    const isHere = line >= place.start.line;
    throw isHere ? fault : new Fault(place, `This changes the network, but depends on line ${line}. ${fault.message}`);
  }

  private isData(name: string): boolean {
    return `${name}.` === this.prefix || DATA.some((field) => `${name}.`.startsWith(`${this.prefix}${field}.`));
  }

  /** Moves to the statement's end. Returns the variables that it assigns to, and the other names in it. */
  private outline(): { outputs: string[]; rest: string[] } {
    const { scanner } = this;
    const open: Token[] = [];
    let names: { name: string; isIndex: boolean }[] = [];
    let outputs: string[] = [];
    while (scanner.token.kind !== "end" && (open.length || !scanner.isStatementEnd())) {
      const token = scanner.next();
      const { kind, text } = token;
      if (kind === "name" || text === "~") {
        let name = text;
        while (scanner.take(".") && scanner.token.kind === "name") name += `.${scanner.next().text}`;
        names.push({ name, isIndex: open.length > (open[0]?.text === "[" ? 1 : 0) });
      } else if (kind === "symbol" && "([{".includes(text)) open.push(token);
      else if (kind === "symbol" && ")]}".includes(text)) open.pop();
      else if (text === "=" && !open.length) {
        outputs = names.filter(({ isIndex }) => !isIndex).map(({ name }) => name);
        names = [];
      }
    }
    if (open.length) throw scanner.fault(`This "${open[0].text}" is never closed. Close it.`, open[0]);
    return { outputs, rest: names.map(({ name }) => name) };
  }
}
