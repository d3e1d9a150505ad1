// Where results go: to stdout, or to a file that is written whole or not at all.
import { accessSync, constants, fstatSync, realpathSync, statSync, writeFileSync, type Stats } from "node:fs";
import path from "node:path";
import { isSameFile } from "../study/file-identity";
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

/** The open descriptor that a path such as /dev/stdout or /dev/fd/3 stands for, even if that leads to a file. */
function descriptorOf(output: string): number | undefined {
  const numbered = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path.resolve(output));
  const target = statsOf(output);
  if (!target?.ino) return undefined;
  if (numbered) return Number(numbered[1]);
  return [1, 2].find((descriptor) => {
    const { dev, ino } = fstatSync(descriptor);
    return dev === target.dev && ino === target.ino;
  });
}

/** A device, a pipe or an open descriptor. It holds no earlier result, and renaming a file onto it would destroy it. */
export function isStream(output: string): boolean {
  return statsOf(output)?.isFile() === false || descriptorOf(output) !== undefined;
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
  if (descriptorOf(output) !== undefined) return;
  if (existing?.isFile() && !force) throw new Failure(`"${output}" already exists. Pass --force to replace it.`);
  try {
    accessSync(existing ? output : path.dirname(output), constants.W_OK);
  } catch (error) {
    throw unwritable(output, error);
  }
  if (existing?.isFile()) checkFolderOf(output);
}

/** A file is replaced by writing another beside it, and a run that is stopped leaves its partial results there. */
function checkFolderOf(output: string): void {
  try {
    accessSync(path.dirname(realpathSync(output)), constants.W_OK);
  } catch {
    throw new Failure(
      `The folder of "${output}" cannot be written in. Choose another, or redirect stdout to the file.`,
    );
  }
}

async function replace(output: string, content: string | Buffer): Promise<void> {
  const { default: writeFileAtomic } = await import("write-file-atomic");
  try {
    await writeFileAtomic(output, content);
  } catch (error) {
    // A file that is mounted by itself, or is another user's in a shared folder, can only be written in place.
    if (!["EBUSY", "EPERM"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    writeFileSync(output, content);
  }
}

export async function writeResult(content: string | Buffer, destination: Destination): Promise<void> {
  const { output } = destination;
  checkDestination(destination);
  const descriptor = output === undefined ? 1 : descriptorOf(output);
  if (output === undefined || descriptor === 1 || descriptor === 2) {
    (descriptor === 2 ? process.stderr : process.stdout).write(content);
    return;
  }
  try {
    if (isStream(output)) writeFileSync(descriptor ?? output, content);
    else await replace(output, content);
  } catch (error) {
    throw unwritable(output, error);
  }
}
