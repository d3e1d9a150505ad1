// The files that the editor sees: the text of those that are open, and the disk for the rest.
import path from "node:path";
import { readDocument, type DocumentData } from "../formats/document";
import type { Diagnostic, Parsed } from "../model/diagnostic";
import { inYear, isYearly, type TableChoice } from "../model/table";
import { READERS } from "../study/check-file";
import { distinctFiles, identityOf, pathIn } from "../study/file-identity";
import { isStructured, kindByName, kindOf, type FileKind } from "../study/file-kind";
import { CASE_WITH_SERIES, loadCase, type LocatedCase } from "../study/load-case";
import { loadStudy, type LoadedStudy } from "../study/load-study";
import { readText, resolveReference, Sources, type Overlays, type Reader } from "../study/sources";
import { CachedSources, stampOf, type Readings } from "./cached-sources";
import { filesIn, filesUnder, isForeignNetwork } from "./folders";
import { SchemaDocument } from "./schema-document";

const readSchemaDocument: Reader<SchemaDocument> = (file, sources) => ({
  value: new SchemaDocument(file, sources.text(file)),
  diagnostics: [],
});

const CACHED = [readSchemaDocument, loadCase, ...CASE_WITH_SERIES.values(), ...Object.values(READERS)];

/** What was read, and the hash of every file that went into it. */
type Traced<T> = Parsed<T> & { hashes: ReadonlyMap<string, string> };

export class Workspace {
  /** The text of the open files. */
  readonly buffers = new Map<string, string>();
  /** Where to look for studies. */
  folders: string[] = [];
  private readonly readings: Readings = new Map();
  private readonly kinds = new Map<string, { stamp: string; kind?: FileKind }>();

  /** The path under which the editor has a file open, which may differ from the one that a study gives. */
  openAs(file: string): string {
    return pathIn(this.buffers, file) ?? file;
  }

  /** Undefined for a file that is not Gridrel's own. */
  kind(file: string): FileKind | undefined {
    const named = kindByName(file);
    if (named) return named;
    const stamp = stampOf(file, this.buffers);
    if (this.kinds.get(file)?.stamp !== stamp)
      this.kinds.set(file, { stamp, kind: kindOf(file, this.text(file) ?? "") });
    return this.kinds.get(file)?.kind;
  }

  text(file: string): string | undefined {
    return this.read(file, readText).value;
  }

  document(file: string): SchemaDocument | undefined {
    const kind = this.kind(file);
    return kind === "study" || kind === "case" ? this.read(file, readSchemaDocument).value : undefined;
  }

  case(file: string, timeSeries?: unknown): LocatedCase | undefined {
    return this.read(file, CASE_WITH_SERIES.get(timeSeries) ?? loadCase).value;
  }

  study(file: string): Traced<LoadedStudy> {
    return this.read(file, loadStudy);
  }

  check(file: string): { diagnostics: Diagnostic[]; hashes: ReadonlyMap<string, string> } {
    // A study that has run stays one, though its version is deleted.
    return this.read<unknown>(file, READERS[this.kind(file) ?? "study"]);
  }

  /** The buffers, among these files, whose text is not what is on disk. */
  unsaved(files: Iterable<string>): Overlays {
    const onDisk = (file: string): string | undefined => new Sources().open(file, readText).value;
    const wanted = new Set(Array.from(files, identityOf));
    return new Map(
      [...this.buffers].filter(([file]) => wanted.has(identityOf(file)) && this.text(file) !== onDisk(file)),
    );
  }

  /** What has been parsed of these files, so that a run need not parse them again. */
  parsed(files: Iterable<string>): DocumentData[] {
    return [...files]
      .filter((file) => this.document(file))
      .map((file) => {
        const { text, data, diagnostics } = readDocument(file, this.text(file) ?? "");
        return { file, text, data, diagnostics };
      });
  }

  /** Every study in the folders or the editor, and any beside this file. */
  studies(beside?: string): string[] {
    const onDisk = [...filesUnder(this.folders), ...(beside ? filesIn(path.dirname(beside)) : [])];
    const candidates = [...this.buffers.keys(), ...onDisk.filter(isStructured)];
    return distinctFiles(candidates.filter((candidate) => this.kind(candidate) === "study"));
  }

  /** The studies that name this file or its folder, whether or not they have errors. */
  studiesNaming(file: string): string[] {
    const targets = [file, path.dirname(file)].map(identityOf);
    return this.studies(file).filter((study) =>
      this.document(study)?.mentions.some(
        ({ kind, name }) =>
          kind === "file" &&
          this.inYears({ file: name }, study).some((table) => targets.includes(identityOf(table.file))),
      ),
    );
  }

  /** What a study or a case names, by its whole path: one for each weather year, where that makes a difference. */
  inYears<Choice extends TableChoice>(choice: Choice, holder: string): Choice[] {
    const resolved = (own: Choice): Choice => ({ ...own, file: resolveReference(holder, own.file) });
    if (!isYearly(choice)) return [resolved(choice)];
    const studies = this.document(holder)?.isStudy ? [holder] : this.studiesNaming(holder);
    const years = new Set(studies.flatMap((study) => this.document(study)?.years ?? []));
    return Array.from(years, (year) => resolved(inYear(choice, year)));
  }

  networks(): string[] {
    const isNetwork = (file: string): boolean =>
      isForeignNetwork(file) || (isStructured(file) && this.kind(file) === "case");
    return distinctFiles([...filesUnder(this.folders)].filter(isNetwork));
  }

  private read<T>(file: string, reader: Reader<T>): Traced<T> {
    const sources = new CachedSources(this.buffers, CACHED, this.readings);
    return { ...sources.open(file, reader), hashes: sources.hashes };
  }
}
