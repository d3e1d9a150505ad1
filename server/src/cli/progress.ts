import type { SingleBar } from "cli-progress";
import { printable } from "../views/text";

const QUIET_MS = 1000;
/** Where stderr is a log rather than a terminal, progress is a line this often. */
const LOG_INTERVAL_MS = 30_000;

type ShowProgress = (label: string, share: number) => void;

async function startBar(): Promise<SingleBar> {
  const { SingleBar, Presets } = await import("cli-progress");
  const format = "{bar} {percentage} % {label}";
  // With line wrapping left on, a killed run leaves the terminal as it found it.
  const options = { format, barsize: 10, clearOnComplete: true, linewrap: true, noTTYOutput: true };
  return new SingleBar({ ...options, notTTYSchedule: LOG_INTERVAL_MS }, Presets.shades_classic);
}

/** Shows a bar on stderr, once `work` has proved long, and takes it away at the end. */
export async function withProgress<T>(work: (show: ShowProgress) => Promise<T>): Promise<T> {
  const due = performance.now() + (process.stderr.isTTY ? QUIET_MS : LOG_INTERVAL_MS);
  let starting: Promise<void> | undefined;
  let bar: SingleBar | undefined;
  try {
    return await work((label, share) => {
      if (performance.now() < due) return;
      const payload = { label: printable(label) };
      bar?.update(share, payload);
      starting ??= startBar().then((started) => (bar = started).start(1, share, payload));
    });
  } finally {
    await starting;
    bar?.stop();
  }
}
