// The tokens of MATLAB text, one at a time, so that a large table needs no list of them.
import type { Location } from "../../model/diagnostic";
import { Fault, quoted, type Span } from "../places";
import { Unsupported } from "./matrix";

export interface Token {
  kind: "number" | "name" | "text" | "symbol" | "end";
  /** As written. A line's end is the symbol "\n". */
  text: string;
  start: number;
  /** Whether space comes before it, which parts the cells of a table. */
  spaced: boolean;
}

const NUMBER = /(?:\d+(?:\.(?![*/^']|\.\.)\d*)?|\.\d+)(?:[ed][-+]?\d+)?/iy;
const NAME = /[a-z]\w*/iy;
const SYMBOL = /\.[*/^']|[<>=~!]=|&&|\|\||[^]/y;
const SPACE = /[^\S\n]+/y;
const BLOCK_MARK = /^[ \t]*[%#]([{}])[ \t]*$/gm;
const VALUE_ENDS = new Set([")", "]", "}", "'", ".'"]);

export class Scanner {
  token: Token = { kind: "symbol", text: "\n", start: 0, spaced: false };
  /** Where the current token ends. */
  private at = 0;

  constructor(
    readonly text: string,
    readonly span: Span,
  ) {
    this.next();
  }

  /** Moves on, and returns the token that was current. */
  next(): Token {
    const previous = this.token;
    const end = this.at;
    this.skipSpace();
    this.token = this.read(previous, this.at > end);
    this.at += this.token.text.length;
    return previous;
  }

  /** Goes back to a token that was current before. */
  rewind(token: Token): void {
    this.token = token;
    this.at = token.start + token.text.length;
  }

  skipTo(offset: number): void {
    this.at = offset;
    this.next();
  }

  is(...texts: string[]): boolean {
    return texts.includes(this.token.text);
  }

  take(text: string): boolean {
    const found = this.token.text === text;
    if (found) this.next();
    return found;
  }

  isSpaceNext(): boolean {
    return /\s/.test(this.text.charAt(this.at));
  }

  isStatementEnd(): boolean {
    return this.token.kind === "end" || this.is("\n", ";", ",");
  }

  locate({ start, text }: Token): Location {
    return this.span(start, start + text.trim().length);
  }

  fault(message: string, token: Token = this.token): Fault {
    return new Fault(this.locate(token), message);
  }

  unexpected(): Unsupported {
    const { kind, text } = this.token;
    if (kind === "end") return new Unsupported("the file ends in the middle of it");
    return new Unsupported(`${text === "\n" ? "the line's end" : quoted(text)} is not expected here`);
  }

  private read(previous: Token, spaced: boolean): Token {
    const start = this.at;
    const first = this.text.charAt(start);
    if (!first) return { kind: "end", text: "", start, spaced };
    const number = this.match(NUMBER);
    if (number) return { kind: "number", text: number, start, spaced };
    const name = this.match(NAME);
    if (name) return { kind: "name", text: name, start, spaced };
    const transposes = !spaced && (previous.kind !== "symbol" || VALUE_ENDS.has(previous.text));
    if (first === '"' || (first === "'" && !transposes))
      return { kind: "text", text: this.inQuotes(first), start, spaced };
    return { kind: "symbol", text: this.match(SYMBOL), start, spaced };
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.text.slice(this.at, pattern.lastIndex) : "";
  }

  private inQuotes(quote: string): string {
    const { text, at } = this;
    for (let end = at + 1; end < text.length && text[end] !== "\n"; end++) {
      if (text[end] === quote && text[++end] !== quote) return text.slice(at, end);
    }
    throw new Fault(this.span(at, at + 1), "This quote is never closed. Close it on the same line.");
  }

  /** Comments and continuations count as space. */
  private skipSpace(): void {
    for (;;) {
      this.at += this.match(SPACE).length;
      const first = this.text[this.at];
      if (first === "%" || first === "#") this.at = this.commentEnd();
      else if (this.text.startsWith("...", this.at)) this.at = Math.min(this.lineEnd() + 1, this.text.length);
      else return;
    }
  }

  private commentEnd(): number {
    const lineEnd = this.lineEnd();
    if (this.text[this.at + 1] !== "{") return lineEnd;
    const lineStart = this.text.lastIndexOf("\n", this.at) + 1;
    if (this.text.slice(lineStart, lineEnd).trim().length > 2) return lineEnd;
    BLOCK_MARK.lastIndex = lineEnd;
    for (let depth = 1; depth > 0;) {
      const mark = BLOCK_MARK.exec(this.text);
      if (!mark) throw new Fault(this.span(this.at, this.at + 2), 'This comment is never closed. Add a line "%}".');
      depth += mark[1] === "{" ? 1 : -1;
    }
    return BLOCK_MARK.lastIndex;
  }

  private lineEnd(): number {
    const end = this.text.indexOf("\n", this.at);
    return end < 0 ? this.text.length : end;
  }
}
