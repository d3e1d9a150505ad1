// Keeps what has been read until one of its files changes, so that no request parses a large case again.
import { statSync } from "node:fs";
import { startOf, type Location, type Parsed } from "../model/diagnostic";
import { pathIn } from "../study/file-identity";
import { Sources, type Overlays, type Reader } from "../study/sources";

/** A parsed file takes some fifty times the memory of its text. */
const MAX_CACHED_CHARACTERS = 8 * 2 ** 20;

interface Reading {
  parsed: Parsed<unknown>;
  /** What each file was when it was read. */
  stamps: Map<string, string>;
  hashes: Map<string, string>;
  characters: number;
}

/** By the reader and the file, with the least recently used first. */
export type Readings = Map<string, Reading>;

export class CachedSources extends Sources {
  private readonly stamps = new Map<string, string>();
  private characters = 0;

  /** Only what `cached` lists is kept: any other reader may be a closure over something that changes. */
  constructor(
    private readonly buffers: Overlays,
    private readonly cached: readonly Reader<unknown>[],
    private readonly readings: Readings,
  ) {
    super(buffers);
  }

  override content(file: string): string | Uint8Array {
    this.stamps.set(file, stampOf(file, this.buffers));
    const content = super.content(file);
    this.characters += content.length;
    return content;
  }

  override open<T>(file: string, read: Reader<T>, blame: Location = startOf(file)): Parsed<T> {
    if (!this.cached.includes(read)) return super.open(file, read, blame);
    const key = `${this.cached.indexOf(read)} ${file}`;
    const known = this.readings.get(key);
    this.readings.delete(key);
    const isCurrent = known && [...known.stamps].every(([input, stamp]) => stampOf(input, this.buffers) === stamp);
    const reading = isCurrent ? known : this.readAfresh(file, read, blame);
    // That a file cannot be read is told on the reference to it, which differs from one caller to the next.
    if (!reading.parsed.diagnostics.some(({ start }) => start === blame.start)) this.keep(key, reading);
    reading.stamps.forEach((stamp, input) => this.stamps.set(input, stamp));
    reading.hashes.forEach((hash, input) => this.hashes.set(input, hash));
    return reading.parsed as Parsed<T>;
  }

  private readAfresh(file: string, read: Reader<unknown>, blame: Location): Reading {
    const inner = new CachedSources(this.buffers, this.cached, this.readings);
    // A folder of tables is never read as text, but changes when a table comes or goes.
    inner.stamps.set(file, stampOf(file, this.buffers));
    const parsed = inner.open(file, () => read(file, inner), blame);
    return { parsed, stamps: inner.stamps, hashes: inner.hashes, characters: inner.characters };
  }

  private keep(key: string, reading: Reading): void {
    this.readings.set(key, reading);
    let total = [...this.readings.values()].reduce((sum, { characters }) => sum + characters, 0);
    for (const [oldest, { characters }] of this.readings) {
      if (total <= MAX_CACHED_CHARACTERS || this.readings.size <= this.cached.length) return;
      this.readings.delete(oldest);
      total -= characters;
    }
  }
}

/** Differs after any change to a file, in the editor or on disk. */
export function stampOf(file: string, buffers: Overlays): string {
  const buffer = buffers.get(pathIn(buffers, file) ?? file);
  if (buffer !== undefined) return buffer;
  try {
    const { ino, size, ctimeMs, mtimeMs } = statSync(file);
    return [ino, size, ctimeMs, mtimeMs].join();
  } catch {
    return "unreadable";
  }
}
