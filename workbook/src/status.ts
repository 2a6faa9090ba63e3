import type { Position } from "./execute";

const SECONDS_BETWEEN_LOG_LINES = 10;
const CLEAR = "\r\x1b[K";

/** What each running notebook last said. On a terminal they share one line. */
const running = new Map<StatusLine, string>();

function redraw(): void {
  // A line that wraps could not be redrawn.
  const room = Math.floor((process.stderr.columns || 80) / running.size) - 2;
  const parts = [...running.values()].map((text) => text.slice(0, room).padEnd(room));
  process.stderr.write(CLEAR + parts.join("  "));
}

/** One notebook's progress on standard error: redrawn on a terminal, and a line now and then in a log. */
export class StatusLine {
  private readonly started = Date.now();
  private logged = Date.now();

  constructor(private readonly title: string) {
    this.write(`${title}  starting`);
  }

  update = ({ cell, cells, job }: Position): void => {
    const text = `${this.title}  cell ${cell}/${cells}`;
    if (process.stderr.isTTY || Date.now() - this.logged >= SECONDS_BETWEEN_LOG_LINES * 1000)
      this.write(job ? `${text}  ${Math.floor(job.fraction * 100)}% ${job.stage}` : text);
  };

  /** Prints a result on standard output, clear of the line that is being redrawn. */
  print(text: string): void {
    if (process.stderr.isTTY) process.stderr.write(CLEAR);
    console.log(text);
  }

  finish(outcome: string): void {
    const seconds = Math.round((Date.now() - this.started) / 1000);
    running.delete(this);
    process.stderr.write(`${process.stderr.isTTY ? CLEAR : ""}${this.title}  ${outcome} (${seconds} s)\n`);
    if (running.size > 0) redraw();
  }

  private write(text: string): void {
    this.logged = Date.now();
    if (!process.stderr.isTTY) {
      process.stderr.write(`${text}\n`);
      return;
    }
    // Where two share the line, the title gives way to the progress.
    running.set(this, running.size > 1 ? text.replace(/^\S+ (\d\d)\S*/, "notebook $1") : text);
    redraw();
  }
}
