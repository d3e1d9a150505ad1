// Some files hold several tables, each under its own header. TEPCO's has its hours, and then its five-minute steps.
import type { Location } from "../../model/diagnostic";
import { spansIn } from "../places";
import { columnsOf, isFigure, isMissing, type Column } from "./header";
import { RowScanner, separatorOf, type Row } from "./rows";

export interface Section {
  /** Its header. */
  place: Location;
  columns: Column[];
  /** The file's text without the other tables. Each line keeps its number. */
  text: () => string;
}

const isWorded = ({ cells }: Row): boolean => !cells.some((cell) => isFigure(cell) || isMissing(cell));
const EMPTY_LINE = /^[\s,;|]*$/;

/** A table starts with words below an empty line. Its header is the last row of them, and has several. */
export function sectionsOf(file: string, text: string): Section[] {
  const span = spansIn(file, text);
  const rows = new RowScanner(text, separatorOf(text), span).rows();
  const lineAbove = ({ start }: Row): string => text.slice(text.lastIndexOf("\n", start - 2) + 1, start);
  const starts: { start: number; header: Row }[] = [];
  for (let i = 0; i < rows.length; i++) {
    const { start } = rows[i];
    if (i > 0 && !(EMPTY_LINE.test(lineAbove(rows[i])) && isWorded(rows[i]))) continue;
    while (i + 1 < rows.length && isWorded(rows[i + 1])) i++;
    if (i + 1 < rows.length && rows[i].cells.filter(Boolean).length > 1) starts.push({ start, header: rows[i] });
  }
  return starts.map(({ start, header }, i) => ({
    place: span(header.start),
    columns: columnsOf(header),
    text: () => "\n".repeat(span(start).start.line - 1) + text.slice(start, starts.at(i + 1)?.start),
  }));
}
