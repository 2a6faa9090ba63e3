import { unlessGiven } from "../support/default-signal";

/** The running cell's jobs, shared between `run` and the kernel. */
class CellJobs {
  private controller = new AbortController();
  private running = 0;

  get wasInterrupted(): boolean {
    return this.controller.signal.aborted;
  }

  startCell(): void {
    this.controller = new AbortController();
    unlessGiven.signal = this.controller.signal;
  }

  /** Jobs share their cell's signal, so one interrupt also ends a loop of solves. */
  async track<Result>(job: (signal: AbortSignal) => Result | Promise<Result>): Promise<Result> {
    this.running++;
    try {
      return await job(this.controller.signal);
    } finally {
      this.running--;
    }
  }

  /** Asks every search of the cell to stop. True if `run` is waiting for one, and this is the first request. */
  interrupt(): boolean {
    const isWaiting = this.running > 0 && !this.wasInterrupted;
    this.controller.abort();
    return isWaiting;
  }
}

export const cellJobs = new CellJobs();
