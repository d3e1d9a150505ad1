// One file may go by several paths: through a link, in other letter case, or as C: and c:.
import { realpathSync } from "node:fs";
import path from "node:path";

/** The same for every path of a file, whether or not it exists yet. It serves to compare, and is never shown. */
export function identityOf(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    const folder = path.dirname(file);
    return folder === file ? file.toUpperCase() : path.join(identityOf(folder), path.basename(file));
  }
}

export function isSameFile(one: string | undefined, other: string | undefined): boolean {
  return one !== undefined && other !== undefined && (one === other || identityOf(one) === identityOf(other));
}

/** The path under which a collection holds a file. */
export function pathIn(files: ReadonlySet<string> | ReadonlyMap<string, unknown>, file: string): string | undefined {
  if (files.has(file)) return file;
  if (!files.size) return undefined;
  const identity = identityOf(file);
  return [...files.keys()].find((other) => identityOf(other) === identity);
}

/** The first path of each file. */
export function distinctFiles(files: Iterable<string>): string[] {
  const byIdentity = new Map<string, string>();
  for (const file of files) byIdentity.set(identityOf(file), byIdentity.get(identityOf(file)) ?? file);
  return [...byIdentity.values()];
}
