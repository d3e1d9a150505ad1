// Splits delimited text into rows of cells. Unlike d3-dsv, it knows where each one stands.
import { Fault, type Span } from "../places";

export interface Row {
  /** Trimmed, and without their quotes. */
  cells: string[];
  /** The row's offset in the text. */
  start: number;
  /** In a row that was put together from another, where each cell stands in that one. */
  origins?: number[];
}

const SAMPLE_CHARACTERS = 200_000;
const SAMPLE_LINES = 200;
const PADDING = /\s/;

/** A semicolon or a tab on most lines wins over commas, which may then be decimal marks. */
export function separatorOf(text: string): string {
  const declared = /^"?sep=(.)/i.exec(text)?.[1];
  if (declared) return declared;
  const sample = text.slice(0, SAMPLE_CHARACTERS).replace(/"[^"]*"/g, "_");
  const lines = sample.split("\n", SAMPLE_LINES).filter((line) => line.trim());
  const linesWith = (separator: string): number => lines.filter((line) => line.includes(separator)).length;
  const isPadding = /[,;] *\t/.test(sample) && !/[^,;\s] *\t/.test(sample);
  const separators = isPadding ? [";", ","] : [";", "\t", "|", ","];
  const most = Math.max(1, ...separators.map(linesWith));
  return separators.find((separator) => linesWith(separator) > most * 0.6) ?? ",";
}

export class RowScanner {
  constructor(
    private readonly text: string,
    private readonly separator: string,
    private readonly span: Span,
  ) {}

  /** All but empty rows, `#` comments and Markdown's fences. */
  rows(): Row[] {
    const rows: Row[] = [];
    for (let start = 0; start < this.text.length;) {
      if (this.text.startsWith("# ", start) || this.text.startsWith("```", start)) {
        start = this.lineEnd(start) + 1;
        continue;
      }
      let end = this.lineEnd(start);
      const line = this.text.slice(start, end);
      let cells: string[] = [];
      if (line.includes('"')) end = this.scan(start, (from, to) => cells.push(this.cell(from, to)));
      else
        cells = PADDING.test(line) ? line.split(this.separator).map((cell) => cell.trim()) : line.split(this.separator);
      if (cells.some(Boolean)) rows.push({ cells, start });
      start = end + 1;
    }
    return rows;
  }

  /** The offsets of a cell's content, or of the row's end if it has no such cell. */
  range(row: Row, column: number): [start: number, end: number] {
    const ranges: [number, number][] = [];
    const rowEnd = this.scan(row.start, (from, to) => ranges.push([from, to]));
    const [start, end] = ranges.at(column) ?? [rowEnd, rowEnd];
    const written = this.text.slice(start, end);
    const first = end - written.trimStart().length;
    return [first, first + written.trim().length];
  }

  /** Visits each cell of the row at `start`, and returns the offset of the row's end. */
  private scan(start: number, visit: (from: number, to: number) => void): number {
    const { text, separator } = this;
    for (let from = start; ;) {
      let to = from;
      while (text[to] === " " && separator !== " ") to++;
      if (text[to] === '"') to = this.closingQuote(to);
      while (to < text.length && text[to] !== separator && text[to] !== "\n") to++;
      visit(from, to);
      if (text[to] !== separator) return to;
      from = to + 1;
    }
  }

  private closingQuote(opening: number): number {
    let at = this.text.indexOf('"', opening + 1);
    while (at >= 0 && this.text[at + 1] === '"') at = this.text.indexOf('"', at + 2);
    if (at < 0) throw new Fault(this.span(opening, opening + 1), "This quote is never closed. Close it, or remove it.");
    return at;
  }

  private cell(from: number, to: number): string {
    const written = this.text.slice(from, to).trim();
    if (!written.startsWith('"') || !written.endsWith('"')) return written;
    return written.slice(1, -1).replaceAll('""', '"').trim();
  }

  private lineEnd(start: number): number {
    const end = this.text.indexOf("\n", start);
    return end < 0 ? this.text.length : end;
  }
}
