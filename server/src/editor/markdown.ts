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
