// Tidies .fuzzy text, faulty or not. It changes only spacing, and the bars and dashes that frame a table.
import { cellsOf, isDivider, linesOf, tablesOf, type Line } from "./lines";
import { spell } from "./tokens";

const INDENT = "  ";

function alignTable(table: readonly Line[]): [Line, string][] {
  const rows = table.map(cellsOf);
  const widths: number[] = [];
  for (const cells of rows.filter((row) => !isDivider(row))) {
    cells.forEach(({ tokens }, i) => (widths[i] = Math.max(widths[i] ?? 1, spell(tokens).length)));
  }
  return rows.map((cells, row) => {
    const texts = isDivider(cells)
      ? cells.map((_, i) => "-".repeat(widths[i] ?? 1))
      : cells.map(({ tokens }, i) => spell(tokens).padEnd(widths[i]));
    return [table[row], `| ${texts.join(" | ")} |`];
  });
}

export function formatFuzzy(text: string): string {
  const lines = linesOf("", text);
  const rows = new Map(tablesOf(lines).flatMap(alignTable));
  const terms = lines.filter(({ kind }) => kind === "term" || kind === "default");
  const nameWidth = terms.reduce((width, { tokens }) => Math.max(width, tokens[0].source.length), 0);

  const tidy = (line: Line): string => {
    const { kind, tokens, comment } = line;
    if (kind === "comment") return (comment?.at.start.column === 1 ? "" : INDENT) + comment?.source;
    const code =
      kind === "term" || kind === "default"
        ? `${INDENT}${tokens[0].source.padEnd(nameWidth)}  ${spell(tokens.slice(1))}`.trimEnd()
        : (rows.get(line) ?? spell(tokens));
    return comment ? `${code} ${comment.source}` : code;
  };
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const gapBefore = (i: number): string => (i > 0 && lines[i].number > lines[i - 1].number + 1 ? newline : "");
  return lines.map((line, i) => gapBefore(i) + tidy(line).trimEnd() + newline).join("");
}
