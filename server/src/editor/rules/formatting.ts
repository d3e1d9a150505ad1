import type { TextEdit } from "vscode-languageserver";
import { formatFuzzy } from "../../formats/rules/format";

export function ruleFormatting(text: string): TextEdit[] {
  const newText = formatFuzzy(text);
  if (newText === text) return [];
  const lines = text.split(/\r\n?|\n/);
  const end = { line: lines.length - 1, character: lines[lines.length - 1].length };
  return [{ range: { start: { line: 0, character: 0 }, end }, newText }];
}
