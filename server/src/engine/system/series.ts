// Hourly series are large and never change, so each is hashed once and shared among threads.
import { createHash } from "node:crypto";

const copies = new WeakMap<Float64Array, Float64Array>();
const hashes = new WeakMap<object, string>();

/** The same values in memory that a message to a thread shares, and does not copy. */
export function shared(series: Float64Array): Float64Array {
  let copy = copies.get(series);
  if (!copy) {
    copy = new Float64Array(new SharedArrayBuffer(series.byteLength));
    copy.set(series);
    copies.set(series, copy);
  }
  return copy;
}

/** Of a typed array or of plain data, which must not change afterwards. */
export function hashOnce(frozen: object): string {
  let hash = hashes.get(frozen);
  if (hash === undefined) {
    const bytes = ArrayBuffer.isView(frozen) && new Uint8Array(frozen.buffer, frozen.byteOffset, frozen.byteLength);
    hash = createHash("sha256")
      .update(bytes || JSON.stringify(frozen))
      .digest("base64");
    hashes.set(frozen, hash);
  }
  return hash;
}
