/** Text from a file, made to read as itself in Markdown. */
export function literal(text: string): string {
  return text.replace(/[\\`*_[\]<>|#~&$!@]|:(?=\/)|(?<=www)\./gi, "\\$&").replace(/\s+/g, " ");
}

/** The first column is aligned to the left, and the figures to the right. */
export function table(header: string[], rows: string[][]): string {
  const rule = header.map((_, i) => (i ? "---:" : ":---"));
  // VS Code's hovers leave no room between columns.
  const padded = (cells: string[]): string[] => cells.map((cell, i) => (i ? `&emsp;${cell}` : cell));
  return [padded(header), rule, ...rows.map(padded)].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** Leaves out what is absent or empty. */
export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

/** What the functions above write, for an editor that shows no Markdown. Tables keep their columns. */
export function plainText(markdown: string): string {
  const unmarked = (text: string): string => text.replace(/\\(.)|\*\*|`|&emsp;/g, "$1");
  const aligned = (block: string): string => {
    const [header, , ...body] = block.split("\n").map((line) => line.slice(2, -2).split(" | ").map(unmarked));
    const rows = [header, ...body];
    const widths = header.map((_, i) => Math.max(...rows.map((cells) => cells.at(i)?.length ?? 0)));
    const pad = (cell: string, i: number): string => (i ? cell.padStart(widths[i]) : cell.padEnd(widths[i]));
    return rows.map((cells) => cells.map(pad).join("  ")).join("\n");
  };
  return paragraphs(
    ...markdown.split("\n\n").map((block) => block !== "---" && (block.startsWith("| ") ? aligned : unmarked)(block)),
  );
}
