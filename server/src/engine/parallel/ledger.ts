// The parts that a shard sets aside, and that a merge uses in place of computing them.
import { createHash } from "node:crypto";
import { Deserializer, Serializer } from "node:v8";
import { constants, deflateRawSync, inflateRawSync } from "node:zlib";
import { hashOnce } from "../system/series";

/** One job's parts by chunk, serialised and compressed. */
export type Page = Map<number, Uint8Array>;

/** Pages by `keyOf` their job, so that a part is only ever used for the very input that it came from. */
export type Ledger = Map<string, Page>;

/** V8's own serialisation will not do for a key: it writes equal numbers differently as its code warms up. */
function canonical(_key: string, value: unknown): unknown {
  if (ArrayBuffer.isView(value)) {
    // Only the shared series are sure not to change. A new view of any other array is hashed afresh.
    const { buffer, byteOffset, byteLength } = value;
    return hashOnce(buffer instanceof SharedArrayBuffer ? value : new Uint8Array(buffer, byteOffset, byteLength));
  }
  if (value instanceof Map || value instanceof Set) return [...value];
  const lostInJson = typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value));
  return lostInJson ? String(value) : value;
}

export function keyOf(job: string, input: unknown): string {
  return createHash("sha256")
    .update(JSON.stringify([job, input], canonical))
    .digest("hex");
}

/** Starts an empty page where there is none. */
export function pageOf(ledger: Ledger, key: string): Page {
  const page = ledger.get(key) ?? new Map<number, Uint8Array>();
  ledger.set(key, page);
  return page;
}

// Not v8.serialize, whose typed arrays come back as views into one shared buffer.
export function pack(part: unknown): Uint8Array {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(part);
  return deflateRawSync(serializer.releaseBuffer(), { level: constants.Z_BEST_SPEED });
}

export function unpack(bytes: Uint8Array): unknown {
  const deserializer = new Deserializer(inflateRawSync(bytes));
  deserializer.readHeader();
  return deserializer.readValue();
}
