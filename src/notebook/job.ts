import { escapeHtml } from "../charts/html";
import { liveDisplay, NO_MATHS } from "./display";
import { cellJobs } from "./interrupt";

/** What `run` gives to a job. The solver's functions take both as options. */
export interface JobOptions {
  /** Aborts when the user interrupts the kernel. */
  signal: AbortSignal;
  /** Moves the progress bar. `fraction` goes from 0 to 1 over the whole job. */
  onProgress: (progress: { stage: string; fraction: number; objective?: number }) => void;
}

const MILLISECONDS_BETWEEN_DRAWS = 200;

class ProgressBar {
  private readonly update = liveDisplay();
  private readonly started = Date.now();
  private drawn = 0;
  private fraction = 0;
  private objective?: number;

  report: JobOptions["onProgress"] = ({ stage, fraction, objective }) => {
    this.fraction = Math.min(1, Math.max(0, fraction || 0));
    this.objective = objective;
    if (Date.now() - this.drawn < MILLISECONDS_BETWEEN_DRAWS) return;
    this.drawn = Date.now();
    this.draw(stage);
  };

  draw(stage: string, fraction = this.fraction): void {
    const parts = [
      `${Math.floor(fraction * 100)}%`,
      stage,
      `${Math.round((Date.now() - this.started) / 1000)} s`,
    ];
    if (this.objective !== undefined)
      parts.push(`objective ${Math.round(this.objective).toLocaleString("en-US")}`);
    const text = parts.join(" · ");
    const bar = `<progress value="${fraction}" style="width:16em;vertical-align:middle"></progress>`;
    this.update(
      { "text/html": `<div class="${NO_MATHS}">${bar} ${escapeHtml(text)}</div>`, "text/plain": text },
      { passing: true, progress: { stage, fraction } },
    );
  }
}

/**
 * Runs a long job under a live progress bar, and returns its result.
 *
 * Interrupting the kernel aborts the job's signal. A solve then returns its best plan so far, the cell runs to
 * its end and keeps its variables, and the cells queued after it are cancelled. A second interrupt abandons the cell.
 *
 * @example
 * const result = await run((options) => solve(mine, { ...options, effort: "thorough" }));
 */
export async function run<Result>(job: (options: JobOptions) => Result | Promise<Result>): Promise<Result> {
  // Before a cell's first await, the kernel can interrupt it only by terminating it, which would lose the result.
  await null;
  const bar = new ProgressBar();
  bar.draw("starting");
  try {
    const result = await cellJobs.track((signal) => job({ signal, onProgress: bar.report }));
    if (cellJobs.wasInterrupted) bar.draw("interrupted, keeping the result so far");
    else bar.draw("done", 1);
    return result;
  } catch (error) {
    bar.draw(cellJobs.wasInterrupted ? "interrupted" : "failed");
    throw error;
  }
}
