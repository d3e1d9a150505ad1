const NEXT = 0;
const LIMIT = 1;
const CLOSED = -1;

/** A counter in shared memory, from which threads draw their next piece of work without waiting for a message. */
export class ChunkCounter {
  constructor(readonly cells = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT))) {}

  /** Lets every ticket below `limit` be drawn. */
  allow(limit: number): void {
    Atomics.store(this.cells, LIMIT, limit);
    Atomics.notify(this.cells, LIMIT);
  }

  close(): void {
    this.allow(CLOSED);
  }

  get closed(): boolean {
    return Atomics.load(this.cells, LIMIT) === CLOSED;
  }

  /** Undefined when none is allowed at present. */
  draw(): number | undefined {
    for (;;) {
      const next = Atomics.load(this.cells, NEXT);
      if (next >= Atomics.load(this.cells, LIMIT)) return undefined;
      if (Atomics.compareExchange(this.cells, NEXT, next, next + 1) === next) return next;
    }
  }

  /** Blocks the thread until a ticket is allowed. Undefined once they are closed. */
  wait(): number | undefined {
    for (;;) {
      const limit = Atomics.load(this.cells, LIMIT);
      if (limit === CLOSED) return undefined;
      const ticket = this.draw();
      if (ticket !== undefined) return ticket;
      Atomics.wait(this.cells, LIMIT, limit);
    }
  }
}
