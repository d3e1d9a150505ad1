// Tokens that know their place, and a cursor over them. All three rule formats are read with these.
import type { Diagnostic, Location, Position } from "../../model/diagnostic";
import { errorAt, Fault, quoted } from "../places";

/** Past this many errors, a reader stops: the file is probably of another kind. */
const MAX_ERRORS = 100;

/** Products of two numbers must stay finite. */
export const LARGEST = 1e100;
const NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

/** A name, without its quotes. */
export interface Word {
  text: string;
  at: Location;
}

export interface Token extends Word {
  kind: "word" | "quoted" | "symbol" | "comment";
  /** As it was written. */
  source: string;
}

export class Misspelling extends Fault {
  constructor(
    location: Location,
    message: string,
    readonly replacement?: string,
  ) {
    super(location, message);
  }
}

/** Runs one step of a reader. A fault ends the step, and is added to the errors. Returns whether it passed. */
export function attempt(errors: Diagnostic[], step: () => unknown): boolean {
  if (errors.length >= MAX_ERRORS) return false;
  try {
    step();
    return true;
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const replacement = error instanceof Misspelling ? error.replacement : undefined;
    errors.push({ ...errorAt(error.location, error.message), replacement });
    return false;
  }
}

/** `pattern` has a named group for each kind of token. A quote inside quotes is doubled. */
export function scan(file: string, text: string, pattern: RegExp): Token[] {
  const lineEnds = [...text.matchAll(/\r\n?|\n/g)].map((end) => end.index + end[0].length);
  let passed = 0;
  const positionOf = (offset: number): Position => {
    while (lineEnds[passed] <= offset) passed++;
    return { line: passed + 1, column: offset - (lineEnds[passed - 1] ?? 0) + 1 };
  };
  return Array.from(text.matchAll(pattern), ({ 0: source, index, groups = {} }): Token => {
    const kind = (["comment", "quoted", "word"] as const).find((name) => groups[name]) ?? "symbol";
    const at = { file, start: positionOf(index), end: positionOf(index + source.length) };
    const quote = source[0];
    return {
      kind,
      source,
      at,
      text: kind === "quoted" ? source.slice(1, -1).replaceAll(quote + quote, quote) : source,
    };
  });
}

/** The lines that have tokens. */
export function byLine(tokens: readonly Token[]): Token[][] {
  const lines: Token[][] = [];
  tokens.forEach((token, i) => {
    if (token.at.start.line === tokens[i - 1]?.at.start.line) lines[lines.length - 1].push(token);
    else lines.push([token]);
  });
  return lines;
}

export function isCode({ kind }: Token): boolean {
  return kind !== "comment";
}

/** Keywords match in either case, and never in quotes. */
export function keywordOf(token: Token | undefined): string {
  return token && token.kind !== "quoted" ? token.text.toLowerCase() : "";
}

export function spanOf(words: readonly Word[]): Location {
  return { ...words[0].at, end: words[words.length - 1].at.end };
}

/** The tokens of a line as written, with each gap between them made one space. */
export function spell(tokens: readonly Token[]): string {
  const isApart = (i: number): boolean => i > 0 && tokens[i].at.start.column > tokens[i - 1].at.end.column;
  return tokens.map(({ source }, i) => (isApart(i) ? ` ${source}` : source)).join("");
}

export function isNumber(token: Token | undefined): boolean {
  return token?.kind === "word" && NUMBER.test(token.text);
}

/** Reads tokens, of which there must be at least one, from first to last. */
export class Cursor {
  private next = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  peek(): Token | undefined {
    return this.tokens[this.next];
  }

  /** The token taken last. */
  get last(): Token {
    return this.tokens[Math.max(this.next - 1, 0)];
  }

  sees(...keywords: string[]): boolean {
    return keywords.includes(keywordOf(this.peek()));
  }

  accept(keyword: string): boolean {
    if (!this.sees(keyword)) return false;
    this.next++;
    return true;
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) throw this.expected(`"${keyword}"`);
  }

  name(what: string): Token {
    const token = this.peek();
    if (!token || token.kind === "symbol" || !token.text.trim()) throw this.expected(what);
    this.next++;
    return token;
  }

  number(what = "a number"): number {
    if (/^-?\d+,\d/.test(keywordOf(this.peek()))) throw this.expected(`${what} with a decimal point and no comma`);
    if (!isNumber(this.peek())) throw this.expected(what);
    const { text, at } = this.tokens[this.next++];
    if (Math.abs(Number(text)) > LARGEST) throw new Fault(at, `This number is too large. Keep it within ${LARGEST}.`);
    return Number(text);
  }

  /** Takes tokens up to the next of these keywords, or else to the end. */
  until(...keywords: string[]): Token[] {
    const start = this.next;
    while (this.peek() && !this.sees(...keywords)) this.next++;
    return this.tokens.slice(start, this.next);
  }

  finish(): void {
    if (this.peek()) throw this.expected("nothing more");
  }

  expected(what: string): Fault {
    const token = this.peek();
    return token
      ? new Fault(token.at, `Expected ${what}, not ${quoted(token.text)}.`)
      : new Fault(this.last.at, `Expected ${what} after this.`);
  }
}
