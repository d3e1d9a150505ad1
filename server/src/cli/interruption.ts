/** A launcher such as npx passes Ctrl-C on, so that one press can arrive twice. */
const ECHO_MS = 500;
/** Schedulers and `timeout` send SIGTERM where a person would press Ctrl-C. */
const CAUSES = ["SIGINT", "SIGTERM"] as const;

/** Runs `work` with a signal that Ctrl-C aborts. A second press ends the process at once. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const release = (): void => CAUSES.forEach((cause) => process.off(cause, interrupt));
  const interrupt = (): void => {
    controller.abort();
    setTimeout(release, ECHO_MS).unref();
  };
  CAUSES.forEach((cause) => process.on(cause, interrupt));
  try {
    return await work(controller.signal);
  } finally {
    if (!controller.signal.aborted) release();
  }
}
