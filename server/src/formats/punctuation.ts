// The usual slips in YAML's punctuation, which a parser or a schema would report as something else.
import type { Diagnostic } from "../model/diagnostic";
import { quoted, spansIn } from "./places";

const MAX_EXAMINED = 1000;
/** A longer line was written by a program, which makes no slips. */
const MAX_LINE = 2000;

/** Spaces are bounded, so that no search takes quadratic time. */
const GAP = String.raw`\s{0,200}`;
const LINE_START = String.raw`^ {0,200}(?:- {1,9})?`;
const KEY = String.raw`[\p{L}_][\p{L}\p{N}_-]{0,80}`;
const NEXT_KEY = String.raw`\s{1,200}[\w"]{1,80}:`;

interface Slip {
  sign: RegExp;
  message: (text: string) => string;
  /** Absent where the slip can be read in two ways. */
  mend?: (text: string) => string;
  /** Whether the sign alone could be sound text, so that a fault must start on it. */
  isDoubtful?: boolean;
}

const sign = (pattern: string): RegExp => new RegExp(pattern, "gmu");

const PATH = String.raw`[^\s,{}[\]"]{0,200}`;

const SLIPS: Slip[] = [
  {
    sign: sign(String.raw`(?:(?<=(?:[{,]${GAP}${KEY}: |[[,])${GAP})${PATH}|(?<=[:-] ))\{year\}${PATH}`),
    message: (text) => `${quoted(text)} needs quotes, because of its braces.`,
    mend: (text) => `"${text}"`,
  },
  {
    sign: sign(String.raw`(?<=${LINE_START})${KEY}:(?=[^\s/\\])|(?<=[{,]${GAP})${KEY}:(?=[^\s/\\[{,}])`),
    message: (text) => `${quoted(text)} needs a space after its colon.`,
    mend: (text) => `${text} `,
  },
  {
    sign: sign(String.raw`(?<=${LINE_START}|[{,]${GAP})${KEY} *= *`),
    message: () => 'A key is followed by a colon and a space, not by "=".',
    mend: (text) => text.replace(/ *= *$/, ": "),
  },
  {
    sign: sign(String.raw`(?<=^ {0,200})-(?=[{[]|${KEY}: )`),
    message: () => "The dash of a list needs a space after it.",
    mend: () => "- ",
  },
  {
    sign: sign(String.raw`(?<=[{,]${GAP}[\w"]{1,80}: {1,9})[^\s,:{}[\]][^\n,:{}[\]]{0,80}?(?=${NEXT_KEY})`),
    message: (text) => `A comma is missing after ${quoted(text)}.`,
    mend: (text) => `${text},`,
  },
  {
    sign: sign(String.raw`[\]}](?= {1,9}(?:[\w"]{1,80}:|[{[]))`),
    message: () => "A comma is missing after this bracket.",
    mend: (text) => `${text},`,
  },
  {
    sign: sign(String.raw`(?<=[{,]${GAP})${KEY}(?= +[^\s,:{}][^\n,:{}]{0,80}[,}])`),
    message: (text) => `${quoted(text)} needs a colon after it.`,
    mend: (text) => `${text}:`,
    isDoubtful: true,
  },
  {
    sign: sign(String.raw`(?<=: {1,9}-?\d{1,20},)\d+`),
    message: () => "A comma ends a value. Write a number with a decimal point, and no thousands separator.",
    isDoubtful: true,
  },
];

/** With the same offsets, but nothing inside quotes or comments that could pass for punctuation. */
function masked(text: string): string {
  return text.replace(/(?<![^\s{[,])(?:"[^"\n]*"|'[^'\n]*'|#.*)/g, (part) =>
    part.startsWith("#") ? " ".repeat(part.length) : `"${"_".repeat(part.length - 2)}"`,
  );
}

/** A slip stands in for the faults on its line, which are its echoes. */
export function withSlipsNamed(faults: Diagnostic[], file: string, text: string, isSyntax: boolean): Diagnostic[] {
  if (!faults.length) return faults;
  const lines = text.split("\n");
  const span = spansIn(file, text);
  const starts = [0];
  for (const line of lines) starts.push(starts[starts.length - 1] + line.length + 1);

  const slipAt = ({ start, end, code }: Diagnostic): Diagnostic | undefined => {
    // A parser may notice a slip only on the next line.
    const [first, last] = isSyntax ? [Math.max(start.line - 1, 1), end.line] : [start.line, start.line];
    const offset = starts[first - 1];
    const window = masked(lines.slice(first - 1, last + 1).join("\n"));
    for (const { sign, message, mend, isDoubtful } of SLIPS) {
      for (const { 0: found, index } of window.matchAll(sign)) {
        const place = span(offset + index, offset + index + found.length);
        if (place.start.line > last) break;
        if (isDoubtful && (code !== "unknown-key" || place.start.column !== start.column)) continue;
        const written = text.slice(offset + index, offset + index + found.length);
        return {
          ...place,
          severity: "error",
          code: "punctuation",
          message: (isSyntax ? "Syntax error: " : "") + message(written),
          replacement: mend?.(written),
        };
      }
    }
    return undefined;
  };

  const slips = new Map<number, Diagnostic>();
  for (const fault of faults.slice(0, MAX_EXAMINED)) {
    const slip = !slips.has(fault.start.line) && lines[fault.start.line - 1].length <= MAX_LINE && slipAt(fault);
    if (slip) slips.set(fault.start.line, slip);
  }
  return [...slips.values(), ...faults.filter(({ start }) => !slips.has(start.line))];
}
