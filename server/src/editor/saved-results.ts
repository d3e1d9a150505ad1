// Keeps each study's results and baseline on disk, so that they outlive the server.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { deserialize, serialize } from "node:v8";
import writeFileAtomic from "write-file-atomic";
import { version } from "../../../package.json";
import type { SessionRecord } from "./session";

export class SavedResults {
  /** `folder` is the editor's own, outside the workspace. */
  constructor(private readonly folder: string) {}

  get isUsed(): boolean {
    return existsSync(this.folder);
  }

  has(study: string): boolean {
    return existsSync(this.fileFor(study));
  }

  /** Nothing for a record that is damaged. The study then only has to run again. */
  read(study: string): SessionRecord | undefined {
    try {
      return deserialize(readFileSync(this.fileFor(study))) as SessionRecord;
    } catch {
      return undefined;
    }
  }

  /** At once, since a window may reload at any moment. */
  write(study: string, record: SessionRecord): void {
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileAtomic.sync(this.fileFor(study), serialize(record), { fsync: false });
    } catch (error) {
      console.error(`The results of ${study} will not survive a reload: ${String(error)}`);
    }
  }

  /** Another version's results may have another shape, so they go by another name. */
  private fileFor(study: string): string {
    return path.join(this.folder, createHash("sha256").update(`${version} ${study}`).digest("hex").slice(0, 32));
  }
}
