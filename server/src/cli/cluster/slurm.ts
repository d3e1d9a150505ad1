// Slurm's own commands. Jobs are found by name, which still works after Slurm has forgotten a job's number.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { Failure } from "../failure";

export interface JobArray {
  name: string;
  /** Where the tasks run, and where each logs to `logOf` its number. */
  folder: string;
  cores: number;
  /** A shell command, which finds its task's number in `TASK`. */
  command: string;
}

export const TASK = "${SLURM_ARRAY_TASK_ID}";

export function logOf(task: number | "%a"): string {
  return `${task}.log`;
}

/** A word as the shell must be given it. */
export function quoted(word: string): string {
  return `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/** The user's defaults for squeue and scancel would hide jobs from them, or show jobs that have ended. */
const LISTING_DEFAULT = /^(SQUEUE|SCANCEL)_/;

async function slurm(program: string, args: string[]): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !LISTING_DEFAULT.test(name)));
  try {
    const { stdout } = await promisify(execFile)(program, args, { env });
    return stdout.trim();
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT") throw new Failure(`"${program}" is not on the PATH. Use --slurm where Slurm takes jobs.`);
    throw new Failure(`${program} failed: ${stderr?.trim() || message}`);
  }
}

function filterFor({ name }: JobArray): string[] {
  // Only sbatch reads this variable, so the others must be told where the jobs went.
  const clusters = process.env.SBATCH_CLUSTERS;
  return [`--name=${name}`, `--user=${process.getuid?.()}`, ...(clusters ? [`--clusters=${clusters}`] : [])];
}

/** Returns the job's number. */
export async function submit({ name, folder, cores, command }: JobArray, tasks: number[]): Promise<string> {
  const reply = await slurm("sbatch", [
    "--parsable",
    `--job-name=${name}`,
    `--array=${tasks.join(",")}`,
    `--cpus-per-task=${cores}`,
    `--chdir=${folder}`,
    `--output=${logOf("%a")}`,
    "--open-mode=append",
    "--requeue",
    `--wrap=${command}`,
  ]);
  return reply.split(";")[0];
}

/** Whether any task is still waiting or running. */
export async function isQueued(array: JobArray): Promise<boolean> {
  // --all adds hidden partitions. Each cluster's jobs may come under a line that names it.
  return /^\d/m.test(await slurm("squeue", ["--noheader", "--all", "--format=%i", ...filterFor(array)]));
}

export async function cancel(array: JobArray): Promise<void> {
  await slurm("scancel", filterFor(array));
}
