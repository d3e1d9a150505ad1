// A shard's file: JSON that says which run it belongs to, with its parts and a checksum.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { pageOf, type Ledger } from "../../engine/parallel/ledger";
import type { Shard } from "../../engine/parallel/runner";
import type { Report } from "../../model/report";
import type { OpenedStudy } from "../../study/run-study";
import { Failure } from "../failure";

/** Shards may be merged only where all of this is the same. */
interface RunIdentity extends Pick<Report, "version" | "inputs"> {
  analyses: string[];
  count: number;
}

export interface ShardContent {
  run: RunIdentity;
  index: Shard["index"];
  /** Where the study was. */
  study: string;
  /** A ledger, with its parts in base 64. */
  pages: [key: string, parts: [chunk: number, part: string][]][];
}

export function checksumOf(data: unknown): string {
  return createHash("sha256").update(JSON.stringify(data)).digest("hex");
}

export function identityOf({ report: { version, inputs }, names }: OpenedStudy, count: number): RunIdentity {
  return { version, inputs, analyses: names, count };
}

/** How a run differs from the one wanted, in words. Undefined when it is the same. */
export function differenceOf(run: RunIdentity, wanted: RunIdentity): string | undefined {
  if (run.version !== wanted.version) return `it was computed by version ${run.version}, not ${wanted.version}`;
  const changed = run.inputs.find(({ sha256 }, i) => sha256 !== wanted.inputs[i]?.sha256);
  if (changed) return `it was computed from a different "${changed.file}"`;
  if (run.count !== wanted.count) return `it is one of ${run.count} shards, not of ${wanted.count}`;
  const [has, wants] = [run, wanted].map(({ analyses }) => JSON.stringify(analyses));
  return has === wants ? undefined : `it ran the analyses ${has}, not ${wants}`;
}

export function formatShard(study: OpenedStudy, { index, count }: Shard, ledger: Ledger): string {
  const shard: ShardContent = {
    run: identityOf(study, count),
    index,
    study: study.file,
    pages: [...ledger].map(([key, page]) => [
      key,
      [...page].map(([chunk, part]) => [chunk, Buffer.from(part).toString("base64")]),
    ]),
  };
  try {
    return `${JSON.stringify({ gridrel: 1, shard, sha256: checksumOf(shard) })}\n`;
  } catch (error) {
    // It is longer than a string can be.
    if (error instanceof RangeError) throw new Failure("This shard is over the limit of 512 MB. Use more shards.");
    throw error;
  }
}

/** The shard in a file, or else what is wrong with the file. */
export function readShard(file: string): ShardContent | string {
  try {
    const { shard, sha256 } = JSON.parse(readFileSync(file, "utf8")) as { shard?: ShardContent; sha256?: string };
    if (!shard) return "is not a shard";
    return sha256 === checksumOf(shard) ? shard : "is damaged: its checksum does not match";
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") return "is missing";
    return code ? `cannot be read (${code})` : "is truncated, or is not a shard";
  }
}

/** Whether a file already holds this shard of this run, whole. */
export function isFinished(file: string, study: OpenedStudy, { index, count }: Shard): boolean {
  const shard = readShard(file);
  return typeof shard !== "string" && shard.index === index && !differenceOf(shard.run, identityOf(study, count));
}

export function ledgerOf(shards: ShardContent[]): Ledger {
  const ledger: Ledger = new Map();
  for (const [key, parts] of shards.flatMap(({ pages }) => pages)) {
    const page = pageOf(ledger, key);
    for (const [chunk, part] of parts) page.set(chunk, Buffer.from(part, "base64"));
  }
  return ledger;
}
