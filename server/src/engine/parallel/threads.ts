import { Worker } from "node:worker_threads";

/** Worker threads, started on demand and kept with their caches between jobs. They never keep the process alive. */
export class Threads {
  private readonly workers = new Set<Worker>();

  /** `script` passes each message that it gets to `carryOut`. */
  constructor(private readonly script: string) {}

  get started(): number {
    return this.workers.size;
  }

  first(count: number): Worker[] {
    while (this.workers.size < count) this.start();
    return [...this.workers].slice(0, count);
  }

  private start(): void {
    // Node's own options are not passed on, as some, such as --input-type, stop a worker from starting.
    const worker = new Worker(this.script, { execArgv: [] });
    // A job that it was working on hears of its end through their channel.
    worker.on("error", () => this.workers.delete(worker));
    worker.on("exit", () => this.workers.delete(worker));
    worker.unref();
    this.workers.add(worker);
  }
}
