// How a reader points at the text that it read.
import { bisectRight } from "d3-array";
import type { Diagnostic, Location, Parsed, Position } from "../model/diagnostic";

/** Turns a range of offsets into lines and columns. */
export type Span = (start: number, end?: number) => Location;

export function spansIn(file: string, text: string): Span {
  let lineStarts: number[] | undefined;
  const position = (offset: number): Position => {
    lineStarts ??= [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
    const line = bisectRight(lineStarts, offset);
    return { line, column: offset - lineStarts[line - 1] + 1 };
  };
  return (start, end = start) => ({ file, start: position(start), end: position(end) });
}

export function errorAt(location: Location, message: string): Diagnostic {
  return { ...location, severity: "error", message };
}

export function warningAt(location: Location, message: string): Diagnostic {
  return { ...location, severity: "warning", message };
}

/** A fault after which a reader cannot go on. `reporting` turns it into a diagnostic. */
export class Fault extends Error {
  constructor(
    readonly location: Location,
    message: string,
  ) {
    super(message);
  }
}

export function reporting<T>(read: () => Parsed<T>): Parsed<T> {
  try {
    return read();
  } catch (error) {
    if (error instanceof Fault) return { diagnostics: [errorAt(error.location, error.message)] };
    throw error;
  }
}

/** Room for a heading such as ENTSO-E's, which the user may have to copy. */
const MAX_QUOTED = 70;
const MAX_LISTED = 5;

/** A user's text, short enough for a message. */
export function quoted(text: string): string {
  const line = text.slice(0, MAX_QUOTED).replace(/\s+/g, " ");
  return `"${line}${text.length > MAX_QUOTED ? "…" : ""}"`;
}

/** The first few names, and how many more there are. */
export function listed(names: readonly string[], most = MAX_LISTED): string {
  const more = names.length - most;
  return names.slice(0, most).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
