/** The running cell's jobs, shared between `run` and the kernel launcher. */
class CellJobs {
  private controller = new AbortController();
  private running = 0;

  get wasInterrupted(): boolean {
    return this.controller.signal.aborted;
  }

  startCell(): void {
    this.controller = new AbortController();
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

  /** Asks the running jobs to stop. False if there are none, or if they have been asked already. */
  interrupt(): boolean {
    if (this.running === 0 || this.wasInterrupted) return false;
    this.controller.abort();
    return true;
  }
}

export const cellJobs = new CellJobs();
