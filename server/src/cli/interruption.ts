/** A launcher such as npx passes Ctrl-C on, so that one press can arrive twice. */
const ECHO_MS = 500;

/** Runs `work` with a signal that Ctrl-C aborts. A second press ends the process at once. */
export async function interruptibly<T>(
  work: (signal: AbortSignal) => Promise<T>,
  causes: NodeJS.Signals[] = ["SIGINT"],
): Promise<T> {
  const controller = new AbortController();
  const release = (): void => causes.forEach((cause) => process.off(cause, interrupt));
  const interrupt = (): void => {
    controller.abort();
    setTimeout(release, ECHO_MS).unref();
  };
  causes.forEach((cause) => process.on(cause, interrupt));
  try {
    return await work(controller.signal);
  } finally {
    if (!controller.signal.aborted) release();
  }
}
