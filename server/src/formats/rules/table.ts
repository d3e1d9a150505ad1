// A table of rules: the terms of one input down its side, those of another along its top.
import type { Clause } from "../../model/rules";
import { Fault, listed } from "../places";
import { readWeight } from "./if-then";
import { cellsOf, isDivider, type Cell, type Line } from "./lines";
import { warn, type Syntax } from "./syntax";
import { attempt, Cursor, spanOf, spell, type Word } from "./tokens";

function readCell<T>({ tokens, bar }: Cell, read: (cursor: Cursor) => T): T {
  if (!tokens.length) throw new Fault(bar.at, "This heading is empty. Fill it in.");
  const cursor = new Cursor(tokens);
  const value = read(cursor);
  cursor.finish();
  return value;
}

function readCorner(cursor: Cursor): [side: Word, top: Word] {
  const side = cursor.name("an input");
  if (!cursor.accept("\\")) throw new Fault(side.at, 'A table starts with its two inputs, as in "wind \\ rain".');
  const top = cursor.name("an input");
  if (top.text === side.text) throw new Fault(top.at, "A table needs two different inputs. Change one.");
  return [side, top];
}

function readRule(cell: Cell, parts: Clause<Word>[], output: Word, syntax: Syntax): void {
  if (!cell.tokens.length) {
    warn(syntax, cell.bar.at, 'The table is incomplete: the next cell is empty. Give a term, or "-" for no rule.');
  } else if (spell(cell.tokens) !== "-") {
    readCell(cell, (cursor) => {
      const conclusion = { variable: output, term: cursor.name("a term"), negated: false };
      const weight = cursor.accept("with") ? readWeight(cursor) : 1;
      syntax.rules.push({ condition: { join: "and", parts }, conclusion, weight, at: spanOf(cell.tokens) });
    });
  }
}

function warnOfMissing(part: "row" | "column", input: Word, headings: Clause<Word>[], syntax: Syntax): void {
  const terms = syntax.variables.find(({ name }) => name.text === input.text)?.terms ?? [];
  // A misspelt heading has an error of its own.
  if (headings.length >= terms.length) return;
  const given = new Set(headings.map(({ term }) => term.text));
  const missing = terms.map(({ name }) => name.text).filter((name) => !given.has(name));
  warn(syntax, input.at, `The table is incomplete: it has no ${part} for ${listed(missing)}. Add one.`);
}

export function readTable([head, ...body]: readonly Line[], syntax: Syntax): void {
  const [corner, ...top] = cellsOf(head);
  const [sideInput, topInput] = readCell(corner, readCorner);
  const outputs = syntax.variables.filter(({ role }) => role === "output");
  if (outputs.length !== 1) {
    const remedy = outputs.length ? 'Write "if" lines, which name theirs.' : "Define one.";
    throw new Fault(spanOf(corner.tokens), `A table needs exactly one output. ${remedy}`);
  }
  const readHeading = (variable: Word, cell: Cell): Clause<Word> => {
    const clause = { variable, term: readCell(cell, (cursor) => cursor.name("a term")) };
    syntax.headings.push({ ...clause, role: "input" });
    return clause;
  };

  const columns = top.map((cell) => readHeading(topInput, cell));
  const rows: Clause<Word>[] = [];
  for (const line of body) {
    const [side, ...cells] = cellsOf(line);
    if (isDivider([side, ...cells])) continue;
    attempt(syntax.errors, () => {
      const row = readHeading(sideInput, side);
      rows.push(row);
      if (cells.length !== columns.length) {
        const counts = `${cells.length + 1} cells, and the heading has ${columns.length + 1}`;
        throw new Fault(spanOf(line.tokens), `This row has ${counts}. Make them match.`);
      }
      cells.forEach((cell, i) => readRule(cell, [row, columns[i]], outputs[0].name, syntax));
    });
  }
  warnOfMissing("row", sideInput, rows, syntax);
  warnOfMissing("column", topInput, columns, syntax);
}
