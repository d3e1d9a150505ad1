// Keeps what has been read until one of its files changes, so that no request parses a large case again.
import { statSync } from "node:fs";
import type { Location, Parsed } from "../model/diagnostic";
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

  override text(file: string): string {
    this.stamps.set(file, this.stampOf(file));
    const text = super.text(file);
    this.characters += text.length;
    return text;
  }

  override open<T>(file: string, read: Reader<T>, blame?: Location): Parsed<T> {
    return super.open(file, this.cached.includes(read) ? () => this.recall(file, read) : read, blame);
  }

  private recall<T>(file: string, read: Reader<T>): Parsed<T> {
    const key = `${this.cached.indexOf(read)} ${file}`;
    const known = this.readings.get(key);
    this.readings.delete(key);
    const isCurrent = known && [...known.stamps].every(([input, stamp]) => this.stampOf(input) === stamp);
    const reading = isCurrent ? known : this.readAfresh(file, read);
    this.readings.set(key, reading);
    if (isCurrent) this.dependOn(reading);
    else this.evict();
    return reading.parsed as Parsed<T>;
  }

  private readAfresh(file: string, read: Reader<unknown>): Reading {
    const inner = new CachedSources(this.buffers, this.cached, this.readings);
    // A folder of tables is never read as text, but changes when a table comes or goes.
    inner.stamps.set(file, this.stampOf(file));
    try {
      const parsed = read(file, inner);
      return { parsed, stamps: inner.stamps, hashes: inner.hashes, characters: inner.characters };
    } finally {
      this.dependOn({ stamps: inner.stamps, hashes: inner.hashes });
    }
  }

  private dependOn({ stamps, hashes }: Pick<Reading, "stamps" | "hashes">): void {
    stamps.forEach((stamp, file) => this.stamps.set(file, stamp));
    hashes.forEach((hash, file) => this.hashes.set(file, hash));
  }

  private evict(): void {
    let total = [...this.readings.values()].reduce((sum, { characters }) => sum + characters, 0);
    for (const [key, { characters }] of this.readings) {
      if (total <= MAX_CACHED_CHARACTERS || this.readings.size <= this.cached.length) return;
      this.readings.delete(key);
      total -= characters;
    }
  }

  private stampOf(file: string): string {
    try {
      return this.buffers.get(file) ?? diskStamp(file);
    } catch {
      return "unreadable";
    }
  }
}

function diskStamp(file: string): string {
  const { ino, size, ctimeMs, mtimeMs } = statSync(file);
  return [ino, size, ctimeMs, mtimeMs].join();
}
