// HDF5 starts asynchronously, and a damaged file can crash it. So it runs in a process of its own, which is waited for.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { deserialize } from "node:v8";
import { BoundedCache } from "../engine/numerics/bounded-cache";
import { readPras, type PrasCase } from "../formats/pras";
import { PrasFault, type Contents } from "../formats/pras/contents";
import { startOf, type Parsed } from "../model/diagnostic";
import type { NamedProfile } from "./align-profiles";
import { Unreadable, type Sources } from "./sources";

/** Beside the bundles, or where the build puts it when this runs from source. */
const READER = [".", "../../../dist"].map((folder) => path.join(__dirname, folder, "pras-reader.js"));
const SIGNATURE = Buffer.from("\x89HDF\r\n\x1a\n", "latin1");
const MOST_SECONDS = 120;
const KEPT_MB = 512;

/** Every edit to a study loads its case again. */
const kept = new BoundedCache<string, Parsed<PrasCase>>(KEPT_MB, ({ value }) =>
  (value?.series ?? []).reduce((bytes, { hours, columns }) => bytes + 8 * hours * columns.length, 0),
);

export const isPras = (file: string): boolean => /\.pras$/i.test(file);

function contentsOf(bytes: Uint8Array): Contents {
  if (!Buffer.from(bytes).includes(SIGNATURE)) throw new PrasFault("is not HDF5, as a PRAS file is.");
  const script = READER.find((file) => existsSync(file));
  if (!script) throw new Unreadable("The reader of PRAS files is missing. Install Gridrel again.");
  const { stdout, status, error } = spawnSync(process.execPath, [script], {
    input: bytes,
    // In VS Code, this program is Electron.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" },
    maxBuffer: Infinity,
    timeout: 1000 * MOST_SECONDS,
    windowsHide: true,
  });
  if (status !== 0) throw new PrasFault(`is damaged, or too large to read${error ? ` (${error.message})` : ""}.`);
  const answer = deserialize(stdout) as Contents | string;
  if (typeof answer === "string") throw new PrasFault(answer);
  return answer;
}

export function loadPras(file: string, sources: Sources): Parsed<PrasCase & { series: NamedProfile[] }> {
  const name = path.basename(file);
  const content = sources.content(file);
  if (typeof content === "string") throw new Unreadable(`"${name}" is open as text in the editor. Close it.`);
  const key = `${sources.hashes.get(file)} ${file}`;
  try {
    const { value, diagnostics } = kept.get(key) ?? kept.set(key, readPras(file, contentsOf(content)));
    const series = (value?.series ?? []).map((table) => ({ ...table, file: name, reference: startOf(file) }));
    return { value: value && { ...value, series }, diagnostics };
  } catch (error) {
    if (!(error instanceof PrasFault)) throw error;
    throw new Unreadable(`"${name}" ${error.message} ${error.remedy}`);
  }
}
