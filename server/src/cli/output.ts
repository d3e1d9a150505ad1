// Where results go: to stdout, or to a file that is written whole or not at all.
import { accessSync, constants, realpathSync, statSync, writeFileSync, type Stats } from "node:fs";
import path from "node:path";
import { EXIT, Failure } from "./failure";

export interface Destination {
  /** Absent for stdout. */
  output?: string;
  /** The files that the result was made from. They are never written over. */
  inputs: Iterable<string>;
  /** Whether another file that is already there may be replaced. Where it is false, the command offers `--force`. */
  force?: boolean;
}

function statsOf(file: string): Stats | undefined {
  try {
    return statSync(file);
  } catch {
    return undefined;
  }
}

/** A device or a pipe, such as /dev/null. It holds no earlier result, and renaming a file onto it would destroy it. */
export function isStream(output: string): boolean {
  return statsOf(output)?.isFile() === false;
}

/** Sees through links, and through letter case where the file system does. */
function isSameFile(one: string, other: string): boolean {
  return statsOf(other) !== undefined && realpathSync.native(one) === realpathSync.native(other);
}

function unwritable(output: string, error: unknown): Failure {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "ENOENT") return new Failure(`The folder of "${output}" does not exist. Create it first.`);
  return new Failure(`"${output}" cannot be written (${code}). Choose another path.`);
}

/** Throws a `Failure` if the result could not be written there. Call it before long work, too. */
export function checkDestination({ output, inputs, force }: Destination): void {
  if (output === undefined) return;
  const existing = statsOf(output);
  if (existing?.isDirectory() || /(^|[/\\])$/.test(output)) {
    throw new Failure(`"${output}" is a folder. Give the path of a file.`, EXIT.usage);
  }
  if (existing?.isFile() && [...inputs].some((input) => isSameFile(output, input))) {
    throw new Failure(`"${output}" is one of the inputs. Write the result to another file.`, EXIT.usage);
  }
  if (existing?.isFile() && !force) throw new Failure(`"${output}" already exists. Pass --force to replace it.`);
  try {
    accessSync(existing ? output : path.dirname(output), constants.W_OK);
  } catch (error) {
    throw unwritable(output, error);
  }
}

export async function writeResult(content: string, destination: Destination): Promise<void> {
  const { output } = destination;
  if (output === undefined) {
    process.stdout.write(content);
    return;
  }
  checkDestination(destination);
  const { default: writeFileAtomic } = await import("write-file-atomic");
  try {
    if (isStream(output)) writeFileSync(output, content);
    else await writeFileAtomic(output, content);
  } catch (error) {
    throw unwritable(output, error);
  }
}
