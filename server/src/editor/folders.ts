// Looks through the workspace's folders for studies and networks.
import { closeSync, openSync, readdirSync, readSync, type Dirent } from "node:fs";
import path from "node:path";

const MAX_SEARCHED_FOLDERS = 2000;
const SNIFFED_BYTES = 2 ** 16;

/** By name, and where other programs use that ending too, by what the file starts with. */
const NETWORKS: [name: RegExp, sign?: RegExp][] = [
  [/\.m$/i, /\bbaseMVA\b|\bmpc\.bus\b/],
  [/\.json$/i, /"pandapowerNet"/],
  [/\.(raw|pras)$|(^|[/\\])bus\.csv$/i],
];

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

export function filesIn(folder: string): string[] {
  return entriesOf(folder).map(({ name }) => path.join(folder, name));
}

/** Breadth first, so that the limit leaves out only the deepest folders. */
export function* filesUnder(roots: string[]): Generator<string> {
  const folders = [...roots];
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const file = path.join(folder, entry.name);
      if (entry.isFile() || entry.isSymbolicLink()) yield file;
      else if (!/^\.|^node_modules$/.test(entry.name) && folders.length < MAX_SEARCHED_FOLDERS) folders.push(file);
    }
  }
}

function startOfFile(file: string): string {
  let handle: number | undefined;
  try {
    handle = openSync(file, "r");
    const bytes = Buffer.alloc(SNIFFED_BYTES);
    // Without its nulls, UTF-16 reads as ASCII too.
    return bytes.toString("latin1", 0, readSync(handle, bytes)).replaceAll("\0", "");
  } catch {
    return "";
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}

export function isForeignNetwork(file: string): boolean {
  return NETWORKS.some(([name, sign]) => name.test(file) && (sign?.test(startOfFile(file)) ?? true));
}
