// The one place where a study's files are read.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { decode, plainText } from "../formats/decode";
import { spansIn, warningAt } from "../formats/places";
import { isError, startOf, type Diagnostic, type Location, type Parsed } from "../model/diagnostic";
import { YEAR_MARK } from "../model/table";
import { pathIn } from "./file-identity";

export const MAX_BYTES = 50 * 2 ** 20;

/** The text of files open in an editor, by absolute path. It stands in for what is on disk. */
export type Overlays = ReadonlyMap<string, string>;

/** A path that gives no text. `open` and `follow` report it where the path was named. */
export class Unreadable extends Error {}

export class Sources {
  /** The SHA-256 of every file asked for, by absolute path; empty for one that could not be read. */
  readonly hashes = new Map<string, string>();
  /** Warnings about encodings, until `open` hands them on. */
  private readonly doubts: Diagnostic[] = [];

  constructor(private readonly overlays: Overlays = new Map()) {}

  /** Call it only inside `open` or `follow`, which report a file that cannot be read. */
  text(file: string): string {
    const content = this.content(file);
    return typeof content === "string" ? plainText(content) : this.decoded(file, content);
  }

  /** As `text`, but a file on disk comes as its bytes. */
  content(file: string): string | Uint8Array {
    this.hashes.set(file, "");
    const content = this.overlays.get(pathIn(this.overlays, file) ?? file) ?? readBytes(file);
    if (content.length > MAX_BYTES) throw tooLarge(file);
    this.hashes.set(file, createHash("sha256").update(content).digest("hex"));
    return content;
  }

  /** The names in a folder. Undefined for any other path. */
  entries(folder: string): string[] | undefined {
    try {
      return readdirSync(folder);
    } catch {
      const held = [...this.overlays.keys()].filter((file) => path.dirname(file) === folder);
      return held.length ? held.map((file) => path.basename(file)) : undefined;
    }
  }

  /** Reads a file that the user named. */
  open<T>(file: string, read: Reader<T>, blame: Location = startOf(file)): Parsed<T> {
    try {
      const { value, diagnostics } = read(file, this);
      return { value, diagnostics: [...this.doubts.splice(0), ...diagnostics] };
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      return { diagnostics: [{ ...blame, severity: "error", message: error.message }] };
    }
  }

  /** Reads the file named at `reference`. Its faults show both there and on the reference. */
  follow<T>(name: string, reference: Location, read: Reader<T>): Parsed<T> {
    const named = resolveReference(reference.file, name);
    const parsed = this.open(named, read, reference);
    const cause = parsed.diagnostics.find((fault) => isError(fault) && fault.file !== reference.file);
    if (!cause) return parsed;
    // It may be a folder of tables, or lead on to other files.
    const within = cause.file === named ? "" : ` of ${path.basename(cause.file)}`;
    const message = `"${name}" has an error on line ${cause.start.line}${within}: ${cause.message}`;
    const { file, start, end } = cause;
    const echo: Diagnostic = { ...reference, severity: "error", message, cause: { file, start, end } };
    return { diagnostics: [...parsed.diagnostics, echo] };
  }

  private decoded(file: string, bytes: Uint8Array): string {
    const decoded = decode(bytes);
    if (!decoded) {
      const name = path.basename(file);
      throw new Unreadable(`"${name}" is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV or text in UTF-8.`);
    }
    const { text, doubtAt } = decoded;
    if (doubtAt !== undefined) {
      const message = "This file is not in UTF-8, and names may be misread in Windows-1252. Save it as UTF-8.";
      this.doubts.push(warningAt(spansIn(file, text)(doubtAt, doubtAt + 1), message));
    }
    return text;
  }
}

export type Reader<T> = (file: string, sources: Sources) => Parsed<T>;

export const readText: Reader<string> = (file, sources) => ({ value: sources.text(file), diagnostics: [] });

/** Paths are relative to the file that holds them, with either kind of slash. */
export function resolveReference(holder: string, name: string): string {
  return path.resolve(path.dirname(holder), name.replaceAll("\\", "/"));
}

function tooLarge(file: string): Unreadable {
  return new Unreadable(`"${path.basename(file)}" is over the limit of 50 MB a file. Reduce it first.`);
}

function readBytes(file: string): Uint8Array {
  const name = path.basename(file);
  try {
    const stats = statSync(file);
    if (!stats.isFile()) throw new Unreadable(`"${name}" is not a file. Check the path.`);
    if (stats.size > MAX_BYTES) throw tooLarge(file);
    return readFileSync(file);
  } catch (error) {
    if (error instanceof Unreadable) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (file.includes(YEAR_MARK)) {
      throw new Unreadable(`Only hourly tables can differ by weather year. Write this path without "${YEAR_MARK}".`);
    }
    const reason = code === "ENOENT" ? "does not exist" : `cannot be read (${code})`;
    throw new Unreadable(`"${name}" ${reason} in ${path.dirname(file)}. Check the path.`);
  }
}
