// The files that the editor sees: the text of those that are open, and the disk for the rest.
import { readdirSync, type Dirent } from "node:fs";
import path from "node:path";
import { readDocument, type DocumentData } from "../formats/document";
import type { Diagnostic, Parsed } from "../model/diagnostic";
import { checkFile } from "../study/check-file";
import { isStructured, kindOf } from "../study/file-kind";
import { loadCase, type LocatedCase } from "../study/load-case";
import { loadStudy, type LoadedStudy } from "../study/load-study";
import { resolveReference, Sources, type Overlays, type Reader } from "../study/sources";
import { CachedSources, type Readings } from "./cached-sources";
import { SchemaDocument } from "./schema-document";

const MAX_SEARCHED_FOLDERS = 2000;

const readText: Reader<string> = (file, sources) => ({ value: sources.text(file), diagnostics: [] });
const readSchemaDocument: Reader<SchemaDocument> = (file, sources) => ({
  value: new SchemaDocument(file, sources.text(file)),
  diagnostics: [],
});
const readFaults: Reader<never> = (file, sources) => ({ diagnostics: checkFile(file, sources) });

const CACHED = [readSchemaDocument, readFaults, loadCase, loadStudy];

/** What was read, and the hash of every file that went into it. */
type Traced<T> = Parsed<T> & { hashes: ReadonlyMap<string, string> };

export class Workspace {
  /** The text of the open files. */
  readonly buffers = new Map<string, string>();
  /** Where to look for studies. */
  folders: string[] = [];
  private readonly readings: Readings = new Map();

  text(file: string): string | undefined {
    return this.read(file, readText).value;
  }

  document(file: string): SchemaDocument | undefined {
    return isStructured(file) ? this.read(file, readSchemaDocument).value : undefined;
  }

  case(file: string): LocatedCase | undefined {
    return this.read(file, loadCase).value;
  }

  study(file: string): Traced<LoadedStudy> {
    return this.read(file, loadStudy);
  }

  check(file: string): { diagnostics: Diagnostic[]; hashes: ReadonlyMap<string, string> } {
    const kind = kindOf(file);
    // Loading a study or a case finds the same faults, and other features then share the reading.
    return this.read<unknown>(file, kind === "study" ? loadStudy : kind === "case" ? loadCase : readFaults);
  }

  /** The buffers, among these files, whose text is not what is on disk. */
  unsaved(files: Iterable<string>): Overlays {
    const onDisk = (file: string): string | undefined => new Sources().open(file, readText).value;
    const wanted = new Set(files);
    return new Map([...this.buffers].filter(([file]) => wanted.has(file) && this.text(file) !== onDisk(file)));
  }

  /** What has been parsed of these files, so that a run need not parse them again. */
  parsed(files: Iterable<string>): DocumentData[] {
    return [...files].filter(isStructured).map((file) => {
      const { text, data, diagnostics } = readDocument(file, this.text(file) ?? "");
      return { file, text, data, diagnostics };
    });
  }

  /** The studies that name this file or its folder, whether or not they have errors. */
  studiesNaming(file: string): string[] {
    const candidates = new Set([...this.buffers.keys(), ...filesUnder(this.folders), ...filesIn(path.dirname(file))]);
    const names = (study: string): boolean =>
      this.document(study)?.mentions.some(
        ({ kind, name }) => kind === "file" && [file, path.dirname(file)].includes(resolveReference(study, name)),
      ) ?? false;
    return [...candidates].filter((candidate) => kindOf(candidate) === "study" && names(candidate));
  }

  private read<T>(file: string, reader: Reader<T>): Traced<T> {
    const sources = new CachedSources(this.buffers, CACHED, this.readings);
    return { ...sources.open(file, reader), hashes: sources.hashes };
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function filesIn(folder: string): string[] {
  return entriesOf(folder).map(({ name }) => path.join(folder, name));
}

/** Breadth first, so that the limit leaves out only the deepest folders. */
function* filesUnder(roots: string[]): Generator<string> {
  const folders = [...roots];
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const file = path.join(folder, entry.name);
      if (!entry.isDirectory()) yield file;
      else if (!/^\.|^node_modules$/.test(entry.name) && folders.length < MAX_SEARCHED_FOLDERS) folders.push(file);
    }
  }
}
