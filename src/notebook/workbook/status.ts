import type { Position } from "./execute";

const BAR_WIDTH = 20;
const SECONDS_BETWEEN_LOG_LINES = 10;

/** One notebook's progress on standard error: a line redrawn on a terminal, and a line now and then in a log. */
export class StatusLine {
  private readonly started = Date.now();
  private logged = Date.now();

  constructor(private readonly title: string) {
    this.write(`${title}  starting`);
  }

  update = ({ cell, cells, job }: Position): void => {
    let text = `${this.title}  cell ${cell}/${cells}`;
    if (job) {
      const bar = "#".repeat(Math.round(job.fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
      text += `  ${process.stderr.isTTY ? `[${bar}] ` : ""}${Math.floor(job.fraction * 100)}% ${job.stage}`;
    }
    if (process.stderr.isTTY || Date.now() - this.logged >= SECONDS_BETWEEN_LOG_LINES * 1000)
      this.write(text);
  };

  /** Prints a result on standard output, clear of the line that is being redrawn. */
  print(text: string): void {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
    console.log(text);
  }

  finish(outcome: string): void {
    this.write(`${this.title}  ${outcome} (${Math.round((Date.now() - this.started) / 1000)} s)`);
    if (process.stderr.isTTY) process.stderr.write("\n");
  }

  private write(text: string): void {
    const { stderr } = process;
    this.logged = Date.now();
    // A line that wraps could not be redrawn.
    stderr.write(stderr.isTTY ? `\r${text.slice(0, (stderr.columns || 80) - 1)}\x1b[K` : `${text}\n`);
  }
}
