import { unwatchFile, watchFile } from "node:fs";

const POLL_INTERVAL_MS = 500;

/**
 * Polls the few files that matter. Unlike an editor's own watchers, that works in every editor, outside
 * the workspace, and for a file that does not exist yet.
 */
export class DiskWatch {
  private watched = new Set<string>();

  constructor(private readonly onChange: (file: string) => void) {}

  watchOnly(files: string[]): void {
    // No file has a null in its name, and `watchFile` throws for one.
    const wanted = new Set(files.filter((file) => !file.includes("\0")));
    const options = { interval: POLL_INTERVAL_MS, persistent: false };
    for (const file of this.watched) if (!wanted.has(file)) unwatchFile(file);
    for (const file of wanted) if (!this.watched.has(file)) watchFile(file, options, () => this.onChange(file));
    this.watched = wanted;
  }
}
